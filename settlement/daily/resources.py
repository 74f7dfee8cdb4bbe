from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.web.resources import Resource
from core.web.menus import Section
from core.web.shown import Panel
from settlement.daily.breakdown import DOWNLOAD_DETAIL, breakdown_panels
from settlement.daily.columns import ACCOUNT_COLUMNS, ACCOUNT_JOINS, SEAL, SIGNS, STATEMENT_COLUMNS
from settlement.daily.models import AccountSettlement, DailyStatement, answering_as
from settlement.daily.statements import DOWNLOADS, in_words, statement_panels


class AccountSettlements(Resource):
    name = "account-settlements"
    model = AccountSettlement
    title = _("Settlement by account")
    intro = SIGNS
    empty = _("Accounts with futures are settled when each session closes.")
    menu = (Section.SETTLEMENT, 12)
    columns = ACCOUNT_COLUMNS
    joins = ACCOUNT_JOINS
    ordering = ["-business_date", "pk"]
    filter_by = ["business_date", "segment", "member", "account"]
    report_by = "business_date"
    in_search = False
    detail_template = "daily/account.html"
    row_actions = [DOWNLOAD_DETAIL]

    def queryset(self, seat: Seat) -> QuerySet[AccountSettlement]:
        return seat.own(AccountSettlement.objects.all(), answering_as(seat.member))

    def panels(self, seat: Seat, settled: AccountSettlement) -> list[Panel]:
        return breakdown_panels(settled, lambda trade: reverse("trades-detail", args=[trade.pk]))


class DailyStatements(Resource):
    name = "daily-statements"
    model = DailyStatement
    title = _("Daily settlement")
    intro = SIGNS
    empty = _("A statement appears here when a session closes in which you held or traded futures.")
    menu = (Section.SETTLEMENT, 10)
    columns = STATEMENT_COLUMNS
    facts = [*STATEMENT_COLUMNS, SEAL]
    ordering = ["-business_date", "pk"]
    filter_by = ["business_date", "segment"]
    report_by = "business_date"
    in_search = False
    detail_template = "daily/statement.html"
    row_actions = DOWNLOADS

    def queryset(self, seat: Seat) -> QuerySet[DailyStatement]:
        return seat.own(DailyStatement.objects.all())

    def panels(self, seat: Seat, statement: DailyStatement) -> list[Panel]:
        return statement_panels(statement, AccountSettlements().url)

    def page_context(self, seat: Seat, statement: DailyStatement) -> dict[str, Any]:
        day = statement.business_date
        query = f"?segment={statement.segment_id}&business_date_from={day}&business_date_to={day}"
        return {"in_words": in_words(statement), "accounts_url": AccountSettlements().list_url + query}


RESOURCES = [DailyStatements(), AccountSettlements()]
