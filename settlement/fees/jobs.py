from core.work import Job
from settlement.fees.billing import bill_due_months

JOBS = [Job("fees", bill_due_months, every_seconds=900)]
