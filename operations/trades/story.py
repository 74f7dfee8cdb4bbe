"""A trade's whole story: every split and move, who made it and why, and where each part is now."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial

from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.registry.models import Account, GroupedParty
from accounts.registry.places import Place
from accounts.segments.models import Session
from core.audit.models import Authored
from core.features import collect
from core.tables.columns import Kind
from core.web.shown import Panel, Shown, shown
from operations.journal.models import Entry, Part
from operations.trades.models import Side, Trade


@dataclass(frozen=True)
class Chapter:
    at: datetime | None
    kind: str
    side: str
    quantity: Decimal
    price: Decimal
    origin: str = ""
    destination: str = ""
    who: str = ""
    reason: str = ""


_CHAPTER_COLUMNS = [
    Shown("at", _("When"), Kind.MOMENT),
    Shown("kind", _("What"), Kind.CHOICE, choices=Entry.Kind),
    Shown("side", _("Side"), Kind.CHOICE, choices=Side),
    Shown("quantity", _("Quantity"), Kind.NUMBER),
    Shown("price", _("Price"), Kind.NUMBER, shown_places=2),
    Shown("origin", _("From")),
    Shown("destination", _("To")),
    Shown("who", _("Who")),
    Shown("reason", _("Why")),
]
_PART_COLUMNS = [
    *shown(Part, "member", "account", "party"),
    Shown("holder", _("Holder"), source=lambda part: part.place.description),
    *shown(Part, "side", "quantity", "reserved", "price"),
]


class _Reader:
    """Staff see it all. A member sees its own accounts and, of another member, only which one it is."""

    def __init__(self, trade: Trade, seat: Seat | None) -> None:
        self.seat = seat
        entries = trade.entries.select_related(
            "move__from_account__member", "move__to_account__member", "account__member"
        )
        self.entries = list((seat.by_account(entries) if seat else entries).order_by("pk"))
        self.visible = {entry.account_id for entry in self.entries}

    def place(self, account: Account | None, party: GroupedParty | None) -> str:
        if account is None:
            return ""
        if account.pk not in self.visible:
            return _("Member %(code)s") % {"code": account.member.code}
        is_own = self.seat and self.seat.member.pk == account.member_id
        return str(Place(account, party)) if is_own else f"{account.member.code} · {Place(account, party)}"

    def who(self, author: Authored) -> str:
        if self.seat is None:
            return author.who + (f" ✓ {author.approved_by}" if author.approved_by else "")
        is_own = author.approved_by and author.acting_for == self.seat.member.code
        return author.who_for(self.seat.member.code) + (f" ✓ {author.approved_by}" if is_own else "")

    def chapter(self, entry: Entry, trade: Trade) -> Chapter:
        chapter = partial(Chapter, kind=entry.kind, side=entry.side, quantity=abs(entry.quantity), price=entry.price)
        here, move = self.place(entry.account, entry.party), entry.move
        if entry.kind == Entry.Kind.ACCEPTANCE:
            return chapter(trade.batch.received_at, destination=here, who=self.who(trade.batch))
        if move is None:
            session = Session.objects.get(segment=entry.segment_id, business_date=entry.business_date)
            return chapter(session.closed_at, origin=here, who=str(_("System")))
        reason = move.reason if move.from_account_id in self.visible else ""
        return chapter(
            move.at,
            origin=self.place(move.from_account, move.from_party),
            destination=self.place(move.to_account, move.to_party),
            who=self.who(move),
            reason=f"✱ {reason}" if move.needs_explanation else reason,
        )


def story(trade: Trade, seat: Seat | None = None) -> list[Panel]:
    reader = _Reader(trade, seat)
    # A move has an entry at each end. Tell it once, from the origin if that is visible.
    origins = {entry.move_id for entry in reader.entries if entry.move_id and entry.quantity < 0}
    told = [entry for entry in reader.entries if entry.quantity < 0 or entry.move_id not in origins]
    parts = trade.parts.filter(account__in=reader.visible).select_related("member", "account__holder", "party")
    nowhere = _("No part of it is open in your accounts.") if seat else _("No part of it is open.")
    return [
        Panel(_("Where each part is now"), _PART_COLUMNS, parts.order_by("side", "pk"), nowhere, "parts"),
        Panel(
            _("History of the trade"), _CHAPTER_COLUMNS, [reader.chapter(entry, trade) for entry in told], name="story"
        ),
        *(panel(trade, seat) for panel in collect("story", "TRADE_PANELS")),
    ]
