from datetime import date
from decimal import Decimal

from core.actors import OPERATOR, SYSTEM
from core.calendar.models import CalendarChange, Market
from core.outbox.models import Notice
from core.verification import find_faults
from operations.fxlimits.ledger import limits_in_force
from portal.day.services import close_window, open_day, open_window
from settlement.default.services import declare
from settlement.fx import delays, payouts
from settlement.fx.models import FxObligation
from settlement.fx.progress import Progress
from settlement.fx.returns import fx_account
from settlement.guarantees.services import deposit, posted, withdraw
from settlement.obligations import unmet_obligations
from tests.support.chamber import refused, run

TUESDAY = date(2025, 7, 1)


def post(chamber, member, currency, amount):
    account = fx_account(chamber.member(member))
    deposit(OPERATOR, account, currency, Decimal(amount), "Depósito")
    return account


def shortfall(desk):
    return [fund.shortfall for fund in Progress(desk.day).funds]


def test_a_providers_cover_pays_the_others_and_the_late_member_stays_held(chamber, one_late):
    assert (one_late.states(), shortfall(one_late)) == (["met", "met", "late"], [2_005_000, 0])
    assert list(unmet_obligations()) == [chamber.member("M003").pk]
    assert Notice.objects.get(kind="fx_delay").member == "M003"

    one_late.cover("M003", "provider", "COP", 2_005_000)
    assert one_late.pay_out() == {("M002", "COP"): 6_005_000, ("M001", "USD"): 1000}
    assert (shortfall(one_late), one_late.held()) == ([0, 0], (0, 500))
    with refused("has_not_paid", "6.5.3.5"):
        one_late.pay_out()
    with refused("nothing_to_repay", "6.5.3.4"):
        delays.repay_providers(one_late.actor, one_late.obligation("M003"))

    chamber.next_day()
    one_late.pay("M003", "COP", 2_005_000)
    assert one_late.pay_out() == {("M003", "USD"): 500}
    delays.repay_providers(one_late.actor, one_late.obligation("M003"))
    assert (one_late.held(), one_late.states(), unmet_obligations()) == ((0, 0), ["settled"] * 3, {})
    assert find_faults() == []


def test_cover_is_for_a_delay_up_to_its_shortfall_and_under_four_eyes(chamber, published):
    with refused("not_late", "6.5.3.4"):
        published.cover("M003", "provider", "COP", 1)
    delays.declare_delays(published.actor, published.day)
    with refused("nobody_late"):
        delays.declare_delays(published.actor, published.day)
    late = published.obligation("M003")
    with refused("duty_required"):
        delays.cover(chamber.staff("auditor").actor, late, "provider", "COP", Decimal(1), "Banco")
    with refused("provider_required"):
        published.cover("M003", "provider", "COP", 1, provider=" ")
    first, second = (delays.cover(published.actor, late, "provider", "COP", Decimal(2_000_000), name) for name in "AB")
    assert published.held() == (0, 0)
    published.approve(first)
    with refused("beyond_the_shortfall", "6.5.3.4"):
        published.approve(second)
    for currency, amount in (("COP", "5000.01"), ("COP", -1), ("USD", 1)):
        with refused("beyond_the_shortfall"):
            published.cover("M003", "provider", currency, amount)


def test_guarantees_lessen_the_debt_and_the_rest_is_paid_whole(chamber, one_late):
    account = post(chamber, "M003", "COP", 1_500_000)
    with refused("not_posted"):
        one_late.cover("M003", "guarantees", "COP", 2_005_000)
    one_late.cover("M003", "guarantees", "COP", 1_500_000)
    assert (posted(account, "COP"), one_late.obligation("M003").debts) == (0, {"COP": 505_000})
    assert one_late.pay("M003", "COP", 2_005_000).cause == "excess"
    one_late.pay("M003", "COP", 505_000)
    one_late.pay_out()
    assert (one_late.states(), one_late.held(), find_faults()) == (["settled"] * 3, (0, 0), [])


def test_guarantees_that_meet_the_whole_debt_release_the_pay_out(chamber, one_late):
    account = post(chamber, "M003", "COP", 3_000_000)
    one_late.cover("M003", "guarantees", "COP", 2_005_000)
    assert posted(account, "COP") == 995_000
    payouts.release(one_late.actor, one_late.obligation("M003"))
    assert (one_late.obligation("M003").state, posted(account, "COP")) == ("settled", 0)


