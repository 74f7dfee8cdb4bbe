from celery import shared_task

from core.outbox.dispatch import dispatch
from core.work import jobs


@shared_task
def dispatch_notice(notice_id: int) -> None:
    dispatch(notice_id)


@shared_task
def run_job(name: str) -> None:
    for job in jobs():
        if job.name == name:
            job.perform()
