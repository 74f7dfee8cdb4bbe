"""Draws random steps, and takes each one in the model and through the real services."""

import random
from collections import Counter
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import partial

from core.actors import OPERATOR
from core.errors import RuleError
from operations.annulments.services import annul_by_key
from operations.giveups import consent, endings, sending
from operations.journal.models import Move
from operations.moves.services import submit
from operations.position_transfers import drafting, filing, review
from operations.position_transfers.checklist import checklist
from tests.operations.giveups.support import link, secret
from tests.simulation import books
from tests.simulation.model import Account, Future, Holding, Model, Refused, Trade, Unspecified, next_business_day
from tests.support.chamber import ANA, BETO, MEMBERS, pdf_upload

# M001 is also a client of the others, which opens the two routes between own and third-party accounts.
M001 = {"holder_id_type": "NIT", "holder_id": "999100003-6", "holder_name": "Miembro M001"}
HOLDERS = {holder["holder_id"]: holder for holder in (ANA, BETO, M001)}
CLEARERS = {"M004": "M001", "M005": "M002"}
# Whether the destination accepts automatically. M005 and M003 have agreed no reference.
LINKS = {
    (origin, destination): (int(origin[-1]) + int(destination[-1])) % 3 == 0
    for origin in MEMBERS
    for destination in MEMBERS
    if origin != destination and {origin, destination} != {"M003", "M005"}
}
TRM = Future("TRM", 50_000, date(2026, 12, 16), date(2026, 12, 16))
A_DAY = {"trade": 8, "allocate": 5, "transfer": 7, "give_up": 8, "answer": 9, "annul": 2, "repeat": 3}
AFTER_HOURS = {"trade": 1, "transfer": 1, "give_up": 1, "answer": 1, "annul": 1, "repeat": 1}


