from accounts.segments.models import WindowName
from accounts.segments.steps import Moment, Step
from operations.equities.early import lapse_at_close
from operations.equities.legs import open_legs
from operations.equities.loans import reject_still_waiting

AFTER_INTAKE = [open_legs]
STEPS = [
    Step(Moment.WINDOW_CLOSED, reject_still_waiting, WindowName.ACCEPTANCE),
    Step(Moment.CLOSING, lapse_at_close, order=10),
]
