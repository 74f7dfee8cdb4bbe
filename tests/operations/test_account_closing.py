import pytest

from operations.account_closing.services import close_holding
from tests.support.chamber import ANA, BETO, refused
from tests.support.registry import group


@pytest.fixture
def admin(chamber):
    return chamber.person("M001", "administer")


def test_an_emptied_account_closes_and_takes_no_more_trades(chamber, admin):
    account, trade = chamber.account("M001", "T0101"), chamber.trade(10, buyer_account="T0101")
    with refused("account_not_empty"):
        close_holding(admin.actor, account, "Se retira")
    chamber.move(trade, "T0102", from_account="T0101")
    admin.client.post(f"/accounts/{account.pk}/", {"action": "close", "reason": "Se retira"})

    chamber.trade(4, buyer_account="T0101")
    assert chamber.positions("M001") == {"T0102": (10, 0, 10), "D0001": (4, 0, 4)}
    with refused("account_closed"):
        chamber.move(trade, "T0101", from_account="T0102")
    with refused("account_closed"):
        close_holding(admin.actor, account, "Otra vez")


def test_trades_that_offset_each_other_still_keep_it_open(chamber, admin):
    chamber.trade(10, buyer_account="T0101")
    chamber.trade(10, buyer="M002", seller="M001", seller_account="T0101")
    with refused("account_not_empty"):
        close_holding(admin.actor, chamber.account("M001", "T0101"), "Se retira")


def test_the_accounts_made_at_admission_stay(chamber, admin):
    further = {"P0102", "T0101", "T0102", "T0201"}
    permanent = admin.member.accounts.exclude(code__in=further)
    assert permanent.count() == 8
    for account in permanent:
        with refused("permanent_account"):
            close_holding(admin.actor, account, "No")
    own = chamber.account("M001", "P0102")
    close_holding(chamber.staff().actor, own, "Sin uso")
    assert own.status == "closed"


def test_a_grouping_closes_alone_and_an_omnibus_account_with_its_groupings(chamber, admin):
    ana, beto = group(chamber, **ANA), group(chamber, **BETO)
    trade = chamber.trade(10, buyer_account="O0101", buyer_party=beto.code)
    close_holding(admin.actor, ana, "Se retira")
    for holding in (beto, beto.account):
        with refused("account_not_empty"):
            close_holding(admin.actor, holding, "No")
    chamber.trade(4, buyer_account="O0101", buyer_party=ana.code)
    assert chamber.positions("M001") == {"O0101": (10, 0, 10), "D0001": (4, 0, 4)}

    chamber.move(trade, "T0201", from_account="O0101", from_party=beto.code)
    close_holding(admin.actor, beto.account, "Sin uso")
    assert set(beto.account.parties.values_list("status", flat=True)) == {"closed"}
    with refused("account_closed", "1.4.1.4"):
        group(chamber, **ANA)
