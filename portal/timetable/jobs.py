from core.work import Job
from portal.timetable.beat import tick
from portal.timetable.warnings import warn_before_sweeps

# Early, so that `run-due` has closed the day before it looks for the reports that wait for that.
JOBS = [
    Job("timetable", tick, every_seconds=15, order=10),
    Job("sweep-warnings", warn_before_sweeps, order=11),
]
