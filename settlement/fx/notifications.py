"""Pay-ins from a bank's camt.054 notification."""

import io
from dataclasses import dataclass
from typing import IO

from django.utils.translation import gettext as _

from accounts.approvals.models import Approval
from core.actors import Actor
from core.documents.store import documents_of, file_document
from core.duties import Duty, require_duty
from core.transactions import writing
from settlement.fx.camt import LARGEST_FILE, read_notification
from settlement.fx.models import PayIn
from settlement.fx.payins import record_pay_ins


@dataclass(frozen=True)
class Taken:
    new: int
    known: int
    debits: int
    reversals: int
    pending: int
    approval: Approval | None

    @property
    def announcement(self) -> str:
        counts = _(
            "New credits: %(new)s. Already recorded: %(known)s. "
            "Not pay-ins: debits %(debits)s, reversals %(reversals)s, pending %(pending)s."
        )
        sentences = [counts % vars(self), self.approval.announcement if self.approval else ""]
        if self.reversals:
            sentences.append(
                _("If a reversal undoes a payment already counted, reverse that payment before paying out.")
            )
        return " ".join(filter(None, sentences))


def take_notification(actor: Actor, file: IO[bytes]) -> Taken:
    """The file is kept with the approval, as its evidence."""
    require_duty(actor, Duty.OPERATIONS)
    content = file.read(LARGEST_FILE + 1)
    notification = read_notification(content)
    with writing(pause_intake=True):
        recorded = record_pay_ins(actor, enumerate(notification.credits, 1), PayIn.Source.CAMT)
        if recorded.approval and not documents_of(recorded.approval).exists():
            title = _("Bank notification (camt.054)")
            file_document(actor, io.BytesIO(content), filename="camt054.xml", title=title, about=recorded.approval)
    known, others = recorded.result.counts["repeated"], notification.others
    new = len(notification.credits) - known
    return Taken(new, known, others["debit"], others["reversal"], others["pending"], recorded.approval)
