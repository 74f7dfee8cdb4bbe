from celery import shared_task

from portal.uploads.runner import work_on


@shared_task
def run_upload(upload_id: int) -> None:
    work_on(upload_id)
