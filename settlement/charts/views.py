"""A member's position, settlement and FX limit use over time."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Count, Max, Sum
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.segments.models import SegmentCode, Session
from accounts.web.seats import member_page
from core.money import Currency
from settlement.charts.drawing import Chart, Series
from settlement.charts.resources import LimitHistory, PositionHistory
from settlement.daily.resources import DailyStatements

ZERO = Decimal(0)
SESSIONS = [20, 60, 250]


class ChoiceForm(forms.Form):
    sessions = forms.TypedChoiceField(
        label=_("Latest sessions"), choices=[(n, n) for n in SESSIONS], coerce=int, required=False
    )
    instrument = forms.ChoiceField(label=_("Instrument"), required=False)


def _closes(segments: list[str], count: int) -> list[date]:
    closed = Session.objects.filter(segment__in=segments).exclude(closed_at=None).order_by("-business_date")
    return list(closed.values_list("business_date", flat=True).distinct()[:count])[::-1]


def _instruments(seat: Seat, since: date) -> dict[str, str]:
    """Each one's segment, by code. The most often held comes first."""
    points = PositionHistory().queryset(seat).filter(business_date__gte=since)
    held = points.values_list("instrument__code", "instrument__segment").annotate(
        last=Max("business_date"), days=Count("pk")
    )
    return {code: segment for code, segment, *_rank in held.order_by("-last", "-days", "instrument__code")}


def _position(seat: Seat, code: str, days: list[date]) -> Chart:
    history = PositionHistory()
    points = history.queryset(seat).filter(instrument__code=code, business_date__gte=days[0])
    on = {point.business_date: point for point in points}
    series = [
        Series(_("Long"), [on[day].long if day in on else ZERO for day in days]),
        Series(_("Short"), [on[day].short if day in on else ZERO for day in days], "dashed"),
    ]
    title = _("Position in %(instrument)s") % {"instrument": code}
    url = f"{history.list_url}?{urlencode({'instrument': code})}"
    return Chart("position", title, _("All your accounts, at each close."), days, series, url, places=0)


def _settlement(seat: Seat, days: list[date]) -> Iterator[Chart]:
    statements = DailyStatements()
    rows = statements.queryset(seat).filter(business_date__gte=days[0])
    if on := dict(rows.values_list("business_date").annotate(total=Sum("amount"))):
        series = [Series(_("Amount"), [on.get(day, ZERO) for day in days], "bar")]
        note = _("In pesos, for all your segments. Above zero you receive, and below it you pay.")
        yield Chart("settlement", _("Daily settlement"), note, days, series, statements.list_url)


def _limits(seat: Seat, count: int) -> Iterator[Chart]:
    history, days = LimitHistory(), _closes([SegmentCode.FX], count)
    points = list(history.queryset(seat).filter(business_date__gte=days[0])) if days else []
    note = _("The most that you owed for any one settlement date, at each close. The limit includes guarantees.")
    for currency in Currency.values if points else ():
        on = {point.business_date: point for point in points if point.currency == currency}
        series = [Series(_("Most owed on one date"), [on[day].debt if day in on else ZERO for day in days], "bar")]
        if any(point.limit is not None for point in on.values()):
            series.append(Series(_("Limit"), [on[day].limit if day in on else None for day in days], "dashed"))
        title = _("FX limit use in %(currency)s") % {"currency": currency}
        yield Chart(f"limit-{currency}", title, note, days, series, f"{history.list_url}?currency={currency}")


@member_page
def charts_page(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    count = next((n for n in SESSIONS if str(n) == request.GET.get("sessions")), SESSIONS[0])
    days = _closes(seat.segments(), count)
    instruments = _instruments(seat, days[0]) if days else {}
    code = request.GET.get("instrument", "")
    code = code if code in instruments else next(iter(instruments), "")
    form = ChoiceForm(initial={"sessions": count, "instrument": code})
    field: Any = form.fields["instrument"]
    field.choices = [(each, each) for each in sorted(instruments)]
    charts = [_position(seat, code, _closes([instruments[code]], count))] if code else []
    charts += [*_settlement(seat, days), *_limits(seat, count)] if days else []
    return render(request, "charts/page.html", {"title": _("Charts"), "form": form, "charts": charts})
