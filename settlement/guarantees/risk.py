"""The staff's risk screen. It reads what is kept, and works out no account's requirement."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q, Sum
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from core.duties import Duty
from core.money import AMOUNT_PLACES, Currency, from_units
from core.staff.pages import admin_url, duties, staff_page
from core.tables.columns import Kind
from core.web.shown import Panel, Shown, shown
from operations.fxlimits.ledger import limits_in_force
from settlement.guarantees import fx
from settlement.guarantees.columns import COLUMNS, INDICATION, JOINS
from settlement.guarantees.models import Guarantee, Valuation
from settlement.obligations import unmet_obligations

_CLEARER = Shown("clearing_member", _("Clearing member"), Kind.CODE)
_CURRENCY = Shown("currency", _("Currency"), Kind.CODE)


def _amount(name: str, label: Any) -> Shown:
    return Shown(name, label, Kind.NUMBER, shown_places=2)


def _by_clearing_member() -> Panel:
    totals = (
        Guarantee.objects.values_list("account__clearing_member", "account__clearing_member__code", "currency")
        .annotate(
            short=Count("pk", filter=Q(state=Guarantee.State.SHORT)),
            all_required=Sum("required"),
            all_posted=Sum("posted"),
            all_shortfall=Sum("shortfall"),
        )
        .order_by("-all_shortfall", "account__clearing_member__code", "currency")
    )
    names = ("pk", "clearing_member", "currency", "short", "required", "posted", "shortfall")
    accounts = reverse("admin:settlement_guarantee_changelist") + "?account__clearing_member__id__exact="
    columns = [
        _CLEARER.but(link=lambda row: f"{accounts}{row['pk']}"),
        _CURRENCY,
        Shown("short", _("Accounts short"), Kind.NUMBER),
        *shown(Guarantee, "required", "posted", "shortfall"),
    ]
    rows = [dict(zip(names, total, strict=True)) for total in totals]
    return Panel(_("Guarantees by clearing member"), columns, rows, _("No account requires or has a guarantee."))


def _largest_shortfalls() -> Panel:
    short = Guarantee.objects.filter(state=Guarantee.State.SHORT).order_by("-shortfall", "pk")
    columns = [COLUMNS[0].but(link=admin_url), *COLUMNS[1:4], *COLUMNS[6:]]
    return Panel(_("Largest shortfalls"), columns, short.select_related("account__member", *JOINS)[:15])


def _limit_use() -> Iterator[dict[str, Any]]:
    limits, debts, posted = limits_in_force(), fx.deepest_debts(fx.first_unsettled_date()), fx.raising_limits()
    for pk, code in fx.own_fx_accounts().order_by("member__code").values_list("member", "member__code"):
        for currency in Currency.values:
            limit = from_units(limits.get(((pk, pk), currency), 0), AMOUNT_PLACES)
            debt = debts.get((pk, pk, currency), Decimal(0))
            yield {
                "clearing_member": code,
                "currency": currency,
                "limit": limit,
                "posted": posted.get((pk, currency)),
                "debt": debt,
                "use": round(100 * debt / limit, 1) if limit else None,
            }


def _fx_limits() -> Panel:
    columns = [
        _CLEARER,
        _CURRENCY,
        _amount("limit", _("Limit")),
        _amount("posted", _("Of which, guarantees")),
        _amount("debt", _("Most owed on one date")),
        Shown("use", _("Limit used (%)"), Kind.NUMBER, shown_places=1),
    ]
    return Panel(_("Use of FX limits"), columns, sorted(_limit_use(), key=lambda row: -(row["use"] or 0)))


def _behind() -> Panel:
    reasons = unmet_obligations()
    columns = [Shown("member", _("Member"), source=str), Shown("why", _("Why"), source=lambda each: reasons[each.pk])]
    return Panel(_("Members with obligations unmet"), columns, Member.objects.filter(pk__in=reasons).order_by("code"))


def risk_page(request: HttpRequest) -> HttpResponse:
    tools = [
        (_("Record a deposit"), reverse("admin:settlement_guarantee_add")),
        (_("Recalculate now"), reverse("admin:settlement_guarantee_revalue")),
    ]
    return staff_page(
        request,
        "guarantees/risk.html",
        title=_("Risk"),
        tools=tools if Duty.RISK in duties(request) else [],
        indication=INDICATION,
        valuations=list(Valuation.objects.select_related("segment").order_by("pk")),
        panels=[_by_clearing_member(), _behind(), _largest_shortfalls(), _fx_limits()],
    )
