"""The rules of the derivatives segment, written a second time. It imports nothing of the product.

Each step either changes the books, or raises `Refused` with every rule that it breaks.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

import holidays

SIGN = {"buy": 1, "sell": -1}
CLOSURES = holidays.financial_holidays("XBOG")


class Refused(Exception):
    """Its arguments are the codes with which the product may answer."""


class Unspecified(Exception):
    """The rules do not say which part goes first out of a holding that has two prices."""


class Account(NamedTuple):
    member: str
    code: str
    type: str
    # A document number. An own account's is its member's.
    holder: str = ""


class Future(NamedTuple):
    code: str
    multiplier: int
    last_trading_day: date
    expiry: date


class Trade(NamedTuple):
    id: str
    day: date
    future: Future
    quantity: int
    price: Decimal


class Holding(NamedTuple):
    trade: Trade
    side: str
    account: Account


@dataclass(eq=False)
class Request:
    holding: Holding
    target: Account
    quantity: int
    awaited: set[str] = field(default_factory=set)


def next_business_day(day):
    day += timedelta(1)
    return next_business_day(day) if day.weekday() > 4 or day in CLOSURES else day


def refuse_if(**broken):
    if codes := [code for code, is_broken in broken.items() if is_broken]:
        raise Refused(*codes)


def must_be_explained(source, target):
    if source.type in ("daily", "residual"):
        return target.type == "own"
    return (source.type, source.holder) != (target.type, target.holder)


class Model:
    def __init__(self, day, clearers, links):
        """`clearers` has the non-clearing members. `links` says, by pair, whether acceptance is automatic."""
        self.days, self.clearers, self.links = [day], clearers, links
        self.accounts, self.closed, self.suspended = [], set(), set()
        # {holding: {price: quantity}}. One that was emptied stays, so that steps can still name it.
        self.lots = {}
        self.trades, self.ended, self.annulled = [], set(), set()
        self.pending, self.fees = [], Counter()
        self.is_managing = True
        self.prices, self.carried, self.entries = {}, {}, []

    @property
    def day(self):
        return self.days[-1]

    def held(self, holding):
        return self.lots.get(holding, Counter()).total()

    def free(self, holding):
        return self.held(holding) - sum(each.quantity for each in self.pending if each.holding == holding)

    def open_holdings(self):
        return [holding for holding, lots in self.lots.items() if lots]

    def sides(self):
        """{(account, future): {side: quantity}}"""
        totals = defaultdict(Counter)
        for holding in self.open_holdings():
            totals[holding.account, holding.trade.future][holding.side] += self.held(holding)
        return totals

    def positions(self):
        """{(member, account, future): (long, short, at risk)}"""
        found = {}
        for (account, future), sides in self.sides().items():
            net = sides["buy"] - sides["sell"]
            if at_risk := max(sides.values()) if account.type == "daily" else abs(net):
                found[account.member, account.code, future.code] = (max(net, 0), max(-net, 0), at_risk)
        return found

    def account_of(self, member, type):
        return next(each for each in self.accounts if (each.member, each.type) == (member, type))

    # Steps

    def take_trade(self, trade, buyer, seller):
        refuse_if(
            member_not_active=self.suspended & {buyer.member, seller.member},
            instrument_expired=self.day > trade.future.last_trading_day,
        )
        self.trades.append(trade)
        for side, named in (("buy", buyer), ("sell", seller)):
            is_usable = named in self.accounts and named not in self.closed
            account = named if is_usable else self.account_of(named.member, "daily")
            self._put(Holding(trade, side, account), trade.price, trade.quantity)

    def move(self, holding, target, quantity, reason):
        """D or T. Gives its letter, and whether it must be explained."""
        source = holding.account
        explain = must_be_explained(source, target)
        refuse_if(
            window_closed=not self.is_managing,
            same_account=source == target,
            route_closed={source.type, target.type} <= {"daily", "residual"},
            account_closed=target in self.closed,
            reason_required=explain and not reason,
            quantity_not_available=quantity > self.free(holding),
        )
        self._shift(holding, target, quantity)
        return "D" if source.type == "daily" else "T", explain

    def give_up(self, holding, target, quantity):
        source, trade = holding.account, holding.trade
        pair = (source.member, target.member)
        refuse_if(
            window_closed=not self.is_managing,
            unknown_link=pair not in self.links,
            not_a_give_up_account=not source.holder,
            no_route=source.holder != target.holder or target in self.closed,
            destination_unavailable=target.member in self.suspended,
            past_last_trading_day=self.day > trade.future.last_trading_day,
            too_old=(self.day - trade.day).days > 99,
            quantity_not_available=quantity > self.free(holding),
        )
        awaited = {target.member, self.clearers.get(target.member, target.member)}
        request = Request(holding, target, quantity, awaited - {target.member} if self.links[pair] else awaited)
        if request.awaited:
            self.pending.append(request)
        else:
            self._execute(request)
        return request

    def accept(self, request, member):
        refuse_if(wrong_state=request not in self.pending)
        refuse_if(
            already_accepted=member not in request.awaited,
            destination_unavailable=request.target.member in self.suspended,
        )
        if request.awaited == {member}:
            self._execute(request)
            self.pending.remove(request)
        request.awaited.remove(member)

    def drop(self, request):
        refuse_if(wrong_state=request not in self.pending)
        self.pending.remove(request)

    def annul(self, trade):
        if trade in self.annulled:
            return "repeated"
        refuse_if(too_late=trade.day != self.day)
        self.pending = [each for each in self.pending if each.holding.trade != trade]
        for holding in self.open_holdings():
            if holding.trade == trade:
                self._put(holding, trade.price, -self.held(holding))
        self.annulled.add(trade)
        return "applied"

    def verify_position_transfer(self, named_holders):
        refuse_if(
            other_document=any(account.holder != holder for account, holder in named_holders.items()),
            account_closed=self.closed & set(named_holders),
        )

    def transfer_position(self, origin, shares, parts):
        """The rules leave open which trades make up an heir's share, so `parts` says: {holding: quantity}."""
        before = self.sides()
        for holding in self.open_holdings():
            if holding.account == origin:
                price, quantity = self.prices[holding.trade.future], self.held(holding)
                self._enter(holding, price, -quantity)
                self.lots[holding].clear()
                for heir in shares:
                    if part := parts.get(holding._replace(account=heir)):
                        self._put(holding._replace(account=heir), price, part)
                        quantity -= part
                assert quantity == 0, f"Z did not move exactly what {holding} had"
        after = self.sides()
        for future in [future for account, future in before if account == origin]:
            for heir, share in shares.items():
                due = Decimal(_net(before[origin, future]) * share) / sum(shares.values())
                assert abs(_net(after[heir, future]) - _net(before[heir, future]) - due) < 1
        self.closed.add(origin)
        self.fees["position_transfer", origin.member] += 1

    def close_management(self):
        self.is_managing, self.pending = False, []
        for holding in self.open_holdings():
            if holding.account.type == "daily":
                self._shift(holding, self.account_of(holding.account.member, "residual"), self.held(holding))

    def close(self, prices):
        """Gives what each account receives."""
        self.close_management()
        amounts = defaultdict(Decimal)
        for (account, future), net in self.carried.items():
            amounts[account] += future.multiplier * net * (prices[future] - self.prices[future])
        for account, future, signed, price in self.entries:
            amounts[account] += future.multiplier * signed * (prices[future] - price)
        for holding in self.open_holdings():
            if holding.trade.future.expiry == self.day:
                self.lots[holding].clear()
                self.ended.add(holding.trade)
        self.carried = {key: _net(sides) for key, sides in self.sides().items()}
        self.prices, self.entries = prices, []
        return amounts

    def open(self):
        self.days.append(next_business_day(self.day))
        self.is_managing = True

    # The books

    def _execute(self, request):
        self._shift(request.holding, request.target, request.quantity)
        if request.holding.trade.day not in self.days[-2:]:
            self.fees["late_give_up", request.target.member] += 1

    def _shift(self, holding, target, quantity):
        lots = dict(self.lots[holding])
        if len(lots) > 1 and quantity < self.held(holding):
            raise Unspecified
        for price, held in lots.items():
            self._put(holding, price, -min(held, quantity))
            self._put(holding._replace(account=target), price, min(held, quantity))

    def _put(self, holding, price, quantity):
        lots = self.lots.get(holding, Counter())
        lots[price] += quantity
        self.lots[holding] = +lots
        self._enter(holding, price, quantity)

    def _enter(self, holding, price, quantity):
        self.entries.append((holding.account, holding.trade.future, SIGN[holding.side] * quantity, price))


def _net(sides):
    return sides["buy"] - sides["sell"]
