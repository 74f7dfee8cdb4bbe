from accounts.segments.steps import Moment, Step
from operations.position_transfers.booking import book_due, fail_missed
from operations.position_transfers.review import recount_terms

STEPS = [Step(Moment.DAY_OPENED, book_due), Step(Moment.CLOSING, fail_missed, order=10)]
ON_CALENDAR_CHANGE = [recount_terms]