def test_guarantees_come_back_but_for_those_that_cover_a_debt_or_another_date(chamber, one_late):
    punctual, late = post(chamber, "M001", "USD", 900), post(chamber, "M003", "USD", 900)
    post(chamber, "M001", "COP", 700)
    one_late.chamber.set_limit("M002", "COP", 10**11)
    one_late.trade("M002", "M001", 5_000_250, settlement_date=TUESDAY)  # 250 beyond M001's own limit
    one_late.pay_out()
    assert (posted(punctual, "COP"), posted(punctual, "USD"), posted(late, "USD")) == (0, 250, 900)


def test_a_debt_of_an_earlier_date_keeps_all_the_guarantees(chamber, one_late):
    account = post(chamber, "M003", "USD", 900)
    chamber.next_day()
    one_late.day = chamber.day
    one_late.trade("M003", "M001", 10)
    one_late.publish()
    one_late.pay_all_owed("M001", "M003")
    one_late.pay_out()
    assert (one_late.states(), posted(account, "USD")) == (["settled"] * 2, 900)


def test_no_guarantee_comes_back_to_a_member_in_default(chamber, published):
    defaulter, other = post(chamber, "M001", "USD", 900), post(chamber, "M003", "USD", 900)
    declare(OPERATOR, chamber.member("M001"), "Did not pay its daily settlement")
    published.pay_all_owed("M001", "M002", "M003")
    published.pay_out()
    assert (published.states(), posted(defaulter, "USD"), posted(other, "USD")) == (["settled"] * 3, 900, 0)


def test_guarantees_cannot_be_withdrawn_from_under_a_delay_that_nobody_published(chamber, desk):
    desk.usual_trades()
    account = post(chamber, "M002", "USD", 900)
    chamber.next_day()
    with refused("guarantee_needed", "6.5.3.1"):
        withdraw(OPERATOR, account, "USD", Decimal(900), "Asked for")
    desk.pay_all_owed("M002")
    assert withdraw(OPERATOR, account, "USD", Decimal(900), "Asked for").balance == 0


def test_guarantees_stay_for_a_date_that_a_closure_has_put_off(chamber, desk):
    account = post(chamber, "M002", "USD", 900)
    desk.trade("M001", "M002", 5_000_250, "3000")
    CalendarChange.objects.create(market=Market.FEDERAL_RESERVE, date=chamber.day, is_open=False)
    chamber.next_day()
    with refused("guarantee_needed", "6.3.2.1"):
        withdraw(OPERATOR, account, "USD", Decimal(651), "Asked for")
    assert withdraw(OPERATOR, account, "USD", Decimal(650), "Asked for").balance == 250


def test_the_close_makes_delays_of_unpublished_obligations_and_changes_nothing_else(chamber, desk):
    desk.usual_trades()
    post(chamber, "M001", "USD", 900)
    before = (run("export", "fx-obligations", "--date", desk.day), limits_in_force())
    chamber.next_day()

    assert desk.states() == ["late"] * 3
    assert (run("export", "fx-obligations", "--date", desk.day), limits_in_force()) == before
    assert (unmet_obligations(), Notice.objects.filter(kind__startswith="fx").count()) == ({}, 0)
    assert (chamber.member("M001").status, find_faults()) == ("active", [])

    desk.pay_all_owed("M001", "M002")
    assert desk.pay_out() == {("M001", "USD"): 1000}
    desk.publish()
    assert list(unmet_obligations()) == [chamber.member("M003").pk]


def test_the_close_makes_delays_of_published_obligations(chamber, published):
    published.pay_all_owed("M001")
    chamber.close()
    assert (published.states(), len(unmet_obligations())) == (["met", "late", "late"], 2)


def test_opening_the_day_by_hand_publishes_nothing(chamber, desk):
    desk.trade("M001", "M002", 1000, settlement_date=TUESDAY)
    chamber.next_day()
    assert not FxObligation.objects.exists()


def test_the_timetable_runs_the_four_stages(chamber, desk):
    desk.trade("M001", "M002", 1000, settlement_date=TUESDAY)
    desk.trade("M003", "M002", 500, settlement_date=TUESDAY)
    chamber.close()
    chamber.day = desk.day = TUESDAY
    open_day(SYSTEM, TUESDAY, open_windows=False)

    open_window(SYSTEM, chamber.window("fx_publication", "fx"))
    assert desk.states() == ["due"] * 3
    open_window(SYSTEM, chamber.window("fx_pay_in", "fx"))
    desk.pay_all_owed("M001", "M002")
    close_window(SYSTEM, chamber.window("fx_pay_in", "fx"))
    open_window(SYSTEM, chamber.window("fx_pay_out", "fx"))
    assert desk.states() == ["settled", "met", "late"]
    desk.pay_all_owed("M003")
    desk.keep_details("M003", bic=None)
    open_window(SYSTEM, chamber.window("fx_delays", "fx"))
    assert desk.states() == ["settled", "settled", "met"]
