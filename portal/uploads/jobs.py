from core.work import Job
from portal.uploads.runner import sweep

JOBS = [Job("uploads", sweep, every_seconds=30, order=5)]
