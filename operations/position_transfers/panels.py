"""The tables of a request's page. Only `verification` reads other members' accounts, and it is for staff."""

from collections import Counter
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import Max
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode, Session
from accounts.segments.sessions import business_date
from core.documents.models import Document
from core.tables.columns import Kind
from core.web.shown import Panel, Shown, shown
from operations.charges.models import Charge, Concept
from operations.charges.services import quote
from operations.instruments.services import prices_on
from operations.position_transfers import checklist, sharing
from operations.position_transfers.columns import LINE_COLUMNS
from operations.position_transfers.models import Destination, Origin, PositionTransfer
from operations.position_transfers.notices import booked_lines
from operations.position_transfers.verification import checks

State = PositionTransfer.State
ENDED = (State.BOOKED, State.REFUSED, State.WITHDRAWN)
_SEGMENT = Shown("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode)


class Progress(models.TextChoices):
    DONE = "done", _("Provided")
    MISSING = "missing", _("Not yet provided")


class Result(models.TextChoices):
    PASSED = "matched", _("Passes")
    FAILED = "failed", _("Fails")


_RESULTS = {True: Result.PASSED, False: Result.FAILED}


def requirements(transfer: PositionTransfer, download_url: Callable[[Document], str]) -> Panel:
    rows: list[dict[str, Any]] = [
        {
            "item": item.label,
            "state": Progress.DONE if item.document else Progress.MISSING,
            "evidence": item.document and item.document.filename,
            "purpose": item.purpose,
            "url": item.document and download_url(item.document),
        }
        for item in checklist.checklist(transfer)
    ]
    if transfer.keeps_holder:
        state = Progress.DONE if transfer.signed_at else Progress.MISSING
        rows.append({"item": checklist.SIGNATURE, "state": state, "evidence": None, "purpose": None})
    columns = [
        Shown("item", _("Requirement")),
        Shown("state", _("State"), Kind.CHOICE, choices=Progress),
        Shown("evidence", _("Document"), link=lambda row: row["url"]),
    ]
    return Panel(_("Checklist"), columns, rows, name="checklist")


def with_purposes(panel: Panel) -> Panel:
    """An API client needs the keys by which to attach documents."""
    return Panel(
        panel.title, [*panel.columns, Shown("purpose", _("Requirement"), Kind.CODE)], panel.rows, name=panel.name
    )


def verification(transfer: PositionTransfer) -> Panel:
    columns = [
        Shown("subject", _("Subject of the check")),
        Shown("label", _("What is checked")),
        Shown("state", _("State"), Kind.CHOICE, choices=Result, source=lambda check: _RESULTS[check.passed]),
        Shown("found", _("On record")),
    ]
    found = [] if transfer.state in ENDED else checks(transfer)
    return Panel(_("Automatic checks"), columns, sorted(found, key=lambda check: check.passed))


def parties(transfer: PositionTransfer, *, with_ids: bool = False) -> list[Panel]:
    destinations = list(transfer.destinations.select_related("member"))
    whole: Counter[str] = Counter()
    for destination in destinations:
        whole[destination.segment_id] += destination.share
    origin_columns = [
        *shown(Origin, "segment", "account", "party"),
        Shown("holder", _("Holder"), source="place.description"),
    ]
    destination_columns = [
        *([Shown("id", _("Number"), Kind.CODE)] if with_ids else []),
        *shown(Destination, "segment", "member", "account=account_code", "party=party_code"),
        Shown("holder", _("Holder")),
        Shown(
            "share", _("Share of the position"), Kind.CODE, source=lambda row: f"{row.share}/{whole[row.segment_id]}"
        ),
    ]
    return [
        Panel(_("Origin accounts"), origin_columns, transfer.origins.all(), name="origins"),
        Panel(_("Destinations"), destination_columns, destinations, _("None is named yet."), "destinations"),
    ]


def positions(transfer: PositionTransfer) -> list[Panel]:
    """What moved and its fee or, until then, what would."""
    if transfer.state == State.BOOKED:
        lines = booked_lines(transfer.destinations.all())
        fees = [
            _fee(charge.segment_id, charge.business_date, charge.quantity)
            for charge in Charge.objects.filter(reference=transfer.number).order_by("segment")
        ]
        moved = Panel(_("Positions transferred"), LINE_COLUMNS, lines, _("It had no open position."), "positions")
        return [moved, Panel(_("Fee recorded"), _FEE_COLUMNS, fees, name="fees")]
    if transfer.state in ENDED or not transfer.destinations.exists():
        return []
    plans = {origin.segment_id: sharing.plan(origin, _last_close(origin)) for origin in transfer.origins.all()}
    fees = [
        _fee(segment, transfer.book_on or business_date(segment), sharing.size(planned))
        for segment, planned in plans.items()
    ]
    title = _("Positions that would move now, at the latest close")
    rows = [line for planned in plans.values() for line in planned]
    return [
        Panel(title, LINE_COLUMNS, rows, _("It has no open position."), "positions"),
        Panel(_("Fee that would be due"), _FEE_COLUMNS, fees, name="fees"),
    ]


_FEE_COLUMNS = [
    _SEGMENT,
    Shown("quantity", _("Quantity"), Kind.NUMBER),
    Shown("amount", _("By the tariff (COP)"), Kind.NUMBER, shown_places=2),
]


def _fee(segment: str, day: date, quantity: Decimal) -> dict[str, Any]:
    return {
        "segment": segment,
        "quantity": quantity,
        "amount": quote(Concept.POSITION_TRANSFER, segment, day, quantity),
    }


def _last_close(origin: Origin) -> dict[int, Decimal]:
    closed = Session.objects.filter(segment=origin.segment_id).exclude(closed_at=None)
    day = closed.aggregate(day=Max("business_date"))["day"]
    return prices_on(day) if day else {}
