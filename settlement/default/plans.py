"""Who would take over a defaulter's own-account positions, and why. Nothing here writes. [1.7.2.7, 1.7.2.8]"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import F
from django.utils.translation import gettext as _

from accounts.members.models import Member
from accounts.registry.models import Account, AccountType
from accounts.segments.models import Segment, SegmentCode
from accounts.segments.sessions import latest_session, previous_session
from core import clock
from core.calendar.days import DAY, Calendar, month_end, previous_month
from core.errors import RuleError
from core.money import AMOUNT_PLACES, to_units
from operations.annulments.models import Annulment
from operations.instruments.models import Instrument, InstrumentKind
from operations.instruments.services import prices_on
from operations.journal.models import Entry, EntryKind, Position
from settlement.default.models import ARTICLES, MemberDefault, Method, TechnicalEquity
from settlement.default.shares import pro_rata, up_to_caps

MONTHS_OF_TRADING = 6
# Assumed: these register an accepted trade in an account, while Z and C bring a position.
_REGISTERING = [EntryKind.ACCEPTANCE, EntryKind.ALLOCATION, EntryKind.TRANSFER, EntryKind.GIVE_UP]
# Assumed. They have two legs, each at a price of its own, and no article says what one settlement price makes of that.
NOT_MOVED = (InstrumentKind.REPO, InstrumentKind.LOAN)


@dataclass
class Share:
    member: Member
    # Why it takes no part. Empty for one that does.
    left_out: str = ""
    # Its opposite position, or its technical equity.
    basis: Decimal | None = None
    # Positive buys.
    quantity: int = 0
    # The own accounts that can take it, in order, and the most that each can.
    rooms: list[tuple[Account, int]] = field(default_factory=list)


@dataclass(frozen=True)
class InstrumentPlan:
    instrument: Instrument
    # The defaulter's net in each own account. Positive is long.
    held: dict[Account, int]
    # The previous session's, if there is one.
    price: Decimal | None
    shares: list[Share]

    @property
    def position(self) -> int:
        return sum(self.held.values())

    @property
    def taken(self) -> list[Share]:
        return [share for share in self.shares if share.quantity]

    @property
    def unplaced(self) -> int:
        return self.position - sum(share.quantity for share in self.shares)


def live_defaults() -> dict[int, MemberDefault]:
    """By member id."""
    return {each.member_id: each for each in MemberDefault.objects.filter(state=MemberDefault.State.DECLARED)}


def require_clearing(member: Member) -> None:
    if not member.is_clearing:
        message = _("%(code)s is a non-clearing member. These procedures are for a clearing member's default.")
        raise RuleError("not_clearing", message % {"code": member.code}, article="1.7.2.8", field="member")


def months_before(day: date, months: int) -> date:
    month = day
    for _step in range(months):
        month = previous_month(month)
    return month.replace(day=min(day.day, month_end(month).day))


class Planner:
    """Reads a segment once, for either method. `unmet` says who is behind with the chamber, and why."""

    def __init__(self, defaulter: Member, segment: Segment, unmet: Mapping[int, str]) -> None:
        require_clearing(defaulter)
        if segment.code == SegmentCode.FX:
            message = _("FX trades never move between members. A failure to pay is handled as a delay.")
            raise RuleError("not_in_fx", message, article="6.4.1.2", field="segment")
        self.defaulter, self.segment, self.unmet = defaulter, segment, unmet
        self.defaults = live_defaults()
        self.today, self.price_date = self._dates()
        declared = self.defaults.get(defaulter.pk)
        # The six months end the day before the default. With none declared, every trade so far comes before it.
        self.trading_days = (
            months_before(declared.date if declared else self.today, MONTHS_OF_TRADING),
            declared.date - DAY if declared else self.today,
        )
        self.members = list(segment.members.exclude(pk=defaulter.pk).order_by("code"))
        own = Account.objects.filter(segment=segment, type=AccountType.OWN)
        self.accounts = {account.pk: account for account in own.select_related("member").order_by("code")}
        self.nets: dict[tuple[int, int], dict[Account, int]] = defaultdict(dict)
        for position in Position.objects.filter(account__in=own).exclude(bought=F("sold")).order_by("account__code"):
            account = self.accounts[position.account_id]
            self.nets[account.member_id, position.instrument_id][account] = int(position.net)

    def _dates(self) -> tuple[date, date]:
        """That of the procedure, and that of the session before it."""
        session, calendar = latest_session(self.segment.code), Calendar()
        if session and not session.is_open:
            return calendar.add(session.business_date, 1), session.business_date
        today = session.business_date if session else clock.today()
        previous = previous_session(session) if session else None
        return today, previous.business_date if previous else calendar.add(today, -1)

    def plan(self, method: str) -> list[InstrumentPlan]:
        if method not in Method.values:
            raise RuleError("unknown_method", _("The method is “opposite” or “equity”."), field="method")
        if method == Method.EQUITY and not self.segment.closes_out_by_equity:
            message = _("The chamber has not designated this segment for close-out by technical equity.")
            raise RuleError("segment_not_designated", message, article=ARTICLES[method], field="method")
        held, prices = self._held, prices_on(self.price_date)
        return [
            InstrumentPlan(each, held[each.pk], prices.get(each.pk), self._shares(method, each, held[each.pk]))
            for each in Instrument.objects.filter(pk__in=held).exclude(kind__in=NOT_MOVED).order_by("code")
        ]

    def not_moved(self) -> str:
        """Why the defaulter's repos and loans stay with it. Empty if it has none."""
        instruments = Instrument.objects.filter(pk__in=self._held, kind__in=NOT_MOVED).order_by("code")
        message = _(
            "Repos and securities loans are not closed out here, as one price cannot value their two legs. "
            "These stay with the member until Deceval settles them: %(codes)s."
        )
        return message % {"codes": ", ".join(each.code for each in instruments)} if instruments else ""

    @cached_property
    def _held(self) -> dict[int, dict[Account, int]]:
        """The defaulter's, by instrument."""
        return {
            instrument: nets
            for (member, instrument), nets in self.nets.items()
            if member == self.defaulter.pk and sum(nets.values()) != 0
        }

    def _shares(self, method: str, instrument: Instrument, held: dict[Account, int]) -> list[Share]:
        position = sum(held.values())
        sign = 1 if position > 0 else -1
        judge = self._by_opposite if method == Method.OPPOSITE else self._by_equity
        shares = [
            Share(member, cause) if (cause := self._barred(member)) else judge(member, instrument, position)
            for member in self.members
        ]
        bases = {share.member.code: share.basis for share in shares if share.basis}
        if method == Method.OPPOSITE:
            sizes = up_to_caps(abs(position), {code: int(basis) for code, basis in bases.items()})
        else:
            sizes = pro_rata(abs(position), {code: to_units(basis, AMOUNT_PLACES) for code, basis in bases.items()})
        for share in shares:
            share.quantity = sign * sizes.get(share.member.code, 0)
        return shares

    def _barred(self, member: Member) -> str:
        """Only clearing members that have met all their obligations take a share."""
        if not member.is_clearing:
            return _("Not a clearing member")
        if member.pk in self.defaults:
            return _("In default")
        if not member.is_active:
            return _("Member not active")
        return self.unmet.get(member.pk, "")

    def _by_opposite(self, member: Member, instrument: Instrument, position: int) -> Share:
        nets = self.nets.get((member.pk, instrument.pk), {})
        if (net := sum(nets.values())) * position >= 0:
            return Share(member, _("No opposite position in its own accounts"))
        rooms = [(account, abs(each)) for account, each in nets.items() if each * position < 0]
        return Share(member, basis=Decimal(abs(net)), rooms=sorted(rooms, key=lambda room: -room[1]))

    def _by_equity(self, member: Member, instrument: Instrument, position: int) -> Share:
        own = [account for account in self.accounts.values() if account.member_id == member.pk]
        traded = next((account for account in own if self._has_traded(account, instrument)), None)
        if traded is None:
            return Share(member, _("No own-account trade in it in the six months before"))
        if not (equity := self._equities.get(member.pk)):
            return Share(member, _("No technical equity on record"))
        usable = [each for each in (traded, *own) if each.is_active and each.purpose in ("", instrument.purpose)]
        if not usable:
            return Share(member, _("No active own account"))
        return Share(member, basis=equity, rooms=[(usable[0], abs(position))])

    def _has_traded(self, account: Account, instrument: Instrument) -> bool:
        """Assumed: the asset is the instrument."""
        entries = Entry.objects.filter(
            member=account.member_id,
            kind__in=_REGISTERING,
            business_date__range=self.trading_days,
            account=account,
            instrument=instrument,
            quantity__gt=0,
        )
        return entries.exclude(trade__in=Annulment.objects.values("trade")).exists()

    @cached_property
    def _equities(self) -> dict[int, Decimal]:
        """Each member's latest."""
        published = TechnicalEquity.objects.filter(date__lte=self.today).order_by("date")
        return dict(published.values_list("member", "amount"))
