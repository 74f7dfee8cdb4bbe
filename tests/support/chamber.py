"""A small chamber for tests, made through the real services.

M001 and M002 are general clearing members and M003 an individual one. M004 clears through M001 and M002,
and M005 through M002. In derivatives each has D0001, R0001, P0101, P0102, and the third-party accounts
T0101 and T0102 (Ana) and T0201 (Beto). In equities each has D0001, R0001, P1201, P1301 and T0101 (Ana).
"""

import io
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import count

import pytest
from django.contrib.auth.models import Group
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client
from pypdf import PdfReader
from rest_framework.test import APIClient

from accounts.access import seat_of
from accounts.members.models import Member, Venue
from accounts.members.roles import Role
from accounts.members.services import save_authority, save_member, save_venue
from accounts.registry.loads import save_account
from accounts.registry.models import Account
from accounts.segments.models import SegmentCode, Window
from accounts.tokens.models import Scope
from accounts.tokens.secrets import mint
from accounts.users.grants import set_grants
from accounts.users.models import User
from core.actors import OPERATOR, Actor
from core.calendar.days import Calendar
from core.documents import store
from core.errors import RuleError
from core.outbox.dispatch import dispatch_due
from operations.fxlimits.services import save_limit
from operations.instruments.services import save_instrument, save_price
from operations.journal.positions import positions
from operations.moves.services import submit
from operations.trades.intake import take_trades
from operations.trades.models import Trade
from portal.day.services import close_day, close_window, open_day

FIRST_DAY = date(2025, 6, 27)
PASSWORD = "a long test password"
ANA = {"holder_id_type": "CC", "holder_id": "9990001", "holder_name": "Ana Gómez"}
BETO = {"holder_id_type": "NIT", "holder_id": "999100002-9", "holder_name": "Beto S.A.S."}
MEMBERS = {
    "M001": ("general", []),
    "M002": ("general", []),
    "M003": ("individual", []),
    "M004": ("non_clearing", ["M001", "M002"]),
    "M005": ("non_clearing", ["M002"]),
}
# (code, segment, kind, multiplier, expiry)
INSTRUMENTS = [
    ("TRM", "derivatives", "future", 50_000, date(2026, 12, 16)),
    ("USDCOP", "fx", "fx_spot", 1, None),
    ("ECO", "equities", "cash", 1, None),
    ("ECO-REPO", "equities", "repo", 1, None),
    ("ECO-TTV", "equities", "loan", 1, None),
]
_serial = count(1)


@contextmanager
def refused(code, article=None):
    with pytest.raises(RuleError) as caught:
        yield caught
    assert caught.value.code == code, str(caught.value)
    assert article is None or caught.value.article == article


def pdf_upload(name="soporte.pdf"):
    return SimpleUploadedFile(name, b"%PDF-1.4\n% " + name.encode() + b"\n%%EOF\n")


def pdf_text(document):
    pages = PdfReader(io.BytesIO(store.read(document))).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def run(*arguments):
    """An operator's command. Gives what it printed."""
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out)
    return out.getvalue()


def send_mail():
    """Does the worker's part. Gives the emails that this sent."""
    before = len(mail.outbox)
    dispatch_due()
    return mail.outbox[before:]


def api_client(secret):
    return APIClient(HTTP_AUTHORIZATION=f"Bearer {secret}")


class Person:
    def __init__(self, user, member=None):
        self.user, self.member = user, member

    @property
    def seat(self):
        return seat_of(self.user, self.member)

    @cached_property
    def actor(self):
        return self.seat.actor if self.member else Actor.staff(self.user)

    @cached_property
    def client(self):
        client = Client()
        client.force_login(self.user, "allauth.account.auth_backends.AuthenticationBackend")
        return client

    @cached_property
    def api(self):
        scopes = set(Scope.values) - {Scope.VENUE, Scope.DEPOSITORY}
        return api_client(mint("test", scopes, 36_500, self.user.memberships.get(member=self.member))[1])


