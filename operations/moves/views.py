"""Allocating and transferring in the browser: fill in, preview, confirm."""

import secrets
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.registry.places import active_places
from accounts.web.lists import ticked
from accounts.web.seats import member_page
from core.errors import RowsRefused
from core.tables.columns import Row
from operations.journal.models import Part
from operations.moves import holdings
from operations.moves.forms import MOST_LINES, CommonForm, Lines
from operations.moves.preview import preview
from operations.moves.services import Submission, submit
from operations.trades.resources import Trades


@member_page
def allocate(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    parts = holdings.unallocated(seat).filter(segment__in=seat.segments(Role.ALLOCATE))
    if segment := request.GET.get("segment"):
        parts = parts.filter(segment__in=[code for code in seat.segments() if code == segment])
    return MovePage(request, seat, Role.ALLOCATE, _("Allocate"), "unallocated-list").respond(parts)


@member_page
def transfer(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    parts = holdings.allocated(seat) if ticked(request) else Part.objects.none()
    return MovePage(request, seat, Role.TRANSFER, _("Transfer"), "holdings-list").respond(parts)


class MovePage:
    def __init__(self, request: HttpRequest, seat: Seat, role: str, title: str, back: str) -> None:
        if not seat.can(role):
            raise PermissionDenied
        self.request, self.seat, self.role, self.title, self.back = request, seat, role, title, back

    def respond(self, parts: QuerySet[Part]) -> HttpResponseBase:
        if self.request.method != "POST":
            return self._start(parts.filter(pk__in=chosen) if (chosen := ticked(self.request)) else parts)
        sent = self.request.POST.copy()
        if "split" in sent:
            _split_line(sent)
        if "preview" in sent:
            sent["token"] = secrets.token_hex(6).upper()
        common, lines = CommonForm(sent), Lines(sent)
        if not lines.management_form.is_valid():
            raise BadRequest
        if common.is_valid() and lines.is_valid() and ("preview" in sent or "confirm" in sent):
            rows = self._orders(common, lines)
            try:
                if rows and "confirm" in sent and common.cleaned_data["token"]:
                    return self._announce(submit(self.seat.actor, rows))
                if rows:
                    return self._render("moves/preview.html", common, lines, preview=preview(self.seat, rows))
            except RowsRefused as refused:
                for problem in refused.problems:
                    lines[(problem.row or 1) - 1].add_error(None, problem.cause)
        return self._edit(common, lines)

    def _start(self, parts: QuerySet[Part]) -> HttpResponseBase:
        found = list(parts.select_related("account", "party").order_by("pk")[: MOST_LINES + 1])
        initial = [
            {
                "chosen": True,
                "trade": part.trade_id,
                "side": part.side,
                "origin": part.place,
                "quantity": int(part.free),
            }
            for part in found[:MOST_LINES]
            if part.free
        ]
        if not initial:
            messages.info(self.request, _("Tick at least one trade that has a free quantity."))
            return redirect(self.back)
        if found[MOST_LINES:]:
            text = _("These are the first %(count)s trades. For more at once, upload a file.")
            messages.info(self.request, text % {"count": MOST_LINES})
        return self._edit(CommonForm(), Lines(initial=initial))

    def _trades(self, lines: Any) -> dict[str, Any]:
        numbers = [str(line["trade"].value()) for line in lines]
        visible = Trades().rows(self.seat).filter(pk__in=[n for n in numbers if n.isdecimal() and len(n) < 19])
        trades = {str(trade.pk): trade for trade in visible}
        if set(numbers) - set(trades):
            raise Http404
        return trades

    def _orders(self, common: Any, lines: Any) -> list[Row]:
        trades, rows, complete = self._trades(lines), [], True
        for number, line in enumerate(lines, 1):
            given = line.cleaned_data
            if not given["chosen"]:
                continue
            destination = given["destination"] or common.cleaned_data["destination"]
            if not destination or not given["quantity"]:
                line.add_error(None, _("Give the quantity and the account that it goes to."))
                complete = False
            trade = trades[str(given["trade"])]
            record = {
                "reference": f"P-{common.cleaned_data['token']}-{number}",
                "venue": trade.venue.code,
                "trade_date": trade.trade_date,
                "trade_id": trade.reference,
                "side": given["side"],
                "quantity": given["quantity"],
                "reason": common.cleaned_data["reason"],
            }
            record["from_account"], _slash, record["from_party"] = given["origin"].partition("/")
            record["to_account"], _slash, record["to_party"] = destination.partition("/")
            rows.append((number, record))
        if not rows:
            common.add_error(None, _("Tick at least one row first."))
        return rows if complete else []

    def _edit(self, common: Any, lines: Any) -> HttpResponseBase:
        trades = self._trades(lines)
        rows = [(line, trades[str(line["trade"].value())]) for line in lines]
        places = active_places(self.seat.member, {trade.segment_id for trade in trades.values()})
        common.fields["destination"].widget.attrs["autofocus"] = True
        has_errors = bool(common.errors or any(line.errors for line in lines))
        return self._render("moves/edit.html", common, lines, rows=rows, places=places, has_errors=has_errors)

    def _render(self, template: str, common: Any, lines: Any, **context: Any) -> HttpResponseBase:
        frame = {"title": self.title, "common": common, "lines": lines, "back": self.back}
        return render(self.request, template, frame | context)

    def _announce(self, submission: Submission) -> HttpResponseBase:
        for approval in submission.approvals:
            messages.info(self.request, approval.announcement)
        if count := len(submission.booked) + len(submission.repeated):
            text = ngettext("%(count)s move was booked.", "%(count)s moves were booked.", count)
            messages.success(self.request, text % {"count": count})
        return redirect(self.back)


def _split_line(sent: Any) -> None:
    """Adds a line for the same trade just below the one asked for, and halves the quantity between them."""
    try:
        index, total = int(sent["split"]), int(sent["form-TOTAL_FORMS"])
    except (KeyError, ValueError):
        raise BadRequest from None
    if not 0 <= index < total < 2 * MOST_LINES:
        return
    for line in range(total, index, -1):
        for name in Lines.form.base_fields:
            sent[f"form-{line}-{name}"] = sent.get(f"form-{line - 1}-{name}", "")
    quantity = sent[f"form-{index + 1}-quantity"]
    if quantity.isdecimal() and len(quantity) < 19 and int(quantity) > 1:
        sent[f"form-{index}-quantity"] = str(int(quantity) - int(quantity) // 2)
        sent[f"form-{index + 1}-quantity"] = str(int(quantity) // 2)
    sent[f"form-{index + 1}-destination"] = ""
    sent["form-TOTAL_FORMS"] = str(total + 1)