class Simulation:
    def __init__(self, chamber, seed):
        self.chamber, self.random = chamber, random.Random(seed)
        self.model = Model(chamber.day, CLEARERS, LINKS)
        self.actors = {member: chamber.person(member).actor for member in MEMBERS}
        self.futures, self.requests, self.sent = [TRM], [], []
        self.seen, self.serial = Counter(), 0
        chamber.admit("M001", nit=M001["holder_id"])
        for member in MEMBERS:
            own = M001["holder_id"] if member == "M001" else member
            self.model.accounts += [
                *(Account(member, code, type) for code, type in (("D0001", "daily"), ("R0001", "residual"))),
                *(Account(member, code, "own", own) for code in ("P0101", "P0102")),
                *(Account(member, code, "third_party", ANA["holder_id"]) for code in ("T0101", "T0102")),
                Account(member, "T0201", "third_party", BETO["holder_id"]),
            ]
            if member != "M001":
                self._open_account(member, M001["holder_id"])
        for pair, is_automatic in LINKS.items():
            link(*pair, auto_accept=is_automatic)

    def live_a_day(self):
        self._list_futures()
        self._play({"trade": 3})
        self._play(A_DAY)
        transfer = self._request_position_transfer()
        if self.random.random() < 0.3:
            self._set_status("suspended")
            self._play({"trade": 2, "transfer": 1, "give_up": 2, "answer": 2})
            self._set_status("active")
        self.seen["lapsed"] += len(self.model.pending)
        self.model.close_management()
        self.chamber.close_window("management")
        self._play(AFTER_HOURS)
        self._close()
        self.model.open()
        self.chamber.open(self.model.day)
        if transfer:
            self._follow_position_transfer(*transfer)
        books.compare_holdings(self.model)

    def _play(self, counts):
        steps = list(Counter(counts).elements())
        self.random.shuffle(steps)
        for step in steps:
            with suppress(Unspecified):
                getattr(self, step)()
            books.compare_positions(self.model)

    def _both(self, predict, act):
        """Gives what the model and the product returned, or nothing if both refused."""
        try:
            expected = predict()
        except Refused as refused:
            reasons = refused.args
        else:
            return expected, act()
        try:
            act()
        except RuleError as error:
            code = error.code
        else:
            code = None
        assert code in reasons, f"on {self.model.day}, {predict}"
        self.seen[code] += 1
        return None

    # Steps

    def trade(self):
        future = self.random.choice(self.futures)
        trade = Trade(self._reference(), self.model.day, future, self.random.randint(1, 30), self._price())
        buyer, seller = map(self._named_account, self.random.sample(list(MEMBERS), 2))
        ticket = self.chamber.ticket(trade.quantity, trade.price, future.code, buyer.member, seller.member)
        ticket |= {"trade_id": trade.id, "settlement_date": None}
        ticket |= {"buyer_account": buyer.code, "seller_account": seller.code}
        if self._both(partial(self.model.take_trade, trade, buyer, seller), partial(self._send_trade, ticket)):
            self.sent.append((self._send_trade, ticket, "conflicting_duplicate"))
            self.seen["trade"] += 1

    def allocate(self):
        self._move(self._holding(lambda account: account.type == "daily"))

    def transfer(self):
        self._move(self._holding(lambda account: account.type != "daily"))

    def _move(self, holding):
        target = self._account(lambda account: account.member == holding.account.member)
        order = self._order(holding, target) | {"reason": "Error de registro" if self._usually() else ""}
        predict = partial(self.model.move, holding, target, int(order["quantity"]), order["reason"])
        if done := self._both(predict, partial(self._submit, submit, order)):
            expected, submission = done
            assert [(move.kind, move.needs_explanation) for move in submission.booked] == [expected]
            self.sent.append((partial(self._submit, submit), order, "reference_reused"))
            self.seen[expected[0]] += 1

    def give_up(self):
        holding = self._holding(lambda account: account.holder in HOLDERS or not self._usually())
        source, is_careful = holding.account, self._usually() and holding.account.holder in HOLDERS
        target = self._account(
            lambda each: each.member != source.member and (each.holder == source.holder or not is_careful)
        )
        order = self._order(holding, target)
        order |= {"to_member": target.member, "link_reference": secret(source.member, target.member)}
        predict = partial(self.model.give_up, holding, target, int(order["quantity"]))
        if done := self._both(predict, partial(self._submit, sending.submit, order)):
            request, (give_up,) = done[0], done[1].sent
            self.requests.append((request, give_up))
            self.sent.append((partial(self._submit, sending.submit), order, "reference_reused"))
            self._note_execution(request, give_up)

    def answer(self):
        pending = [pair for pair in self.requests if pair[0] in self.model.pending]
        if not (choices := pending if pending and self._usually() else self.requests[-5:]):
            return
        request, give_up = self.random.choice(choices)
        origin, destination = request.holding.account.member, request.target.member
        member = self.random.choice([destination, CLEARERS.get(destination, destination)])
        if self._usually():
            service = consent.accept if member == destination else consent.consent
            if self._both(partial(self.model.accept, request, member), partial(service, self.actors[member], give_up)):
                self._note_execution(request, give_up)
            return
        withdraw = partial(endings.withdraw, self.actors[origin], give_up)
        refuse = partial(endings.refuse, self.actors[member], give_up, "Sin cupo")
        if self._both(partial(self.model.drop, request), self.random.choice([withdraw, refuse])):
            self.seen["dropped"] += 1

    def annul(self):
        claimed = [request.holding.trade for request in self.model.pending]
        trade = self.random.choice(self.model.trades[-12:] + claimed * 3)
        if done := self._both(partial(self.model.annul, trade), partial(annul_by_key, OPERATOR, _key(trade))):
            assert done[0] == done[1]
            self.seen["X"] += done[0] == "applied"

    def repeat(self):
        """Anything sent before, on any day. The comparison that follows each step shows that nothing moved."""
        send, record, conflict = self.random.choice(self.sent)
        send(record)
        self.seen["repeat"] += 1

        def predict():
            raise Refused(conflict)

        self._both(predict, partial(send, record | {"quantity": record["quantity"] + 1}))

    def _request_position_transfer(self):
        holding = self._holding(lambda account: account.type == "third_party")
        origin, keeps_holder = holding.account, len(self.model.days) % 2
        if origin.type != "third_party" or origin in self.model.closed:
            return None
        holders = [origin.holder] if keeps_holder else [each for each in HOLDERS if each != origin.holder]
        elsewhere = [each for each in self.model.accounts if each.member != origin.member and each.code[0] == "T"]
        named = {}
        for holder in holders:
            fitting = [each for each in elsewhere if each.holder == holder and each not in self.model.closed]
            others = [each for each in elsewhere if each not in named]
            choices = [each for each in fitting if each in others] if self.random.random() < 0.9 else []
            named[self.random.choice(choices or others)] = holder
        shares = {account: self.random.randint(1, 4) for account in named}
        transfer = self._file("change_of_member" if keeps_holder else "inheritance", origin, named, shares)
        if self._both(partial(self.model.verify_position_transfer, named), partial(review.accept, OPERATOR, transfer)):
            return transfer, origin, shares
        review.refuse(OPERATOR, transfer, "No coincide")
        return None

    def _file(self, cause, origin, named, shares):
        actor, member = self.actors[origin.member], self.chamber.member(origin.member)
        terms = {"segments": ["derivatives"], "account": origin.code, **HOLDERS[origin.holder]}
        transfer = drafting.start(actor, member, cause=cause, reason="Lo pide el titular", **terms)
        for account, holder in named.items():
            place = {"member": account.member, "account": account.code, "share": shares[account]}
            drafting.add_destination(actor, transfer, **terms | place | HOLDERS[holder])
        for item in checklist(transfer):
            drafting.attach(actor, transfer, item.purpose, pdf_upload())
        filing.file(actor, transfer)
        if cause == "change_of_member":
            filing.sign(actor, transfer)
        return transfer

    def _follow_position_transfer(self, transfer, origin, shares):
        transfer.refresh_from_db()
        assert transfer.state == "booked", transfer.failure
        trades = {trade.id: trade for trade in self.model.trades}
        heirs = {(account.member, account.code): account for account in shares}
        moves = Move.objects.filter(kind="Z", business_date=self.model.day).values_list(
            "trade__reference", "side", "to_account__member__code", "to_account__code", "quantity"
        )
        parts = {Holding(trades[id], side, heirs[member, code]): int(n) for id, side, member, code, n in moves}
        self.model.transfer_position(origin, shares, parts)
        self.seen["Z" if len(shares) == 1 else "Z to heirs"] += bool(parts)
        self._open_account(origin.member, origin.holder)

    def _close(self):
        prices = {future: self._price() for future in self.futures}
        amounts = self.model.close(prices)
        self.chamber.close(**{"TRM": 1} | {future.code: price for future, price in prices.items()})
        books.compare_close(self.model, amounts)
        self.seen["settled"] += any(amounts.values())
        self.seen["expired"] = len(self.model.ended)

    # What the steps draw

    def _usually(self):
        return self.random.random() < 0.85

    def _price(self):
        return Decimal(self.random.randint(390_000, 410_000)) / 100

    def _reference(self):
        self.serial += 1
        return f"S{self.serial}"

    def _account(self, fits):
        return self.random.choice([account for account in self.model.accounts if fits(account)])

    def _named_account(self, member):
        """Half name none, or one that does not exist."""
        if self.random.random() < 0.5:
            return Account(member, "" if self._usually() else "NOTIT", "unknown")
        return self._account(lambda account: account.member == member and account.holder)

    def _holding(self, fits):
        """Now and then, one that has already left its account."""
        candidates = self.model.open_holdings() if self.random.random() < 0.95 else list(self.model.lots)
        return self.random.choice([each for each in candidates if fits(each.account)] or list(self.model.lots))

    def _order(self, holding, target):
        held = max(self.model.held(holding), 1)
        quantity = self.random.choice([held, self.random.randint(1, held)]) if self._usually() else held + 1
        return _key(holding.trade) | {
            "member": holding.account.member,
            "reference": self._reference(),
            "side": holding.side,
            "from_account": holding.account.code,
            "to_account": target.code,
            "quantity": Decimal(quantity),
        }

    # The product's side

    def _submit(self, service, order):
        return service(self.actors[order["member"]], [(1, order)])

    def _send_trade(self, ticket):
        (outcome,) = self.chamber.send(ticket)
        if outcome.status == "rejected":
            raise RuleError(outcome.cause, "")

    def _note_execution(self, request, give_up):
        give_up.refresh_from_db()
        assert give_up.state == ("pending" if request.awaited else "executed")
        self.seen["G"] += not request.awaited

    def _open_account(self, member, holder):
        account = Account(member, f"T{1000 + len(self.model.accounts)}", "third_party", holder)
        self.chamber.open_account(member, account.code, **HOLDERS[holder])
        self.model.accounts.append(account)

    def _set_status(self, status):
        self.chamber.admit("M003", status=status)
        self.model.suspended = {"M003"} if status == "suspended" else set()

    def _list_futures(self):
        """There is always one about to expire, a day after its last trading day."""
        self.futures = [future for future in self.futures if future.expiry >= self.model.day]
        if set(self.futures) <= {TRM}:
            last = next_business_day(next_business_day(self.model.day))
            future = Future(f"F{last:%y%m%d}", 2_500, last, next_business_day(last))
            self.chamber.list_instrument(future.code, multiplier=2_500, expiry=future.expiry, last_trading_date=last)
            self.futures.append(future)


def _key(trade):
    return {"venue": "BOLSA", "trade_date": trade.day, "trade_id": trade.id}