class Chamber:
    day = FIRST_DAY

    @classmethod
    def build(cls, first_day=FIRST_DAY):
        chamber = cls()
        for code, segments in (("BOLSA", ["derivatives", "fixed_income", "equities"]), ("SND", ["fx"])):
            save_venue(OPERATOR, {"code": code, "name": code, "segments": segments, "email": f"{code}@venue.example"})
        save_authority(OPERATOR, None, name="AMV", email="amv@authority.example", is_amv=True)
        for code in MEMBERS:
            chamber.admit(code)
            chamber.open_account(code, "P0102", "own")
            for account, holder in (("T0101", ANA), ("T0102", ANA), ("T0201", BETO)):
                chamber.open_account(code, account, **holder)
            chamber.open_account(code, "T0101", segment="equities", **ANA)
        for code, segment, kind, multiplier, expiry in INSTRUMENTS:
            chamber.list_instrument(code, segment, kind, multiplier, expiry)
        for code in ("M001", "M002", "M003"):
            chamber.set_limit(code, "USD", 5_000_000)
            chamber.set_limit(code, "COP", 20_000_000_000)
        chamber.open(first_day)
        return chamber

    # Reference data

    def admit(self, code, **columns):
        kind, clearers = MEMBERS.get(code, ("individual", []))
        record = {
            "code": code,
            "name": f"Miembro {code}",
            "nit": "999000100-3",
            "kind": kind,
            "segments": ["derivatives", "equities", "fx"],
            "clearing_members": clearers,
            "legal_representative": f"Representante {code}",
            "email": f"legal@{code.lower()}.example",
        }
        return save_member(OPERATOR, record | columns)

    def open_account(self, member, code, type="third_party", segment="derivatives", **columns):
        return save_account(OPERATOR, {"member": member, "segment": segment, "code": code, "type": type, **columns})

    def list_instrument(self, code, segment="derivatives", kind="future", multiplier=50_000, expiry=None, **columns):
        record = {"code": code, "segment": segment, "kind": kind, "multiplier": Decimal(multiplier)}
        return save_instrument(OPERATOR, record | {"last_trading_date": expiry, "expiry_date": expiry} | columns)

    def set_limit(self, clearer, currency, limit, member=None):
        record = {"clearing_member": clearer, "member": member, "currency": currency, "limit": Decimal(limit)}
        return save_limit(OPERATOR, record)

    def set_price(self, instrument, price, day=None):
        return save_price(OPERATOR, {"instrument": instrument, "date": day or self.day, "price": Decimal(price)})

    def member(self, code):
        return Member.objects.get(code=code)

    def account(self, member, code, segment="derivatives"):
        return Account.objects.get(member__code=member, segment=segment, code=code)

    # People

    def person(self, member, *roles, segments=SegmentCode.values):
        """A new user of the member. With no roles named, it has them all."""
        number = next(_serial)
        user = User.objects.create_user(f"user{number}@{member.lower()}.example", PASSWORD, name=f"Persona {number}")
        grants = [(role, segment) for role in roles or Role.values for segment in segments]
        set_grants(OPERATOR, user, self.member(member), grants)
        return Person(user, self.member(member))

    def staff(self, duty="operations"):
        number = next(_serial)
        user = User.objects.create_user(
            f"staff{number}@camara.example", PASSWORD, name=f"Staff {number}", is_staff=True
        )
        user.groups.add(Group.objects.get(name=duty))
        return Person(user)

    def venue_api(self, code="BOLSA"):
        return api_client(mint("test", [Scope.VENUE], 36_500, venue=Venue.objects.get(code=code))[1])

    # The day

    def open(self, day):
        self.day = day
        open_day(OPERATOR, day)

    def close(self, **prices):
        for instrument, price in ({"TRM": "4000"} | prices).items():
            self.set_price(instrument, price)
        close_day(OPERATOR)

    def next_day(self, **prices):
        """Closes today at these prices (TRM at 4000 unless given) and opens the next business day."""
        self.close(**prices)
        self.open(Calendar().add(self.day, 1))

    def window(self, name, segment="derivatives"):
        return Window.objects.get(session__segment=segment, session__closed_at=None, name=name)

    def close_window(self, name, segment="derivatives"):
        close_window(OPERATOR, self.window(name, segment))

    # Trades

    def ticket(self, quantity=10, price="4000", instrument="TRM", buyer="M001", seller="M002", **columns):
        """A trade's row. FX settles today and equities in two days, unless told."""
        settles = {"USDCOP": self.day, "TRM": None}.get(instrument, Calendar().add(self.day, 2))
        return {
            "venue": "SND" if instrument == "USDCOP" else "BOLSA",
            "trade_date": self.day,
            "trade_id": f"{next(_serial):06d}",
            "instrument": instrument,
            "quantity": Decimal(quantity),
            "price": Decimal(price),
            "settlement_date": settles,
            "buyer": buyer,
            "seller": seller,
            **columns,
        }

    def send(self, *tickets):
        outcomes = []
        take_trades(OPERATOR, enumerate(tickets, 1), outcomes.append)
        return outcomes

    def trade(self, *arguments, **columns):
        (outcome,) = self.send(self.ticket(*arguments, **columns))
        assert outcome.status == "accepted", outcome
        return Trade.objects.get(pk=outcome.number)

    def order(self, trade, to_account, quantity=None, side="buy", **columns):
        """A move's row. With no `from_account` it is an allocation."""
        return {
            "member": (trade.buyer if side == "buy" else trade.seller).code,
            "reference": f"R{next(_serial)}",
            "venue": trade.venue.code,
            "trade_date": trade.trade_date,
            "trade_id": trade.reference,
            "side": side,
            "to_account": to_account,
            "quantity": Decimal(quantity or trade.quantity),
            **columns,
        }

    def move(self, *arguments, actor=OPERATOR, **columns):
        (move,) = submit(actor, [(1, self.order(*arguments, **columns))]).booked
        return move

    def positions(self, member, day=None, instrument="TRM"):
        """{account code: (long, short, at risk)}"""
        rows = positions(day).filter(account__member__code=member, instrument__code=instrument)
        return {row.account.code: (row.long, row.short, row.risk_quantity) for row in rows}
