from accounts.segments.steps import Moment, Step
from settlement.daily.services import settle

STEPS = [Step(Moment.CLOSING, settle, order=50)]
