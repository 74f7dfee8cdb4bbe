from datetime import date
from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from compliance.reports import months, services
from core.actors import OPERATOR
from core.outbox.dispatch import dispatch_all, due_notices
from core.outbox.progress import Progress, progress_of
from portal.management.base import OperatorCommand, iso_month


class Command(OperatorCommand):
    help = "Makes and sends a month's allocation and transfer reports now. What has gone out is not sent again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("month", type=iso_month, metavar="YYYY-MM")
        parser.add_argument("--so-far", action="store_true", help="report a month that is still running")

    def handle(self, *args: Any, month: date, so_far: bool, **options: Any) -> None:
        made = services.report_month(OPERATOR, month, so_far=so_far)
        services.tell_the_amv_what_is_owed()
        notices = services.notices_of_month(month)
        dispatch_all(sorted(set(due_notices()).intersection(notices.values_list("pk", flat=True))))
        for report in made:
            self.stdout.write(str(report))
        if not made:
            self.stdout.write(_("No report was missing."))
        if not months.books_are_closed(month):
            self.stdout.write(_("The month's last session had not closed. Any later move will come in a new version."))
        if services.waits_for_the_amv(month):
            self.stderr.write(_("No AMV is on record among the authorities. Its notices will go out once it is."))
        for notice in notices.prefetch_related("deliveries"):
            if (state := progress_of([notice])) in (Progress.FAILED, Progress.RETRYING):
                self.stderr.write(f"{notice}: {Progress(state).label}")
