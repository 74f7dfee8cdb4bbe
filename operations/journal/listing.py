from typing import Any

from django.utils.translation import gettext_lazy as _

from core.tables.columns import Kind
from core.web.shown import Shown, shown
from operations.journal.models import Move, Position

POSITION_FIGURES = [
    Shown("long", _("Long"), Kind.NUMBER),
    Shown("short", _("Short"), Kind.NUMBER),
    Shown("risk_quantity", _("Quantity at risk"), Kind.NUMBER),
]
POSITION_KEY = shown(Position, "account.segment", "account.member", "account", "instrument")
POSITION_COLUMNS = [
    *POSITION_KEY[:3],
    Shown("holder", _("Holder"), source="account.description"),
    POSITION_KEY[3],
    *POSITION_FIGURES,
    *shown(Position, "bought", "sold"),
]
POSITION_JOINS = ["account__holder"]
AT_RISK = _("The quantity at risk is long plus short. In the daily account, it is the larger of bought and sold.")


def _to_account(move: Any) -> str:
    """Of another member's account, only the member may be told."""
    if move.to_account is None:
        return ""
    return move.to_account.code if move.to_account.member_id == move.member_id else f"→ {move.to_account.member.code}"


def readable_reference(reference: str) -> str:
    """The references that the system makes have a prefix, which keeps them apart from the member's."""
    return str(_("Automatic")) if reference.startswith("auto:") else reference.removeprefix("crcc:")


MOVE_ROUTE = [
    *shown(Move, "side", "from_account"),
    Shown("to_account", _("To account"), Kind.CODE, source=_to_account),
    *shown(Move, "quantity"),
]
MOVE_JOINS = ["to_account__member"]
