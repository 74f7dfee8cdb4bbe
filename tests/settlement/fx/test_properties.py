"""Random trades and orders of payment, against a model that knows only the articles."""

from collections import Counter
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from core.errors import RuleError
from core.transactions import rehearsal
from settlement.fx import delays, payouts
from settlement.fx.checks import CHECKS
from settlement.fx.models import CashMovement

CLEARER = {"M001": "M001", "M002": "M002", "M003": "M003", "M004": "M001", "M005": "M002"}
CURRENCIES = ("COP", "USD")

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
        st.sampled_from(["pay", "pay", "pay short", "pay too much", "cover", "release", "pay out", "repay"]),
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
    """Gives what really reached the chamber from the member, as a whole payment."""
    obligation = desk.obligation(member)
    if step.startswith("pay ") and step != "pay out":
        desk.pay(member, currency, owed + Decimal("0.01") * (-1 if step == "pay short" else 1))
    elif step == "pay":
        desk.pay(member, currency, owed)
        return True
    elif step == "cover":
        delays.mark_late(desk.actor)
        desk.cover(member, "provider", currency, owed)
    elif step == "release":
        payouts.release(desk.actor, obligation)
    elif step == "repay":
        delays.repay_providers(desk.actor, obligation)
    else:
        desk.pay_out()
    return False


def check_the_cash_book(nets, has_paid):
    held = Counter()
    for movement in CashMovement.objects.select_related("obligation__clearing_member").order_by("pk"):
        member = movement.obligation.clearing_member.code
        held[movement.currency] += movement.amount
        assert held[movement.currency] >= 0
        if movement.kind in ("pay_in", "pay_out"):
            assert movement.amount == -nets[member, movement.currency]
        if movement.kind == "pay_out":
            assert all((member, currency) in has_paid for currency in CURRENCIES if nets[member, currency] < 0)


@settings(max_examples=12, deadline=None, suppress_health_check=list(HealthCheck))
@given(deals=trades, order=steps)
def test_currencies_net_to_zero_nobody_is_paid_first_and_the_chamber_is_never_overdrawn(desk, deals, order):
    with rehearsal():
        desk.chamber.send(*(desk.chamber.ticket(usd, rate, "USDCOP", *pair[:2]) for pair, usd, rate in deals))
        nets, obligations = net_by_the_articles(deals), desk.publish()
        members = [obligation.clearing_member.code for obligation in obligations]
        assert {(m, c): o.net(c) for m, o in zip(members, obligations, strict=True) for c in CURRENCIES} == dict(nets)
        assert [sum(obligation.net(currency) for obligation in obligations) for currency in CURRENCIES] == [0, 0]

        has_paid = set()
        for step, turn, preferred in order:
            member = members[turn % len(members)]
            currency = min(CURRENCIES, key=lambda each: (nets[member, each] >= 0, each != preferred))
            with suppress(RuleError):
                if take_step(desk, step, member, currency, abs(nets[member, currency])):
                    has_paid.add((member, currency))
            check_the_cash_book(nets, has_paid)

        desk.pay_all_owed(*members)
        if "met" in desk.states():
            desk.pay_out()
        for obligation in map(desk.obligation, members):
            if delays.repayable(obligation):
                delays.repay_providers(desk.actor, obligation)
        check_the_cash_book(nets, set(nets))
        assert (set(desk.states()), desk.held()) == ({"settled"}, (0, 0))
        assert [fault for check in CHECKS for fault in check()] == []
