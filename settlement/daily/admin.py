from typing import Any, ClassVar

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.pages import admin_url
from core.web.menus import Section
from core.web.shown import Panel, shown
from settlement.daily.breakdown import DOWNLOAD_DETAIL, breakdown_panels
from settlement.daily.columns import ACCOUNT_COLUMNS, ACCOUNT_JOINS, SEAL, SIGNS, STATEMENT_COLUMNS
from settlement.daily.models import AccountSettlement, DailyStatement, answering_as
from settlement.daily.statements import DOWNLOADS, in_words, statement_panels


@admin.register(DailyStatement)
class DailyStatementAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 10)
    intro = _("The chamber settles with clearing members. Their amounts include those of the members they clear.")
    columns = [*STATEMENT_COLUMNS[:3], *shown(DailyStatement, "member.kind"), *STATEMENT_COLUMNS[3:]]
    facts = [*columns, SEAL]
    list_filter: ClassVar[Any] = [DayFilter.on("business_date"), "segment", "member__kind"]
    search_fields = ["=member__code"]
    detail_template = "daily/statement.html"
    row_actions = DOWNLOADS

    def panels(self, statement: DailyStatement) -> list[Panel]:
        return statement_panels(statement, admin_url)

    def page_context(self, request: HttpRequest, statement: DailyStatement) -> dict[str, Any]:
        whose = f"{answering_as(statement.member)}__id__exact={statement.member_id}"
        query = f"?business_date={statement.business_date}&segment__code__exact={statement.segment_id}&{whose}"
        url = reverse("admin:settlement_accountsettlement_changelist") + query
        return {"in_words": in_words(statement), "accounts_url": url}


@admin.register(AccountSettlement)
class AccountSettlementAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 12)
    intro = SIGNS
    columns = ACCOUNT_COLUMNS
    list_select_related = ACCOUNT_JOINS
    list_filter: ClassVar[Any] = [DayFilter.on("business_date"), "segment", "member", "clearing_member"]
    search_fields = ["=account__code"]
    detail_template = "daily/account.html"
    row_actions = [DOWNLOAD_DETAIL]

    def panels(self, settled: AccountSettlement) -> list[Panel]:
        return breakdown_panels(settled, admin_url)
