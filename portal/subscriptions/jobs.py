from core.work import Job
from portal.subscriptions.sending import send_due

JOBS = [Job("scheduled-reports", send_due, order=60)]
