from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.web.resources import Resource
from compliance.explanations.columns import COLUMNS as CASE_COLUMNS
from compliance.explanations.columns import NUMBER
from compliance.explanations.resources import Explanations
from compliance.reports.columns import COLUMNS, DETAILS, MONTH
from compliance.reports.figures import Figures
from compliance.reports.letters import SUMMARY
from compliance.reports.models import MonthlyReport
from core.web.menus import Section
from core.web.shown import Panel


class MonthlyReports(Resource):
    name = "monthly-reports"
    model = MonthlyReport
    title = _("Monthly reports")
    intro = _(
        "Your allocations and transfers of each month. Open one for its PDFs and spreadsheets. To see a report you "
        "need a role in every segment that has moves in it."
    )
    empty = _("The chamber's reports of your allocations and transfers will appear here early each month.")
    menu = (Section.OVERSIGHT, 10)
    columns = [MONTH, *COLUMNS]
    facts = [*COLUMNS, *DETAILS]
    ordering = ["-month", "-version"]
    filter_by = ["state", "created_at"]
    joins = ["member"]
    in_search = False

    def queryset(self, seat: Seat) -> QuerySet[MonthlyReport]:
        return seat.own(MonthlyReport.objects.filter(segments__in=seat.spans()), segment=None)

    def panels(self, seat: Seat, report: MonthlyReport) -> list[Panel]:
        lines = Figures.of(report.moves()).lines
        cases = Explanations().queryset(seat).filter(month=report.month).order_by("pk")
        number = NUMBER.but(link=lambda case: reverse("explanations-detail", args=[case.pk]))
        standing = [column for column in CASE_COLUMNS if column.name in ("state", "move_count", "deadline")]
        return [
            Panel(_("Summary"), SUMMARY, lines, _("There were no allocations or transfers."), name="summary"),
            Panel(_("Requests for explanation"), [number, *standing], cases, name="explanations"),
        ]


RESOURCES = [MonthlyReports()]
