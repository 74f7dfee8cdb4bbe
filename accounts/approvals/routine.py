from accounts.approvals.services import lapse_with_window
from accounts.segments.models import WindowName
from accounts.segments.steps import Moment, Step

STEPS = [
    Step(
        Moment.WINDOW_CLOSED,
        lambda _actor, session, window=window: lapse_with_window(session, window),  # type: ignore[misc]
        window,
        order=5,
    )
    for window in WindowName.values
]
