from accounts.segments.steps import Moment, Step
from operations.annulments.services import follow_deceval, lapse_at_close, lapse_before_publication

# First of all, so that an FX trade is back in netting before the close reads the balances.
STEPS = [Step(Moment.BEFORE_CLOSE, lapse_at_close, order=5)]
BEFORE_FX_PUBLICATION = [lapse_before_publication]
ON_HELD_LEG_REPORTED = [follow_deceval]
