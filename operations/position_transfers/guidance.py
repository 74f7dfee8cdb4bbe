"""One sentence that tells the member where a request stands and what comes next."""

from django.utils.translation import gettext as _

from core import formatting
from operations.position_transfers.checklist import missing
from operations.position_transfers.models import PositionTransfer

State = PositionTransfer.State


def next_step(transfer: PositionTransfer) -> str:
    match transfer.state:
        case State.DRAFT:
            return _drafting_step(transfer)
        case State.RETURNED:
            return _("The chamber needs more: see its remark. Add what it asks for and file the request again.")
        case State.TO_SIGN:
            return _("The request reaches the chamber once the legal representative signs it.")
        case State.FILED:
            return _("The chamber is verifying the request. You will be told by email.")
        case State.ACCEPTED if transfer.book_on:
            return _("It will be booked as the session of %(date)s opens.") % {"date": formatting.day(transfer.book_on)}
        case State.FAILED:
            return _("No position has moved. The chamber has been alerted, and will book it or tell you what it needs.")
    return ""


def _drafting_step(transfer: PositionTransfer) -> str:
    if set(transfer.segment_codes) - set(transfer.destinations.values_list("segment", flat=True)):
        return _("Step 2 of 4: add the destination in each segment. With several new holders, add one for each.")
    if missing(transfer):
        return _("Step 3 of 4: attach the documents that the checklist lacks.")
    return _("Step 4 of 4: check the positions and the shares below, and file the request.")
