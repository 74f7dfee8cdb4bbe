"""All that the intake's checks need to know, read once, so that a trade costs no query."""

from collections.abc import Iterable
from datetime import date
from functools import cache
from typing import NamedTuple

from accounts.members.models import Member, Venue
from accounts.registry.models import Account, AccountType, GroupedParty
from accounts.segments.models import SegmentCode, Window, WindowName
from accounts.segments.sessions import business_date
from core.calendar.days import Calendar
from operations.fxlimits.models import Cutoff
from operations.instruments.models import Instrument
from operations.trades.parameters import DECEVAL_LINK_IS_UP, FX_LONGEST_TERM


class KnownAccount(NamedTuple):
    id: int
    member_id: int
    clearer_id: int
    is_omnibus: bool
    purpose: str


class Destination(NamedTuple):
    account: KnownAccount
    party_id: int | None = None
    # The side named an account that could not take it.
    diverted: bool = False


class Directory:
    def __init__(self) -> None:
        self.instruments = {instrument.code: instrument for instrument in Instrument.objects.all()}
        self.venues = {venue.code: venue for venue in Venue.objects.all()}
        self.authorised = set(Venue.objects.values_list("code", "segments"))
        self.admitted = set(Member.objects.values_list("code", "segments"))
        self.member_ids = dict(Member.objects.values_list("code", "pk"))
        self.active = set(Member.objects.filter(status=Member.Status.ACTIVE).values_list("pk", flat=True))
        accepting = Window.objects.filter(name=WindowName.ACCEPTANCE, state=Window.State.OPEN)
        self.accepting = dict(accepting.values_list("session__segment", "session__business_date"))
        self.deceval_is_up = DECEVAL_LINK_IS_UP.get()
        self.calendar = Calendar()
        self.business_date = cache(business_date)
        self.is_business_day = cache(self.calendar.is_business_day)
        fx_date = self.accepting.get(SegmentCode.FX)
        self.fx_dates = self._fx_dates(fx_date) if fx_date else set()
        self.cut_off = set(Cutoff.objects.filter(date__in=self.fx_dates).values_list("date", flat=True))
        self._learned: set[str] = set()
        self._named: dict[tuple[str, str, str], Destination] = {}
        self._default: dict[tuple[str, str], Destination] = {}
        self._parties: dict[tuple[int, str], int] = {}

    def _fx_dates(self, today: date) -> set[date]:
        """T+0 to T+3 in business days in both currencies. A US holiday has no T+0."""
        later = {self.calendar.add_in_both_currencies(today, n + 1) for n in range(FX_LONGEST_TERM.get())}
        return later | ({today} if self.calendar.in_both_currencies(today) else set())

    def learn_accounts_of(self, member_codes: Iterable[str]) -> None:
        codes = (set(member_codes) & self.member_ids.keys()) - self._learned
        if not codes:
            return
        self._learned |= codes
        accounts = Account.objects.filter(member__code__in=codes, status=Account.Status.ACTIVE)
        for member, segment, code, kind, pk, member_id, clearer_id, purpose in accounts.values_list(
            "member__code", "segment", "code", "type", "pk", "member", "clearing_member", "purpose"
        ):
            found = Destination(KnownAccount(pk, member_id, clearer_id, kind == AccountType.OMNIBUS, purpose))
            self._named[member, segment, code] = found
            if kind == AccountType.DAILY or segment == SegmentCode.FX:
                self._default[member, segment] = found
        parties = GroupedParty.objects.filter(account__member__code__in=codes, status=Account.Status.ACTIVE)
        self._parties |= {(account, code): pk for account, code, pk in parties.values_list("account", "code", "pk")}

    def destination(self, member: str, instrument: Instrument, code: str | None, party: str | None) -> Destination:
        """The account named or else the daily one [1.4.2.2]. In FX, always the own account [6.4.1.2]."""
        segment = instrument.segment_id
        if not code or segment == "fx":
            return self._default[member, segment]
        named = self._named.get((member, segment, code))
        if named and (not named.account.purpose or named.account.purpose == instrument.purpose):
            if not named.account.is_omnibus and not party:
                return named
            if party_id := self._parties.get((named.account.id, party or "")):
                return Destination(named.account, party_id)
        return Destination(self._default[member, segment].account, diverted=True)
