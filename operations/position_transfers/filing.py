"""The signatory files [1.4.2.5], and the legal representative signs when the holder stays the same [1.4.2.4]."""

from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.roles import Role
from core import cases, clock
from core.actors import Actor
from core.audit import log
from core.errors import require_reason
from core.transactions import writing
from operations.position_transfers import notices
from operations.position_transfers.checklist import checklist
from operations.position_transfers.drafting import require_signatory_of
from operations.position_transfers.models import GROUNDS, PositionTransfer
from operations.position_transfers.verification import require_passing


def file(actor: Actor, transfer: PositionTransfer, note: str = "") -> None:
    with writing():
        require_signatory_of(actor, transfer)
        cases.require_step(transfer, "file")
        require_passing(transfer, for_member=True)
        unsigned = transfer.keeps_holder and not transfer.signed_at
        step = "file_to_sign" if unsigned else "file"
        cases.advance(actor, transfer, step, note=note, filed_by=actor.label, filed_at=clock.now(), remark="")
        if unsigned:
            notices.to_sign(transfer)


def sign(actor: Actor, transfer: PositionTransfer) -> None:
    with writing():
        _require_representative(actor, transfer)
        cases.advance(actor, transfer, "sign", signed_by=actor.label, signed_at=clock.now())
        # The request can be amended later, so the log keeps exactly what was signed.
        signed = {
            "cause": transfer.cause,
            "reason": transfer.reason,
            "holder": transfer.holder,
            "origins": [str(origin) for origin in transfer.origins.all()],
            "destinations": [str(destination) for destination in transfer.destinations.all()],
            "documents": [item.document.sha256 for item in checklist(transfer) if item.document],
        }
        log.record(actor, "positiontransfer.terms_signed", _("Signed terms recorded"), transfer, detail=signed)


def decline(actor: Actor, transfer: PositionTransfer, reason: str) -> None:
    with writing():
        _require_representative(actor, transfer)
        require_reason(reason)
        cases.advance(actor, transfer, "decline", note=reason, filed_by="", filed_at=None)
        notices.declined(transfer, reason)


def withdraw(actor: Actor, transfer: PositionTransfer) -> None:
    with writing():
        require_signatory_of(actor, transfer)
        cases.require_step(transfer, "withdraw")
        notices.call_off(transfer)
        cases.advance(actor, transfer, "withdraw", verified_on=None, book_on=None, deadline=None, failure="")


def _require_representative(actor: Actor, transfer: PositionTransfer) -> None:
    transfer.refresh_from_db()
    for segment in transfer.segment_codes:
        require_role(actor, transfer.member, Role.REPRESENT, segment, article=GROUNDS)
