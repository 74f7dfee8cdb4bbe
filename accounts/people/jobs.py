from accounts.people.invitations import expire_due
from core.work import Job

JOBS = [Job("invitations", expire_due, every_seconds=600)]
