from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from compliance.explanations.models import ExplanationCase
from compliance.reports import months
from compliance.reports.models import MonthlyReport
from core import formatting
from core.duties import Duty
from core.waiting import Waiting


def months_to_report(duties: set[str]) -> Iterator[Waiting]:
    for month in months.unreported() if Duty.COMPLIANCE in duties else ():
        title = _("The reports for %(month)s have not gone out") % {"month": formatting.month(month)}
        detail = "" if months.books_are_closed(month) else _("They wait for the month's last session to close.")
        yield Waiting(title, f"{reverse('admin:monthly_grid')}?month={month:%Y-%m}", detail, months.deadline(month))


def owed_to_the_amv(duties: set[str]) -> Iterator[Waiting]:
    if not duties & {Duty.COMPLIANCE, Duty.OPERATIONS}:
        return
    if count := sum(model.objects.filter(owes_amv=True).count() for model in (MonthlyReport, ExplanationCase)):
        detail = _("Record the AMV among the authorities, and they will go out by themselves.")
        url = reverse("admin:accounts_authority_changelist")
        yield Waiting(_("Notices waiting for the AMV's address"), url, detail, urgent=True, count=count)


STAFF_INBOX = [months_to_report, owed_to_the_amv]
