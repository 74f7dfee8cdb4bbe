import logging
from typing import Any

from django.core.management.base import CommandError

from core.work import jobs
from portal.management.base import OperatorCommand

logger = logging.getLogger(__name__)


class Command(OperatorCommand):
    help = "Does, in this process, the work that waits for a worker."

    def handle(self, *args: Any, **options: Any) -> None:
        failed = []
        for job in jobs():
            try:
                job.perform()
            except Exception:  # As with a worker, one job's fault must not keep the others from running.
                logger.exception("Job %s failed", job.name)
                failed.append(job.name)
        if failed:
            raise CommandError(f"These jobs failed: {', '.join(failed)}")
