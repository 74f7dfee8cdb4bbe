"""The four segments as a new chamber starts with them. Staff change the switches in the admin."""

from typing import Any

from django.db import connection

from accounts.segments.models import Segment, SegmentCode, WindowName

_TRADING_WINDOWS = [WindowName.ACCEPTANCE, WindowName.MANAGEMENT]
_SWEEP_ACCOUNTS = [{"code": "D0001", "type": "daily"}, {"code": "R0001", "type": "residual"}]
_MOVES = [
    "takes_account_requests",
    "has_allocation",
    "has_transfer",
    "has_position_transfer",
    "has_give_up",
    "residual_may_be_transferred",
]
_USUAL: dict[str, Any] = {
    "windows": _TRADING_WINDOWS,
    "admission_accounts": [*_SWEEP_ACCOUNTS, {"code": "P0101", "type": "own"}],
    "has_early_settlement": False,
    "closes_out_by_equity": True,
    **dict.fromkeys(_MOVES, True),
}
_SEGMENTS = {
    SegmentCode.DERIVATIVES: _USUAL,
    SegmentCode.FIXED_INCOME: _USUAL,
    SegmentCode.EQUITIES: _USUAL
    | {
        "windows": [*_TRADING_WINDOWS, WindowName.COMPLEMENTATION],
        # [4.3.1.1]
        "admission_accounts": [
            *_SWEEP_ACCOUNTS,
            {"code": "P1201", "type": "own", "purpose": "financing"},
            {"code": "P1301", "type": "own", "purpose": "cash"},
        ],
        "has_early_settlement": True,
        "closes_out_by_equity": False,
    },
    # [6.4.1.1–6.4.1.5]
    SegmentCode.FX: _USUAL
    | {
        "windows": [
            WindowName.ACCEPTANCE,
            WindowName.FX_PUBLICATION,
            WindowName.FX_PAY_IN,
            WindowName.FX_PAY_OUT,
            WindowName.FX_DELAYS,
        ],
        "admission_accounts": [{"type": "own"}],
        "closes_out_by_equity": False,
        **dict.fromkeys(_MOVES, False),
    },
}


def create_segments(**_signal: Any) -> None:
    if Segment._meta.db_table in connection.introspection.table_names():
        for code, terms in _SEGMENTS.items():
            Segment.objects.get_or_create(code=code.value, defaults=terms)
