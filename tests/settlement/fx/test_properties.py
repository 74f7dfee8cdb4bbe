"""Random trades and orders of payment, against a model that knows only the articles."""

from collections import Counter
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal

from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from core.errors import RuleError
from core.transactions import rehearsal
from settlement.fx import delays, payouts
from settlement.fx.checks import CHECKS
from settlement.fx.models import CashMovement

CLEARER = {"M001": "M001", "M002": "M002", "M003": "M003", "M004": "M001", "M005": "M002"}
CURRENCIES = ("COP", "USD")
OFF_BY = {"pay": 0, "pay short": Decimal("-0.01"), "pay too much": Decimal("0.01")}
STEPS = [*OFF_BY, "pay", "cover", "release", "pay out", "repay", "reverse pay_in", "reverse pay_out"]
# Random orders seldom get this far: both are paid, and then each payment is undone, too early and in its turn.
UNDOING = [
    *[("pay", 0), ("pay", 1), ("pay out", 0), ("reverse pay_in", 0), ("reverse pay_out", 0), ("reverse pay_in", 0)],
    *[("reverse pay_out", 1), ("reverse pay_out", 1), ("reverse pay_in", 0), ("pay out", 0)],
]

trades = st.lists(
    st.tuples(
        st.permutations(list(CLEARER)),
        st.decimals("0.01", "500000", places=2),
        st.decimals("3000", "5000", places=6),
    ),
    min_size=1,
    max_size=7,
)
steps = st.lists(
    st.tuples(
        st.sampled_from(STEPS),
        st.integers(0, 2),
        st.sampled_from(CURRENCIES),
    ),
    min_size=6,
    max_size=12,
)


def net_by_the_articles(deals):
    nets = Counter()
    for (buyer, seller, *_others), dollars, rate in deals:
        pesos = (dollars * rate).quantize(Decimal("0.01"), ROUND_HALF_UP)
        for member, sign in ((buyer, 1), (seller, -1)):
            nets[CLEARER[member], "USD"] += sign * dollars
            nets[CLEARER[member], "COP"] -= sign * pesos
    return nets


def take_step(desk, step, member, currency, owed):
    obligation = desk.obligation(member)
    if step in OFF_BY:
        desk.pay(member, currency, owed + OFF_BY[step])
    elif step.startswith("reverse"):
        if obligation.movements.filter(kind=(kind := step.split()[1])).exists():
            desk.reverse(member, kind)
    elif step == "cover":
        delays.mark_late(desk.actor)
        desk.cover(member, "provider", currency, owed)
    elif step == "release":
        payouts.release(desk.actor, obligation)
    elif step == "repay":
        delays.repay_providers(desk.actor, obligation)
    else:
        desk.pay_out()


def check_the_cash_book(nets):
    """After every entry: nothing overdrawn, each payment whole or not made, and nobody paid who has not paid."""
    held, moved = Counter(), Counter()
    for movement in CashMovement.objects.select_related("obligation__clearing_member").order_by("pk"):
        member, currency = movement.obligation.clearing_member.code, movement.currency
        held[currency] += movement.amount
        assert held[currency] >= 0
        if movement.kind not in ("cover", "repayment"):
            moved[member, currency] += movement.amount
        assert moved[member, currency] in (0, -nets[member, currency])
        if any(moved[member, each] < 0 for each in CURRENCIES):
            assert all(moved[member, each] for each in CURRENCIES if nets[member, each] < 0)


@settings(max_examples=12, deadline=None, suppress_health_check=list(HealthCheck))
@given(deals=trades, order=steps)
@example(deals=[(list(CLEARER), Decimal(100), Decimal(4000))], order=[(*step, "COP") for step in UNDOING])
def test_currencies_net_to_zero_nobody_is_paid_first_and_the_chamber_is_never_overdrawn(desk, deals, order):
    with rehearsal():
        desk.chamber.send(*(desk.chamber.ticket(usd, rate, "USDCOP", *pair[:2]) for pair, usd, rate in deals))
        nets, obligations = net_by_the_articles(deals), desk.publish()
        members = [obligation.clearing_member.code for obligation in obligations]
        assert {(m, c): o.net(c) for m, o in zip(members, obligations, strict=True) for c in CURRENCIES} == dict(nets)
        assert [sum(obligation.net(currency) for obligation in obligations) for currency in CURRENCIES] == [0, 0]

        for step, turn, preferred in order:
            member = members[turn % len(members)]
            currency = min(CURRENCIES, key=lambda each: (nets[member, each] >= 0, each != preferred))
            with suppress(RuleError):
                take_step(desk, step, member, currency, abs(nets[member, currency]))
            check_the_cash_book(nets)

        desk.pay_all_owed(*members)
        if "met" in desk.states():
            desk.pay_out()
        for obligation in map(desk.obligation, members):
            if delays.repayable(obligation):
                delays.repay_providers(desk.actor, obligation)
        check_the_cash_book(nets)
        assert (set(desk.states()), desk.held()) == ({"settled"}, (0, 0))
        assert [fault for check in CHECKS for fault in check()] == []
