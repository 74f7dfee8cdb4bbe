from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from compliance.reports import services
from compliance.reports.columns import COLUMNS, DETAILS, MONTH
from compliance.reports.figures import Figures
from compliance.reports.letters import SUMMARY
from compliance.reports.models import MonthlyReport
from core.actors import Actor
from core.duties import Duty
from core.outbox.admin import ResendForm, deliveries_panel
from core.outbox.queue import notices_of
from core.staff.base import StaffAdmin
from core.staff.pages import admin_url
from core.web.actions import Action
from core.web.forms import ActionForm, text_area
from core.web.shown import Panel, Shown, shown


class CorrectionForm(ActionForm):
    reason = text_area(_("Reason"), help_text=_("It is printed on the new version."))
    tell_others = forms.BooleanField(
        label=_("Also send the notices of daily-to-own allocations again, even if their moves are the same"),
        required=False,
    )


def _is_current(_actor: Actor, report: MonthlyReport) -> bool:
    return report.state == MonthlyReport.State.CURRENT


@admin.register(MonthlyReport)
class MonthlyReportAdmin(StaffAdmin):
    # The menu leads to the month's grid, which links here.
    menu = None
    columns = [MONTH, *shown(MonthlyReport, "member"), *COLUMNS]
    facts = [Shown("member", _("Member")), *COLUMNS, *DETAILS]
    list_filter = ["state", "month"]
    search_fields = ["=member__code", "member__name"]
    row_actions = [
        Action("resend", _("Send again"), services.resend_report, ResendForm, Duty.COMPLIANCE, _is_current),
        Action(
            "correct", _("Issue a corrected version"), services.correct, CorrectionForm, Duty.COMPLIANCE, _is_current
        ),
    ]

    def panels(self, report: Any) -> list[Panel]:
        others = MonthlyReport.objects.filter(member=report.member, month=report.month).exclude(pk=report.pk)
        return [
            Panel(_("Other versions"), [MONTH.but(link=admin_url), *COLUMNS], others.order_by("-version")),
            Panel(
                _("Summary"), SUMMARY, Figures.of(report.moves()).lines, _("There were no allocations or transfers.")
            ),
            deliveries_panel(notices_of(report)),
        ]
