"""The automatic checks of a request. They run at acceptance and again at booking. [1.4.2.5]"""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from accounts.registry.identity import same_name
from accounts.registry.models import Registration
from accounts.registry.places import Place, find_place
from core.errors import RuleError
from operations.position_transfers import checklist
from operations.position_transfers.models import GROUNDS, PROCEDURE, Destination, Named, Origin, PositionTransfer
from operations.position_transfers.sharing import destinations_of, plan


@dataclass(frozen=True)
class Check:
    # The code of the error when it fails.
    code: str
    subject: str
    label: str
    passed: bool
    found: str = ""
    article: str = PROCEDURE
    # The input at fault, while the request is being drafted.
    field: str = ""

    def require(self) -> None:
        if not self.passed:
            message = _("%(subject)s fails the check “%(label)s”: %(found)s.")
            details = {"subject": self.subject, "label": self.label, "found": self.found.rstrip(".")}
            raise RuleError(self.code, message % details, article=self.article, field=self.field)


def checks(transfer: PositionTransfer, *, for_member: bool = False) -> list[Check]:
    """`for_member` leaves out all that would tell the filing member about another member's accounts."""
    found: list[Check] = []
    for origin in transfer.origins.all():
        found += origin_checks(origin)
        destinations = destinations_of(origin)
        label = _("A destination is named")
        count = str(len(destinations)) if destinations else _("add a destination")
        subject = _("Origin (%(place)s)") % {"place": origin}
        found.append(Check("destination_required", subject, label, bool(destinations), count))
        for destination in destinations:
            if not for_member or destination.member_id == transfer.member_id:
                found += destination_checks(origin, destination)
    lacking = checklist.missing(transfer)
    detail = _("missing: %(documents)s") % {"documents": "; ".join(lacking)} if lacking else ""
    label = _("The documents and consents are attached")
    return [*found, Check("documents_missing", transfer.number, label, not lacking, detail, GROUNDS)]


def require_passing(transfer: PositionTransfer, *, for_member: bool = False) -> None:
    for check in checks(transfer, for_member=for_member):
        check.require()


def resolve(destination: Destination) -> Place:
    codes = (destination.account_code, destination.party_code)
    return find_place(destination.member, destination.segment_id, *codes, field="account")


def origin_checks(origin: Origin) -> Iterator[Check]:
    subject, transfer = _("Origin (%(place)s)") % {"place": origin}, origin.transfer
    label = _("The segment has position transfers")
    exists = origin.segment.has_position_transfer
    yield Check("not_in_segment", subject, label, exists, str(origin.segment), GROUNDS, "segments")
    yield from _holder_checks(subject, origin.place, transfer)
    rivals = Origin.objects.filter(
        account=origin.account, party=origin.party, transfer__state__in=PositionTransfer.PRESENTED
    )
    rival = rivals.exclude(transfer=transfer).select_related("transfer").first()
    label = _("No other request is moving it")
    yield Check("already_requested", subject, label, not rival, str(rival.transfer) if rival else "", field="account")


def destination_checks(origin: Origin, destination: Destination) -> Iterator[Check]:
    subject = _("Destination (%(place)s)") % {"place": destination}
    try:
        place = resolve(destination)
    except RuleError as error:
        yield Check(error.code, subject, _("The account is active"), False, error.message, field=error.field)
        return
    yield from _holder_checks(subject, place, destination)
    firms = dict.fromkeys([place.account.member, place.account.clearing_member])
    statuses = ", ".join(f"{firm.code} {firm.get_status_display()}" for firm in firms)
    label = _("Its member and clearing member are active")
    yield Check("member_not_active", subject, label, all(firm.is_active for firm in firms), statuses)
    if place == origin.place:
        yield Check("same_account", subject, _("It is not the origin"), False, str(place), field="account")
    if place.account.registration == Registration.GROSS and origin.account.registration != Registration.GROSS:
        # In a gross account they would stop offsetting, and open a position on each side.
        pairs = sum(line.offsetting for line in plan(origin, {}) if line.destination == destination)
        label = _("No offsetting trades would enter a gross account")
        yield Check("offsetting_into_gross", subject, label, not pairs, str(pairs), "1.4.1.6", "account")


def _holder_checks(subject: str, place: Place, named: Named) -> Iterator[Check]:
    holding, client = place.party or place.account, place.client
    status = holding.get_status_display()
    yield Check("account_closed", subject, _("The account is active"), place.is_active, status, field="account")
    if client is None:
        label = _("An identified third party holds it")
        yield Check("not_third_party", subject, label, False, place.description, GROUNDS, "account")
        return
    party = client.third_party
    # Co-holders are not in the register, so staff must look for them in the documents.
    found = (
        _("%(document)s, with a joint investor number") % {"document": party} if holding.investor_is_joint else party
    )
    label = _("Same document type and number as in the request")
    yield Check(
        "other_document",
        subject,
        label,
        (party.id_type, party.id_number) == named.identity,
        str(found),
        field="holder_id",
    )
    label = _("Same name as in the request")
    yield Check(
        "other_name", subject, label, same_name(client.name, named.holder_name), client.name, field="holder_name"
    )
