from datetime import date
from decimal import Decimal

import pytest

from core.actors import OPERATOR
from operations.fxlimits.checks import balances_equal_the_trades
from operations.fxlimits.models import FxBalance, FxLimit
from operations.fxlimits.services import remove_limit, save_limit, set_in_netting
from settlement.guarantees.services import deposit
from tests.support.chamber import refused

OK, OVER = "accepted", "limit_exceeded"


def judged(chamber, *deals, **columns):
    """Each deal is (buyer, seller, dollars), at 4,000 pesos."""
    tickets = [chamber.ticket(dollars, "4000", "USDCOP", buyer, seller, **columns) for buyer, seller, dollars in deals]
    return [outcome.cause or outcome.status for outcome in chamber.send(*tickets)]


def test_trades_use_the_limit_in_order_of_arrival_up_to_the_cent(chamber):
    chamber.set_limit("M002", "USD", 1000)
    deals = [("M001", "M002", 600), ("M003", "M002", 600), ("M003", "M002", 400), ("M003", "M002", "0.01")]
    assert judged(chamber, *deals) == [OK, OVER, OK, OVER]
    assert judged(chamber, ("M001", "M002", 1), ("M002", "M001", 1), ("M001", "M002", 1)) == [OVER, OK, OK]


def test_each_currency_and_settlement_date_stands_alone(chamber):
    chamber.set_limit("M001", "COP", 4000)
    assert judged(chamber, ("M001", "M002", 1), ("M001", "M002", "0.01")) == [OK, OVER]
    assert judged(chamber, ("M001", "M002", 1), settlement_date=date(2025, 7, 1)) == [OK]


def test_only_a_trade_that_deepens_a_debt_can_fail(chamber):
    judged(chamber, ("M001", "M002", 1000))
    chamber.set_limit("M002", "USD", 0)
    # M005 clears through M002, so a trade between the two leaves M002's net as it was.
    assert judged(chamber, ("M002", "M001", 10), ("M005", "M002", 10), ("M001", "M002", 10)) == [OK, OK, OVER]


def test_a_clearing_member_with_no_limit_can_owe_nothing(chamber):
    chamber.admit("M006")
    assert judged(chamber, ("M006", "M001", "0.01"), ("M001", "M006", "0.01")) == [OVER, OVER]


def test_a_non_clearing_member_is_held_to_its_own_limit_and_to_its_clearers(chamber):
    chamber.set_limit("M002", "USD", 1000)
    assert judged(chamber, ("M001", "M005", 1001), ("M001", "M005", 300)) == [OVER, OK]
    own = chamber.set_limit("M002", "USD", 500, member="M005")
    assert judged(chamber, ("M001", "M005", 201), ("M001", "M002", 600), ("M001", "M005", 101)) == [OVER, OK, OVER]
    chamber.set_limit("M002", "USD", 9000)
    remove_limit(OPERATOR, own)
    assert judged(chamber, ("M001", "M005", 5000)) == [OK]


def test_guarantees_raise_the_limit_in_their_currency(chamber):
    chamber.set_limit("M002", "USD", 1000)
    account = chamber.member("M002").accounts.get(segment="fx")
    deposit(OPERATOR, account, "USD", Decimal(200), "Depósito")
    deposit(OPERATOR, account, "COP", Decimal(9_000_000), "Depósito")
    assert judged(chamber, ("M001", "M002", "1200.01"), ("M001", "M002", 1200)) == [OVER, OK]


@pytest.mark.parametrize(("rate", "pesos"), [("4000.5", "80.02"), ("4000.499999", "80.00")])
def test_each_trades_pesos_are_rounded_half_up_before_they_are_added(chamber, rate, pesos):
    for _ in range(2):
        chamber.trade("0.01", rate, "USDCOP")
    assert sorted(balance.cop for balance in FxBalance.objects.all()) == [-Decimal(pesos), Decimal(pesos)]


def test_a_withdrawn_trade_frees_its_limit_and_verify_follows(chamber):
    chamber.set_limit("M002", "USD", 1000)
    trade = chamber.trade(1000, "4000", "USDCOP")
    for _ in range(2):
        set_in_netting(trade, False)
    assert judged(chamber, ("M001", "M002", 1000), ("M001", "M002", 1)) == [OK, OVER]
    set_in_netting(trade, True)
    assert FxBalance.objects.get(account__member__code="M002").usd == -2000
    assert list(balances_equal_the_trades()) == []
    FxBalance.objects.update(usd_bought=7)
    assert len(list(balances_equal_the_trades())) == 2


@pytest.mark.parametrize(
    ("person", "columns", "code"),
    [
        (("M001", "administer"), {"member": None}, "own_limit"),
        (("M001", "administer"), {"member": "M005"}, "no_agreement"),
        (("M001", "administer"), {"clearing_member": "M002"}, "other_member"),
        (("M001", "administer"), {"limit": Decimal(-1)}, "out_of_range"),
        (("M001", "allocate"), {}, "role_required"),
        (("M004", "administer"), {}, "own_limit"),
    ],
)
def test_only_the_clearing_members_administrator_limits_a_member_that_it_clears(chamber, person, columns, code):
    with refused(code):
        save_limit(chamber.person(*person).actor, {"member": "M004", "currency": "USD", "limit": Decimal(1)} | columns)


def test_a_limit_is_set_changed_and_removed_on_the_page_and_in_the_api(chamber):
    admin, cleared = chamber.person("M001", "administer"), chamber.person("M004", "administer")
    admin.client.post("/fx-limits/new/", {"member": "M004", "currency": "USD", "limit": "10"})
    url = f"/api/v1/fx-limits/{FxLimit.objects.get(member__code='M004').pk}/"
    assert admin.api.post(f"{url}change/", {"limit": "20.50"}, format="json").status_code == 200

    (seen,) = cleared.api.get("/api/v1/fx-limits/").json()["results"]
    assert (seen["clearing_member"], seen["limit"]) == ("M001", "20.50")
    assert cleared.api.post(f"{url}remove/").status_code == 403
    assert chamber.person("M002").api.get(url).status_code == 404
    own = FxLimit.objects.filter(member__code="M001").first()
    assert admin.api.post(f"/api/v1/fx-limits/{own.pk}/remove/").json()["code"] == "own_limit"

    assert admin.api.post(f"{url}remove/").status_code == 200
    assert judged(chamber, ("M002", "M004", 21)) == [OK]
    elsewhere = chamber.person("M004", "read", segments=["equities"]).api
    assert ["fxlimit.deleted" in api.get("/api/v1/events/").text for api in (cleared.api, elsewhere)] == [True, False]
    body = {"member": "M004", "currency": "COP", "limit": "0"}
    assert admin.api.post("/api/v1/fx-limits/", body, format="json").status_code == 201
    assert judged(chamber, ("M004", "M002", 22)) == [OVER]
