from core.outbox.dispatch import dispatch_due
from core.work import Job

# Last, so that `run-due` also sends what the other jobs have just queued.
JOBS = [Job("outbox", dispatch_due, every_seconds=15, order=100)]
