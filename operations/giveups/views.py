"""Sending give-ups in the browser: fill in, preview, confirm."""

import secrets
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.access import Seat
from accounts.web.lists import ticked
from accounts.web.seats import member_page
from core.errors import RowsRefused
from core.tables.columns import Row
from operations.giveups.forms import SendForm
from operations.giveups.links import active_links
from operations.giveups.preview import preview
from operations.giveups.sending import SEND, Submission, submit
from operations.moves import holdings
from operations.moves.forms import MOST_LINES, Lines
from operations.trades.resources import Trades


@member_page
def send_give_ups(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    if not seat.can(SEND):
        raise PermissionDenied
    if request.method != "POST":
        return _start(request, seat)
    sent = request.POST.copy()
    if "preview" in sent:
        sent["token"] = secrets.token_hex(6).upper()
    common, lines = SendForm(sent, actor=seat.actor, seat=seat), Lines(sent)
    if not lines.management_form.is_valid():
        raise BadRequest
    is_asked = "preview" in sent or "confirm" in sent
    if is_asked and common.is_valid() and lines.is_valid() and (rows := _orders(seat, common, lines)):
        try:
            if "confirm" in sent and common.cleaned_data["token"]:
                return _announce(request, submit(seat.actor, rows))
            return _render(request, "giveups/preview.html", common, lines, preview=preview(seat, rows))
        except RowsRefused as refused:
            for problem in refused.problems:
                lines[(problem.row or 1) - 1].add_error(None, problem.cause)
    return _edit(request, seat, common, lines)


def _start(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    if not active_links(seat.member).exists():
        messages.info(request, _("Your administrator must first agree a reference with the destination member."))
        return redirect("give-up-links-list")
    parts = holdings.allocated(seat).filter(pk__in=ticked(request)[:MOST_LINES]).select_related("account", "party")
    initial = [
        {"chosen": True, "trade": part.trade_id, "side": part.side, "origin": part.place, "quantity": int(part.free)}
        for part in parts.order_by("pk")
        if part.free
    ]
    if not initial:
        messages.info(request, _("Tick at least one trade that has a free quantity."))
        return redirect("holdings-list")
    return _edit(request, seat, SendForm(actor=seat.actor, seat=seat), Lines(initial=initial))


def _trades(seat: Seat, lines: Any) -> list[Any]:
    numbers = [str(line["trade"].value()) for line in lines]
    visible = Trades().rows(seat).filter(pk__in=[n for n in numbers if n.isdecimal() and len(n) < 19])
    trades = {str(trade.pk): trade for trade in visible}
    if set(numbers) - set(trades):
        raise Http404
    return [trades[number] for number in numbers]


def _orders(seat: Seat, common: Any, lines: Any) -> list[Row]:
    shared, rows = common.cleaned_data, []
    for number, (line, trade) in enumerate(zip(lines, _trades(seat, lines), strict=True), 1):
        given = line.cleaned_data
        if not given["chosen"]:
            continue
        record = {
            "reference": f"P-{shared['token']}-{number}",
            "venue": trade.venue.code,
            "trade_date": trade.trade_date,
            "trade_id": trade.reference,
            "side": given["side"],
            "quantity": given["quantity"],
            "to_member": shared["link"].destination.code,
            "link_reference": shared["link"].reference,
            "reason": shared["reason"],
        }
        record["from_account"], _slash, record["from_party"] = given["origin"].partition("/")
        record["to_account"], _slash, record["to_party"] = (given["destination"] or shared["destination"]).partition(
            "/"
        )
        rows.append((number, record))
    if not rows:
        common.add_error(None, _("Tick at least one row first."))
    return rows


def _edit(request: HttpRequest, seat: Seat, common: Any, lines: Any) -> HttpResponseBase:
    rows = list(zip(lines, _trades(seat, lines), strict=True))
    has_errors = bool(common.errors or any(line.errors for line in lines))
    return _render(request, "giveups/send.html", common, lines, rows=rows, has_errors=has_errors)


def _render(request: HttpRequest, template: str, common: Any, lines: Any, **context: Any) -> HttpResponseBase:
    return render(request, template, {"title": _("Send give-ups"), "common": common, "lines": lines} | context)


def _announce(request: HttpRequest, submission: Submission) -> HttpResponseBase:
    for approval in submission.approvals:
        messages.info(request, approval.announcement)
    if count := len(submission.sent) + len(submission.repeated):
        text = ngettext("%(count)s give-up was sent.", "%(count)s give-ups were sent.", count)
        messages.success(request, text % {"count": count})
    return redirect("give-outs-list")
