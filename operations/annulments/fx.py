"""What comes between an FX venue's request and its annulment: staff assess, and both members confirm.

[6.3.3.1, 6.3.3.2]
"""

from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import find_member, require_role
from accounts.members.roles import Role
from core import cases
from core.actors import SYSTEM, Actor
from core.audit import log
from core.documents.store import file_upload
from core.duties import Duty, require_duty
from core.errors import NotAllowed, require_reason
from core.transactions import writing
from operations.annulments import notices
from operations.annulments.bars import require_no_bar
from operations.annulments.models import AnnulmentCase, Bar
from operations.annulments.services import allow, end, record_in_private, require_venue
from operations.fxlimits.services import set_in_netting
from operations.trades.models import Trade

# Assumed. None of the operators' roles has any use in FX.
ROLE = Role.ADMINISTER


def ask_for_documents(actor: Actor, case: AnnulmentCase, reason: str) -> None:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        cases.advance(actor, case, "ask_for_documents", remark=reason)
        record_in_private(actor, case, reason)
        notices.tell_venue(case)


def add_document(actor: Actor, case: AnnulmentCase, document: Any) -> None:
    """It is filed for staff alone."""
    with writing():
        require_venue(actor, case.venue.code)
        cases.advance(actor, case, "add_document")
        file_upload(actor, document, about=case, segment=case.segment_id, purpose="support")


def approve(actor: Actor, case: AnnulmentCase) -> None:
    """Withdraws the trade from netting, which frees its limits, and asks both members to confirm."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        cases.advance(actor, case, "approve", remark="")
        trade = Trade.objects.get(annulment_cases=case)
        require_no_bar(trade)
        set_in_netting(trade, False)
        notices.ask_to_confirm(case, ROLE)


def refuse(actor: Actor, case: AnnulmentCase, reason: str) -> None:
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        end(actor, case, "refuse", cause=Bar.NOT_JUSTIFIED, remark=reason)
        record_in_private(actor, case, reason)


def confirm(actor: Actor, case: AnnulmentCase) -> None:
    """The shared history says only that a side has confirmed, or it would name each to the other."""
    with writing():
        sides = _require_party(actor, case)
        cases.require_step(case, "confirm")
        if not case.awaits(actor.member_code):
            return
        _record_own(actor, case, "confirmed", _("Withdrawal from netting confirmed"))
        confirmed: dict[str, Any] = {f"{side}_confirmed": True for side in sides}
        cases.advance(SYSTEM, case, "confirm", **confirmed)
        if case.buyer_confirmed and case.seller_confirmed:
            allow(case)


def decline(actor: Actor, case: AnnulmentCase, reason: str) -> None:
    with writing(pause_intake=True):
        _require_party(actor, case)
        require_reason(reason)
        cases.require_step(case, "decline")
        _record_own(actor, case, "declined", _("Annulment declined"), reason)
        end(SYSTEM, case, "decline", cause=Bar.MEMBER_DECLINED)


def _require_party(actor: Actor, case: AnnulmentCase) -> list[str]:
    sides = case.sides_of(actor.member_code)
    if not sides:
        raise NotAllowed("not_a_party", _("Only the trade's buyer and seller answer this."), article="6.3.3.1")
    require_role(actor, find_member(actor.member_code), ROLE, case.segment_id, article="6.3.3.1")
    return sides


def _record_own(actor: Actor, case: AnnulmentCase, action: str, summary: Any, note: str = "") -> None:
    members = [actor.member_code]
    log.record(actor, f"annulmentcase.{action}", summary, case, members=members, segment=case.segment_id, note=note)
