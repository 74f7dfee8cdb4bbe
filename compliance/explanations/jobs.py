from compliance.explanations.terms import tell_the_amv_what_is_owed, watch_terms
from core.work import Job

JOBS = [
    Job("explanation-terms", watch_terms, every_seconds=20, order=62),
    Job("referrals-owed-to-the-amv", tell_the_amv_what_is_owed, order=63),
]
