from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from core.errors import RuleError
from core.exporting import Export
from core.web.shown import shown
from settlement.default.models import CloseOutShare
from settlement.default.plans import Planner


def plan_rows(member: str, segment: str, method: str) -> list[list[Any]]:
    """A delay by itself changes no export, so this leaves out only members that are not active or in default."""
    defaulter = find_member(member)
    if (admitted := defaulter.segments.filter(code=segment).first()) is None:
        raise RuleError("not_admitted", _("The member is not admitted to that segment."), field="segment")
    plans = Planner(defaulter, admitted, unmet={}).plan(method)
    return [[share.member.code, plan.instrument.code, share.quantity] for plan in plans for share in plan.taken]


COLUMNS = shown(CloseOutShare, "member", "instrument", "quantity")
EXPORTS = [Export("close-out-plan", _("Close-out plan"), COLUMNS, plan_rows, ("member", "segment", "method"))]
