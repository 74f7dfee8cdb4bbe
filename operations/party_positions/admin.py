from typing import Any, ClassVar

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.registry.models import Account
from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.web.menus import Section
from operations.party_positions import listing, queries
from operations.party_positions.models import ClosingPartyPosition, PartyPosition


class PartyAdmin(StaffAdmin):
    intro = listing.INTRO
    list_select_related = listing.JOINS
    list_filter: ClassVar[Any] = ["account__segment"]
    search_fields = ["=account__member__code", "=account__code", "=party__code", "=instrument__code"]


@admin.register(PartyPosition)
class PartyPositionAdmin(PartyAdmin):
    menu = (Section.ACCOUNTS, 45)
    # The first column links to the row's page.
    columns = sorted(listing.COLUMNS, key=lambda column: column.name != "party")

    def get_queryset(self, request: HttpRequest) -> QuerySet[PartyPosition]:
        return queries.current(Account.objects.all())


@admin.register(ClosingPartyPosition)
class ClosingPartyPositionAdmin(PartyAdmin):
    menu = (Section.ACCOUNTS, 46)
    columns = listing.CLOSING_COLUMNS
    list_filter = [DayFilter.on("business_date"), *PartyAdmin.list_filter]
