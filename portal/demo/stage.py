"""What a scene of the demo has to hand. Scenes act only through the real services."""

import io
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from random import Random
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, ImageDraw

from accounts.access import find_member
from accounts.members.models import Member
from accounts.segments.models import SegmentCode
from accounts.users.models import User
from core.actors import Actor, ActorKind, Channel
from core.calendar.days import Calendar
from core.errors import RuleError
from operations.trades.columns import REQUIRED
from operations.trades.intake import Outcome, take_trades
from operations.trades.models import Trade
from portal.demo.cast import FIRMS, INSTRUMENTS

VENUES = {"USDCOP": "SNDFX"}


@dataclass
class Stage:
    # The business days of the story. The last is today's session, which stays open.
    days: list[date]
    day: date
    random: Random = field(default_factory=lambda: Random(7))
    prices: dict[str, Decimal] = field(default_factory=lambda: {row[0]: Decimal(row[4]) for row in INSTRUMENTS})
    # For a scene to leave something for a later one.
    notes: dict[str, Any] = field(default_factory=dict)
    sent: int = 0

    @property
    def days_ago(self) -> int:
        """In business days. Zero is today."""
        return len(self.days) - 1 - self.days.index(self.day)

    @property
    def segments(self) -> list[str]:
        """Those in session. Only derivatives go all the way back, which keeps the demo quick to make."""
        return SegmentCode.values if self.days_ago <= 7 else [SegmentCode.DERIVATIVES]

    def member(self, code: str) -> Member:
        return find_member(code)

    def person(self, code: str, post: str = "operador") -> Actor:
        slug = next(firm.slug for firm in FIRMS if firm.code == code)
        user = User.objects.get(email=f"{post}@{slug}.example")
        return Actor(ActorKind.MEMBER, user.signature, Channel.PORTAL, user.pk, code)

    def staff(self, post: str = "operaciones") -> Actor:
        return Actor.staff(User.objects.get(email=f"{post}@camara.example"))

    def ticket(self, instrument: str, buyer: str, seller: str, quantity: int, **columns: Any) -> dict[str, Any]:
        """A trade's row, near the day's price."""
        self.sent += 1
        price = self.prices[instrument] * (1 + Decimal(self.random.randint(-20, 20)) / 10_000)
        return dict.fromkeys(column.name for column in REQUIRED) | {
            "venue": VENUES.get(instrument, "BOLSA"),
            "trade_date": self.day,
            "trade_id": f"{self.sent:06d}",
            "instrument": instrument,
            "quantity": Decimal(quantity),
            "price": price.quantize(Decimal("0.01")),
            "buyer": buyer,
            "seller": seller,
            **columns,
        }

    def send(self, tickets: list[dict[str, Any]]) -> list[Outcome]:
        outcomes: list[Outcome] = []
        for venue in sorted({ticket["venue"] for ticket in tickets}):
            own = [ticket for ticket in tickets if ticket["venue"] == venue]
            take_trades(Actor.venue(venue), enumerate(own, 1), outcomes.append)
        return outcomes

    def trade(self, instrument: str, buyer: str, seller: str, quantity: int, **columns: Any) -> Trade:
        (outcome,) = self.send([self.ticket(instrument, buyer, seller, quantity, **columns)])
        if outcome.number is None:
            raise RuleError(outcome.cause, f"The demo's trade was not accepted: {outcome}")
        return Trade.objects.get(pk=outcome.number)

    def in_business_days(self, count: int) -> date:
        return Calendar().add(self.day, count)

    def scan(self, title: str) -> SimpleUploadedFile:
        """A stand-in for a scanned document."""
        image, content = Image.new("L", (620, 300), 255), io.BytesIO()
        ImageDraw.Draw(image).text((40, 60), f"{title}\n\nDocumento ficticio", fill=0, font_size=24)
        image.save(content, "PNG")
        return SimpleUploadedFile(f"{title}.png", content.getvalue())


@dataclass(frozen=True)
class Scene:
    """Listed as `SCENES` in a module of `portal/demo/scenes`.

    It plays at `hour` on the days in `days_ago`, or on every day. Sessions open at 8 and close at 18.
    Hour 0 is for setting up, once, before the first day. Today stops before the close.
    """

    play: Callable[[Stage], object]
    hour: int = 11
    days_ago: tuple[int, ...] | None = None
