"""Both methods side by side, for staff to choose between."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q
from django.utils.translation import gettext_lazy as _

from accounts.registry.models import AccountType
from accounts.segments.models import Segment, SegmentCode
from core import formatting
from core.tables.columns import Kind
from core.web.shown import Panel, Shown
from operations.journal.positions import positions
from settlement.default.models import MemberDefault, Method
from settlement.default.plans import InstrumentPlan, Planner, Share
from settlement.obligations import unmet_obligations


def closable_segments(default: MemberDefault) -> list[Segment]:
    return list(default.member.segments.exclude(code=SegmentCode.FX).order_by("code"))


def comparisons(default: MemberDefault) -> Iterator[dict[str, Any]]:
    """One for each instrument in which the defaulter's own accounts still have a net position."""
    unmet = unmet_obligations()
    for segment in closable_segments(default):
        planner = Planner(default.member, segment, unmet)
        by_equity = planner.plan(Method.EQUITY) if segment.closes_out_by_equity else []
        equity_plans = {plan.instrument: plan for plan in by_equity}
        for plan in planner.plan(Method.OPPOSITE):
            plans = [plan, *([equity_plans[plan.instrument]] if plan.instrument in equity_plans else [])]
            rows = [
                (shares[0].member, [_cell(share, each) for share, each in zip(shares, plans, strict=True)])
                for shares in zip(*(each.shares for each in plans), strict=True)
            ]
            yield {
                "segment": segment,
                "plan": plan,
                "position": _long_or_short(plan.position),
                "price_date": planner.price_date,
                "has_equity": len(plans) > 1,
                "rows": sorted(rows, key=lambda row: all(cell["left_out"] for cell in row[1])),
                "unplaced": [abs(each.unplaced) for each in plans],
            }


def not_moved(default: MemberDefault) -> list[str]:
    return [why for segment in closable_segments(default) if (why := Planner(default.member, segment, {}).not_moved())]


def _cell(share: Share, plan: InstrumentPlan) -> dict[str, Any]:
    total = sum((each.basis or 0 for each in plan.shares), Decimal(0))
    percent = round(100 * share.basis / total, 2) if share.basis else None
    return {
        "left_out": share.left_out,
        "basis": share.basis,
        "percent": percent,
        "takes": _buys_or_sells(share.quantity),
    }


def _long_or_short(position: int) -> str:
    text = _("long %(quantity)s") if position > 0 else _("short %(quantity)s")
    return text % {"quantity": formatting.number(abs(position))}


def _buys_or_sells(quantity: int) -> str:
    if not quantity:
        return "0"
    text = _("Buys %(quantity)s") if quantity > 0 else _("Sells %(quantity)s")
    return text % {"quantity": formatting.number(abs(quantity))}


def other_positions(default: MemberDefault) -> Panel:
    """Whatever else the defaulter answers for, which neither method moves."""
    closable = Q(account__member=default.member, account__type=AccountType.OWN) & ~Q(account__segment=SegmentCode.FX)
    keys = ("account__segment", "account__member__code", "account__type")
    rows = positions().filter(account__clearing_member=default.member).exclude(closable)
    columns = [
        Shown("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode, source=keys[0]),
        Shown("member", _("Member"), Kind.CODE, source=keys[1]),
        Shown("type", _("Type"), Kind.CHOICE, choices=AccountType, source=keys[2]),
        Shown("accounts", _("Accounts"), Kind.NUMBER),
    ]
    counted = rows.values(*keys).annotate(accounts=Count("account", distinct=True)).order_by(*keys)
    return Panel(_("Other accounts with positions, which these methods do not move"), columns, counted)
