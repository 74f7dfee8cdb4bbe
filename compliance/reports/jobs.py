from compliance.reports.services import report_due_months, tell_the_amv_what_is_owed
from core.work import Job

JOBS = [
    Job("monthly-reports", report_due_months, every_seconds=20, order=60),
    Job("monthly-notices-owed-to-the-amv", tell_the_amv_what_is_owed, order=61),
]
