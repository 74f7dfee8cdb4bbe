"""Assumed hours: the Circular's excerpts give none. Staff change them in the admin."""

from datetime import time

from accounts.segments.models import SegmentCode, WindowName

DAY_OPENS, DAY_CLOSES = time(7), time(19)

_TRADING = {WindowName.ACCEPTANCE: ["08:00", "16:30"], WindowName.MANAGEMENT: ["08:00", "17:30"]}
HOURS = {
    SegmentCode.DERIVATIVES: _TRADING,
    SegmentCode.FIXED_INCOME: _TRADING,
    SegmentCode.EQUITIES: _TRADING | {WindowName.COMPLEMENTATION: ["08:00", "18:00"]},
    SegmentCode.FX: {
        WindowName.ACCEPTANCE: ["08:00", "13:15"],
        WindowName.FX_PUBLICATION: ["13:30", "14:00"],
        WindowName.FX_PAY_IN: ["14:00", "15:30"],
        WindowName.FX_PAY_OUT: ["15:30", "16:30"],
        WindowName.FX_DELAYS: ["16:30", "18:00"],
    },
}
FX_STAGES = [WindowName.FX_PUBLICATION, WindowName.FX_PAY_IN, WindowName.FX_PAY_OUT, WindowName.FX_DELAYS]
