"""Closing an account, or a party's grouping in an omnibus account. Its records stay, and its code is not reused."""

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.registry.models import DEFINITIVE, Account, GroupedParty, Holding
from accounts.registry.places import Place
from accounts.registry.registrars import require_registrar
from core import clock
from core.actors import Actor
from core.audit import log
from core.errors import Conflict, RuleError, require_reason
from core.transactions import writing
from operations.journal.models import Part


def parts_in(place: Place) -> QuerySet[Part]:
    """With no party, all of an omnibus account's."""
    parts = Part.objects.filter(account=place.account)
    return parts.filter(party=place.party) if place.party else parts


def is_permanent(place: Place) -> bool:
    """The accounts that admission created are the segment's structure. [4.3.1.1, 6.4.1.1]"""
    account = place.account
    made_at_admission = {terms.get("code", account.code) for terms in account.segment.admission_accounts}
    return place.party is None and (account.type not in DEFINITIVE or account.code in made_at_admission)


def close_holding(actor: Actor, holding: Account | GroupedParty, reason: str) -> None:
    """On the word of the member's administrator or of staff."""
    with writing(pause_intake=True):
        place = Place.of(holding)
        require_registrar(actor, place.account.member, holding.segment_id)
        require_reason(reason)
        close_place(actor, place, reason)


def close_place(actor: Actor, place: Place, reason: str) -> None:
    """The caller has checked who is acting, and paused the intake."""
    holding = place.party or place.account
    holding.refresh_from_db()
    if not holding.is_active:
        raise Conflict("account_closed", _("%(account)s is already closed.") % {"account": place})
    if is_permanent(place):
        message = _("The daily and residual accounts, and those created at admission, cannot be closed.")
        raise RuleError("permanent_account", message)
    if parts_in(place).exists():
        # Offsetting trades count too: moving or annulling one would reopen a position in a closed account.
        message = _(
            "%(account)s still holds open trades, even if they offset each other. Transfer them, or wait until "
            "they expire or settle."
        )
        raise RuleError("account_not_empty", message % {"account": place})
    inside = [] if place.party else list(place.account.parties.filter(status=Holding.Status.ACTIVE))
    for each in (*inside, holding):
        each.status, each.closed_at = Holding.Status.CLOSED, clock.now()
        each.save(update_fields=["status", "closed_at"])
        is_party = isinstance(each, GroupedParty)
        action, summary = (
            ("party.closed", _("Grouping closed")) if is_party else ("account.closed", _("Account closed"))
        )
        log.record(actor, action, summary, each, members=place.audience, segment=holding.segment_id, note=reason)
