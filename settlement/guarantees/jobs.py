from accounts.segments.models import Session
from core.work import Job
from settlement.guarantees.requirement import revalue


def revalue_open_segments() -> None:
    for segment in list(Session.objects.filter(closed_at=None).values_list("segment", flat=True)):
        revalue(segment)


JOBS = [Job("guarantees", revalue_open_segments, every_seconds=300)]
