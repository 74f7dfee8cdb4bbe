"""The three routes of a give-up, and the accounts at the destination that they lead to. [1.4.2.6]"""

from django.utils.translation import gettext as _

from accounts.members.models import Member
from accounts.registry.models import AccountType, Client, IdType
from accounts.registry.places import Place
from core.errors import RuleError
from operations.giveups.models import Route
from operations.instruments.models import Instrument
from operations.moves.routes import require_fit

ARTICLE = "1.4.2.6"


def client_of(place: Place) -> Client | None:
    """Assumed: an identified party grouped in an omnibus account gives and takes like any third party."""
    return place.party.client if place.party else place.account.holder


def route_between(source: Place, target: Place) -> str:
    if source.account.type == AccountType.OWN:
        return Route.OWN_TO_THIRD
    return Route.THIRD_TO_OWN if target.account.type == AccountType.OWN else Route.THIRD_TO_THIRD


def require_source(source: Place) -> None:
    client = client_of(source)
    if client is None and source.account.type != AccountType.OWN:
        message = _("A give-up leaves an own account or an identified third party's. Move the trade to one first.")
        raise RuleError("not_a_give_up_account", message, article=ARTICLE, field="from_account")
    if client and not client.has_agreement:
        message = _("The third party has no agreement in force with the origin member.")
        raise RuleError("no_agreement", message, article=ARTICLE, field="from_account")


def targets(source: Place, destination: Member, instrument: Instrument) -> list[Place]:
    """Where the same holder can take the trade: own accounts first, then by code.

    A member is recognised as another's third party by its NIT.
    """
    client, segment = client_of(source), instrument.segment_id
    holder = (client.third_party.id_type, client.third_party.id_number) if client else None
    id_type, id_number = holder or (IdType.NIT, source.account.member.nit)
    places: list[Place] = []
    if holder == (IdType.NIT, destination.nit):
        places += map(Place, destination.accounts.filter(segment=segment, type=AccountType.OWN).order_by("code"))
    agreed = destination.clients.filter(has_agreement=True, third_party__id_type=id_type)
    if same := agreed.filter(third_party__id_number=id_number).first():
        places += map(Place, same.accounts.filter(segment=segment).order_by("code"))
        groupings = same.groupings.filter(account__segment=segment).select_related("account")
        places += [Place(party.account, party) for party in groupings.order_by("account__code", "code")]
    return [place for place in places if _fits(place, instrument)]


def find_target(source: Place, destination: Member, instrument: Instrument, account: str, party: str) -> Place:
    """The place named or, if none is, the first that will do.

    Every failure gives one and the same error, so that the origin cannot tell a missing account from a
    closed one or from somebody else's.
    """
    for place in targets(source, destination, instrument):
        party_code = place.party.code if place.party else ""
        if account in ("", place.account.code) and party in ("", party_code):
            return place
    message = _(
        "%(member)s cannot take this trade for the same holder in that account. The holder needs an active "
        "account there, and an agreement with both members. Check the details with the holder."
    )
    raise RuleError("no_route", message % {"member": destination.code}, article=ARTICLE, field="to_account")


def _fits(place: Place, instrument: Instrument) -> bool:
    try:
        require_fit(place, instrument, article=ARTICLE)
    except RuleError:
        return False
    return True
