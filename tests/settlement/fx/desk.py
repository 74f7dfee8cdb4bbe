"""Two members of staff who settle FX, and the day that most tests start from."""

from decimal import Decimal
from itertools import count

from accounts.approvals import services as four_eyes
from core.actors import OPERATOR
from settlement.fx import cash, delays, payins, payouts, publishing, reversals
from settlement.fx.details import save_details
from settlement.fx.models import FxObligation, PayIn

_serial = count(1)


class Desk:
    def __init__(self, chamber):
        self.chamber = chamber
        self.maker, self.checker = chamber.staff(), chamber.staff()
        self.actor, self.day = self.maker.actor, chamber.day
        for number, code in enumerate([None, "M001", "M002", "M003"]):
            accounts = {"cud_account": f"620{number}", "usd_account": f"990{number}", "bank_bic": f"BNK{number}US33"}
            self.keep_details(code, bic=f"FRM{number}COBB", **accounts)

    def keep_details(self, member, **details):
        return save_details(OPERATOR, {"owner": "member" if member else "chamber", "member": member, **details})

    def trade(self, buyer, seller, dollars, rate="4000", **columns):
        return self.chamber.trade(dollars, rate, "USDCOP", buyer, seller, **columns)

    def usual_trades(self):
        """M001 pays COP 4,000,000 for USD 1,000, and M003 COP 2,005,000 for USD 500. M002 sells to both."""
        self.trade("M001", "M002", 1000)
        self.trade("M003", "M002", 500, "4010")

    def publish(self):
        return publishing.publish(self.actor, self.day)

    def obligation(self, member):
        return FxObligation.objects.get(settlement_date=self.day, clearing_member__code=member)

    def states(self):
        return [obligation.state for obligation in publishing.obligations_on(self.day)]

    def payment(self, member, currency, amount, **columns):
        return {
            "reference": f"FX{self.day:%Y%m%d}-{member}",
            "currency": currency,
            "amount": Decimal(amount),
            "value_date": self.chamber.day,
            "bank_reference": f"B{next(_serial)}",
            **columns,
        }

    def approve(self, approval):
        four_eyes.approve(self.checker.actor, approval)

    def pay(self, *terms, **columns):
        self.approve(payins.record_pay_in(self.actor, **self.payment(*terms, **columns)))
        return PayIn.objects.latest("pk")

    def pay_all_owed(self, *members):
        for member in members:
            for currency, amount in self.obligation(member).debts.items():
                self.pay(member, currency, amount)

    def pay_out(self):
        paid = payouts.pay_out(self.actor, self.day).paid
        return {(each.obligation.clearing_member.code, each.currency): each.amount for each in paid}

    def cover(self, member, source, currency, amount, provider="Banco Proveedor"):
        self.approve(delays.cover(self.actor, self.obligation(member), source, currency, Decimal(amount), provider))

    def payment_booked(self, member, kind):
        return self.obligation(member).movements.filter(kind=kind).latest("pk")

    def reverse(self, member, kind):
        self.approve(reversals.reverse(self.actor, self.payment_booked(member, kind), "Typed from the wrong line"))

    def held(self):
        """(pesos, dollars)"""
        held = cash.holdings([self.day])
        return held[self.day, "COP"], held[self.day, "USD"]
