from django.utils.translation import gettext as _

from accounts.segments.models import Segment, SegmentCode
from core.actors import Actor
from core.duties import Duty, require_duty
from core.errors import RuleError
from core.records import save_record
from core.transactions import writing

SWITCHES = [
    "takes_account_requests",
    "has_allocation",
    "has_transfer",
    "has_position_transfer",
    "has_give_up",
    "residual_may_be_transferred",
    "has_early_settlement",
    "closes_out_by_equity",
]


def change_segment(actor: Actor, segment: Segment, **switches: bool) -> Segment:
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        if segment.code == SegmentCode.FX and any(switches.values()):
            message = _("FX has only the own account, and no moves or early settlement.")
            raise RuleError("not_in_segment", message, article="6.4.1.1–6.4.1.5")
        return save_record(actor, segment, switches)
