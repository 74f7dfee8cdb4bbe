"""The page on which ticked trades are moved: fill in, preview, confirm."""

import secrets
from abc import ABC, abstractmethod
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from accounts.access import Seat
from accounts.approvals.models import Approval
from accounts.registry.places import Place
from accounts.web.lists import ticked
from core.errors import Problem, RowsRefused
from core.tables.columns import Record, Row
from operations.journal.models import Part
from operations.moves import holdings
from operations.moves.forms import MOST_LINES, Lines, OrdersForm
from operations.moves.orders import key_of, places_of
from operations.moves.preview import Preview
from operations.trades.models import Trade
from operations.trades.resources import Trades

_SHARED_FIELDS = {"reason": "reason", "to_account": "destination", "to_party": "destination"}


class OrdersPage(ABC):
    role: str
    title: StrOrPromise
    form: type[OrdersForm]
    back = "holdings-list"
    # What the page says above a preview, and above orders that were refused.
    not_yet: StrOrPromise
    not_done: StrOrPromise

    def __init__(self, request: HttpRequest, seat: Seat) -> None:
        if not seat.can(self.role):
            raise PermissionDenied
        self.request, self.seat = request, seat

    @abstractmethod
    def preview(self, rows: list[Row]) -> Preview: ...

    @abstractmethod
    def confirm(self, rows: list[Row]) -> HttpResponseBase: ...

    def parts(self) -> QuerySet[Part]:
        return holdings.allocated(self.seat).filter(pk__in=ticked(self.request))

    def shared_terms(self, common: Record) -> Record:
        return {"reason": common["reason"]}

    def suggested_places(self, trades: list[Trade]) -> list[Place]:
        return []

    def announce(self, approvals: list[Approval], success: str) -> None:
        for approval in approvals:
            messages.info(self.request, approval.announcement)
        if success:
            messages.success(self.request, success)

    def respond(self) -> HttpResponseBase:
        if self.request.method != "POST":
            return self._start()
        sent = self.request.POST.copy()
        if "split" in sent:
            _split_line(sent)
        if "preview" in sent:
            sent["token"] = secrets.token_hex(6).upper()
        common, lines = self.form(sent, actor=self.seat.actor, seat=self.seat), Lines(sent)
        if not lines.management_form.is_valid():
            raise BadRequest
        is_asked = "preview" in sent or "confirm" in sent
        if is_asked and common.is_valid() and lines.is_valid() and (rows := self._orders(common, lines)):
            try:
                if "confirm" in sent and common.cleaned_data["token"]:
                    return self.confirm(rows)
                return self._render("moves/preview.html", common, lines, preview=self.preview(rows))
            except RowsRefused as refused:
                _mark(refused.problems, len(rows), common, lines)
        return self._edit(common, lines)

    def _start(self) -> HttpResponseBase:
        found = list(self.parts().select_related("account", "party").order_by("pk")[: MOST_LINES + 1])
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
        return self._edit(self.form(actor=self.seat.actor, seat=self.seat), Lines(initial=initial))

    def _trades(self, lines: Any) -> list[Trade]:
        numbers = [str(line["trade"].value()) for line in lines]
        visible = Trades().rows(self.seat).filter(pk__in=[n for n in numbers if n.isdecimal() and len(n) < 19])
        trades = {str(trade.pk): trade for trade in visible}
        if set(numbers) - set(trades):
            raise Http404
        return [trades[number] for number in numbers]

    def _orders(self, common: OrdersForm, lines: Any) -> list[Row]:
        shared, rows = common.cleaned_data, []
        for number, (line, trade) in enumerate(zip(lines, self._trades(lines), strict=True), 1):
            given = line.cleaned_data
            if not given["chosen"]:
                continue
            destination = given["destination"] or shared["destination"]
            if problem := common.lacking(given["quantity"], destination):
                line.add_error(None, problem)
            terms = {"reference": f"P-{shared['token']}-{number}", "side": given["side"], "quantity": given["quantity"]}
            rows.append((number, key_of(trade) | places_of(given["origin"], destination) | terms))
        if not rows:
            common.add_error(None, _("Tick at least one row first."))
        if any(line.errors for line in lines):
            return []
        return [(number, record | self.shared_terms(shared)) for number, record in rows]

    def _edit(self, common: OrdersForm, lines: Any) -> HttpResponseBase:
        trades = self._trades(lines)
        common.visible_fields()[0].field.widget.attrs["autofocus"] = True
        context = {
            "rows": list(zip(lines, trades, strict=True)),
            "places": self.suggested_places(trades),
            "has_errors": bool(common.errors or any(line.errors for line in lines)),
        }
        return self._render("moves/edit.html", common, lines, **context)

    def _render(self, template: str, common: OrdersForm, lines: Any, **context: Any) -> HttpResponseBase:
        frame = {name: getattr(self, name) for name in ("title", "back", "not_yet", "not_done")}
        return render(self.request, template, frame | {"common": common, "lines": lines} | context)


def _mark(problems: list[Problem], count: int, common: OrdersForm, lines: Any) -> None:
    """A fault that all `count` lines share is said once, by the field above them that mends it."""
    first = problems[0]
    if len(problems) == count > 1 and all(problem.cause == first.cause for problem in problems):
        common.add_error(_SHARED_FIELDS.get(first.column), first.cause)
        return
    for problem in problems:
        lines[(problem.row or 1) - 1].add_error(None, problem.cause)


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
