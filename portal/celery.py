"""The Celery app. Beat only ticks: what is due is decided from the database by each job."""

import os
from typing import Any

from celery import Celery
from celery.signals import beat_init

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

app = Celery("crcc")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@beat_init.connect
def schedule_jobs(sender: Any, **_: Any) -> None:
    from core.work import jobs, wake

    # A restart catches up at once, instead of after each job's interval.
    for job in jobs():
        wake("core.tasks.run_job", job.name)
    sender.scheduler.merge_inplace(
        {
            job.name: {
                "task": "core.tasks.run_job",
                "args": [job.name],
                "schedule": job.every_seconds,
                # A tick that waited behind long work is replaced by the next one.
                "options": {"expires": job.every_seconds * 4},
            }
            for job in jobs()
        }
    )
