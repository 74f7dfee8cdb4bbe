"""What the portal and the admin both show of an approval."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from accounts.approvals import services
from accounts.approvals.guarded import guarded_actions
from accounts.approvals.models import Approval
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ReasonForm
from core.web.shown import Panel, Shown, shown

NUMBER = Shown("number", _("Number"), Kind.CODE)
COLUMNS = [
    *shown(Approval, "state"),
    Shown("label", _("Action"), source="guarded.label"),
    Shown("summary", _("Detail")),
    *shown(Approval, "segment", "requested_by", "created_at"),
]
# Its label on a page, and its name in files and the API.
ACTION = Shown("action", _("Action"), reads=lambda name: str(guarded_actions()[name].label))
FACTS = [COLUMNS[0], ACTION, *COLUMNS[2:], *shown(Approval, "decided_by", "remark")]

ACTIONS = [
    Action(
        "approve",
        _("Approve"),
        services.approve,
        when=services.may_decide,
        help=_("Every rule is checked again, and the action is carried out at once."),
        done=_("Approved and carried out"),
        bulk=True,
        pauses_intake=lambda approval: approval.guarded.pauses_intake,
    ),
    Action("refuse", _("Refuse"), services.refuse, ReasonForm, when=services.may_decide, danger=True, bulk=True),
    Action(
        "withdraw",
        _("Withdraw"),
        services.withdraw,
        when=lambda actor, approval: actor.user_id == approval.requested_by_id,
        danger=True,
    ),
]


def detail_panels(approval: Approval) -> list[Panel]:
    if approval.guarded.detail is None:
        return []
    panel = approval.guarded.detail(approval.payload)
    return [replace(panel, name=panel.name or "detail")]
