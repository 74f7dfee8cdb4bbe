from accounts.segments.models import WindowName
from accounts.segments.steps import Moment, Step
from operations.giveups.automatic import give_up_on_arrival
from operations.giveups.endings import cancel_claims_on, cancel_unaccepted
from operations.giveups.sending import reference_is_taken

# Before the sweep, and before anything else that takes parts whole.
STEPS = [Step(Moment.WINDOW_CLOSED, cancel_unaccepted, WindowName.MANAGEMENT, order=10)]
AFTER_INTAKE = [give_up_on_arrival]
CANCEL_CLAIMS = [cancel_claims_on]
REFERENCES_TAKEN = [reference_is_taken]
