from typing import Any, ClassVar

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.segments.sessions import business_date
from core.calendar.days import previous_month
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.reference import reference_actions
from core.web.actions import Action
from core.web.forms import ActionForm, MonthField
from core.web.menus import Section
from core.web.shown import Panel, shown
from operations.charges.models import Charge
from settlement.fees import loads
from settlement.fees.billing import bill_month
from settlement.fees.columns import CHARGE_COLUMNS, DOWNLOAD, STATEMENT_COLUMNS, TARIFF_COLUMNS, statement_panels
from settlement.fees.models import FeeStatement, Tariff
from settlement.fees.resources import Tariffs
from settlement.fees.tariffs import remove_tariff, save_tariff, with_tariff

_ADD, _CHANGE = reference_actions(
    Tariff,
    _("Add a tariff"),
    save_tariff,
    loads.COLUMNS,
    lambda tariff: vars(tariff) | {"segment": tariff.segment_id},
    key=("concept", "segment", "valid_from"),
)


@admin.register(Tariff)
class TariffAdmin(StaffAdmin):
    menu = (Section.REFERENCE, 60)
    intro = Tariffs.intro
    columns = TARIFF_COLUMNS
    ordering = ["segment", "concept", "-valid_from"]
    list_filter: ClassVar[Any] = ["concept", "segment"]
    uploads = ["tariffs"]
    create = _ADD
    row_actions = [_CHANGE, Action("remove", _("Remove"), remove_tariff, needs=Duty.OPERATIONS, danger=True)]


class MissingTariffFilter(admin.SimpleListFilter):
    title = _("tariff")
    parameter_name = "tariff"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("missing", _("Charges with no tariff"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(tariff_id=None) if self.value() else queryset


@admin.register(Charge)
class ChargeAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 82)
    intro = _("To price a charge that has no tariff, add a tariff in force on or before its date.")
    columns = [CHARGE_COLUMNS[0], *shown(Charge, "member"), *CHARGE_COLUMNS[1:]]
    list_filter: ClassVar[Any] = [MissingTariffFilter, "concept", "segment", DayFilter.on("business_date")]
    search_fields = ["=member__code", "=reference"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return with_tariff(super().get_queryset(request))


class MonthForm(ActionForm):
    month = MonthField(label=_("Month"), widget=forms.DateInput, help_text=_("Any day of the month."))

    def prepare(self) -> None:
        self.initial = {"month": previous_month(business_date())}


@admin.register(FeeStatement)
class FeeStatementAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 80)
    columns = [STATEMENT_COLUMNS[0], *shown(FeeStatement, "member", "member.name"), *STATEMENT_COLUMNS[1:]]
    ordering = ["-month", "member__code"]
    search_fields = ["=member__code"]
    row_actions = [DOWNLOAD]
    tools = [
        Action(
            "bill",
            _("Bill a month now"),
            lambda actor, _subject, month: bill_month(actor, month),
            MonthForm,
            Duty.OPERATIONS,
            help=_("Issues and sends the statements that the month still lacks. They cannot be changed afterwards."),
        )
    ]

    def panels(self, statement: FeeStatement) -> list[Panel]:
        return statement_panels(statement)
