from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError

from accounts.approvals import services as four_eyes
from accounts.registry.models import Account, GroupedParty
from accounts.segments.models import Segment
from core.actors import OPERATOR
from core.errors import RowsRefused
from core.verification import find_faults
from operations.charges.models import Charge
from operations.giveups import consent, endings, links, rules
from operations.giveups.models import GiveUp
from operations.giveups.sending import submit
from operations.journal.models import Entry, Move, Part
from operations.trades.models import Trade
from tests.operations.giveups.support import TEN, bought, give, link, order, reserved, state
from tests.support.chamber import refused, run


def test_a_pending_request_reserves_its_quantity_and_moves_nothing(chamber):
    link()
    trade = bought(chamber)
    give_up = give(chamber, trade, quantity=7)

    assert (give_up.state, reserved(trade)) == ("pending", 7)
    assert (chamber.positions("M001"), chamber.positions("M002")) == ({"T0101": TEN}, {})
    with refused("quantity_not_available"):
        chamber.move(trade, "T0102", 4, from_account="T0101")
    with refused("quantity_not_available", "1.4.2.6"):
        give(chamber, trade, quantity=4)
    assert find_faults() == []
    Part.objects.update(reserved=0)
    assert len(find_faults()) == 1


def test_both_entries_keep_the_terms_of_the_trade(chamber):
    link(auto_accept=True)
    give(chamber, bought(chamber, price="4012.35"), quantity=4, to_account="T0102")

    entries = Entry.objects.filter(kind="G").order_by("pk")
    assert list(entries.values_list("member__code", "account__code", "side", "quantity", "price")) == [
        ("M001", "T0101", "buy", -4, Decimal("4012.35")),
        ("M002", "T0102", "buy", 4, Decimal("4012.35")),
    ]
    assert find_faults() == []


@pytest.fixture
def mutual(chamber):
    """M001 and M002 each hold account T0900 at the other."""
    nits = {"M001": "999100003-6", "M002": "800197268-4"}
    for (code, nit), other in zip(nits.items(), reversed(nits), strict=True):
        chamber.admit(code, nit=nit)
        chamber.open_account(other, "T0900", holder_id_type="NIT", holder_id=nit, holder_name=code)
    link(auto_accept=True)


@pytest.mark.parametrize(
    ("source", "target", "route"),
    [("T0101", "T0102", "third_to_third"), ("T0900", "P0102", "third_to_own"), ("P0101", "T0900", "own_to_third")],
)
def test_the_three_routes(chamber, mutual, source, target, route):
    give_up = give(chamber, bought(chamber, account=source), from_account=source, to_account=target)
    assert give_up.route == route
    assert (chamber.positions("M001"), chamber.positions("M002")) == ({}, {target: TEN})


def test_every_other_route_gets_one_answer_that_tells_nothing(chamber, mutual):
    Account.objects.filter(pk=chamber.account("M002", "T0102").pk).update(status="closed")
    chamber.member("M002").clients.filter(name="Beto S.A.S.").update(has_agreement=False)
    chamber.open_account("M002", "O0001", "omnibus")
    chamber.open_account("M001", "T0700", holder_id_type="CC", holder_id="9990777", holder_name="Solo aquí")
    wrong = {
        "T0101": ["T0900", "T0102", "ZZZZZ", "P0101", "D0001", "R0001", "O0001"],
        "P0101": ["P0101", "T0101"],
        "T0201": ["T0201"],
        "T0700": [""],
    }
    answers = set()
    for source, targets in wrong.items():
        trade = bought(chamber, account=source)
        for target in targets:
            with refused("no_route", "1.4.2.6") as caught:
                give(chamber, trade, from_account=source, to_account=target)
            answers.add(str(caught.value))
    assert len(answers) == 1


def test_a_grouped_party_is_a_third_party_unless_it_is_unknown(chamber):
    link(auto_accept=True)
    for code in ("M001", "M002"):
        chamber.open_account(code, "O0001", "omnibus")
        account = chamber.account(code, "O0001")
        GroupedParty.objects.create(account=account, code="ANA01", client=chamber.account(code, "T0101").holder)
        GroupedParty.objects.create(account=account, code="EXT01")
    both = {"from_account": "O0001", "to_account": "O0001"}

    give(chamber, bought(chamber, account="O0001", buyer_party="ANA01"), from_party="ANA01", **both)
    assert Part.objects.get(member__code="M002").party.code == "ANA01"
    with refused("not_a_give_up_account"):
        give(chamber, bought(chamber, account="O0001", buyer_party="EXT01"), from_party="EXT01", **both)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"link_reference": "OTRA"}, "unknown_link"),
        ({"to_member": "M003"}, "unknown_link"),
        ({"quantity": Decimal("1.5")}, "fraction"),
        ({"quantity": Decimal(11)}, "quantity_not_available"),
        ({"side": "sell"}, "unknown_trade"),
        ({"from_account": "D0001"}, "not_a_give_up_account"),
    ],
)
def test_a_faulty_order_is_refused(chamber, changes, code):
    link()
    with refused(code):
        submit(OPERATOR, [(1, order(chamber, bought(chamber)) | changes)])


def test_only_in_the_management_window_of_a_segment_that_has_give_ups(chamber):
    link()
    with refused("not_in_segment", "6.4.1.5"):
        give(chamber, chamber.trade(1000, instrument="USDCOP"))
    trade = bought(chamber)
    Segment.objects.filter(code="derivatives").update(has_give_up=False)
    with refused("not_in_segment", "1.4.2.6"):
        give(chamber, trade)
    Segment.objects.filter(code="derivatives").update(has_give_up=True)
    chamber.close_window("management")
    with refused("window_closed", "1.4.2.7"):
        give(chamber, trade)


def test_sending_takes_its_own_role_in_the_segment(chamber):
    link()
    trade = bought(chamber)
    for person in (
        chamber.person("M001", "transfer", "approve_give_up"),
        chamber.person("M001", "send_give_up", segments=["equities"]),
    ):
        with refused("role_required", "1.4.2.6"):
            give(chamber, trade, actor=person.actor)
    with refused("other_member"):
        give(chamber, trade, actor=chamber.person("M002").actor)
    assert give(chamber, trade, actor=chamber.person("M001", "send_give_up").actor).is_pending


def test_a_suspended_member_gives_but_does_not_take(chamber):
    link(auto_accept=True)
    trade = bought(chamber)
    chamber.admit("M001", status="suspended")
    assert give(chamber, trade, quantity=1).state == "executed"
    chamber.admit("M002", status="suspended")
    with refused("destination_unavailable"):
        give(chamber, trade, quantity=1)


def test_the_ninety_ninth_day_is_the_last(chamber):
    # 20 March + 99 days is Friday 27 June, the session's date.
    trade = Trade.objects.get(pk=bought(chamber).pk)
    trade.trade_date = date(2025, 3, 20)
    assert rules.require_in_time(trade).business_date == date(2025, 6, 27)
    trade.trade_date = date(2025, 3, 19)
    with refused("too_old", "1.4.2.9"):
        rules.require_in_time(trade)


def test_the_last_trading_day_is_the_last(chamber):
    link(auto_accept=True)
    chamber.list_instrument("JUN", expiry=date(2025, 7, 2), last_trading_date=chamber.day)
    trade = bought(chamber, instrument="JUN")
    assert give(chamber, trade, quantity=1).state == "executed"
    chamber.next_day(JUN="4000")
    with refused("past_last_trading_day", "1.4.2.9"):
        give(chamber, trade, quantity=1)


def test_the_destination_pays_a_fee_for_a_trade_older_than_the_previous_business_day(chamber):
    link()
    trade = bought(chamber)
    # Monday 30 June is a holiday, so Friday is the business day before Tuesday.
    chamber.next_day()
    consent.accept(OPERATOR, give(chamber, trade, quantity=1))
    chamber.next_day()
    endings.withdraw(OPERATOR, give(chamber, trade, quantity=2))
    late = give(chamber, trade, quantity=3)
    assert not Charge.objects.exists()

    consent.accept(OPERATOR, late)
    charges = Charge.objects.values_list("member__code", "concept", "quantity", "business_date", "reference")
    assert list(charges) == [("M002", "late_give_up", 3, date(2025, 7, 2), late.number)]


def test_commissions_go_in_proportion_and_add_up_to_the_centavo(chamber):
    link(auto_accept=True)
    link("M002", "M003", auto_accept=True)
    trade = bought(chamber, 3, buyer_commission=Decimal(100), seller_commission=Decimal(7))

    first = give(chamber, trade, quantity=2)
    onward = [give(chamber, trade, "M003", 1, member="M002") for _ in range(2)]
    last = give(chamber, trade, quantity=1)
    assert [first.commission, last.commission] == [Decimal("66.67"), Decimal("33.33")]
    assert [each.commission for each in onward] == [Decimal("33.34"), Decimal("33.33")]
    assert give(chamber, bought(chamber)).commission is None


def test_four_eyes_hold_the_order_and_check_it_again(chamber):
    agreed = link()
    maker, checker = chamber.person("M001"), chamber.person("M001")
    four_eyes.set_four_eyes(maker.actor, maker.member, ["send_give_up"])
    trade = bought(chamber)
    first, second = (submit(maker.actor, [(1, order(chamber, trade, quantity=4))]).approvals[0] for _ in range(2))
    assert (GiveUp.objects.count(), reserved(trade)) == (0, 0)
    assert agreed.reference not in str(first.payload)

    four_eyes.approve(checker.actor, first)
    assert (state(GiveUp.objects.get()), reserved(trade)) == ("pending", 4)
    links.end(maker.actor, agreed)
    with refused("unknown_link"):
        four_eyes.approve(checker.actor, second)


HEADER = "member,reference,venue,trade_date,trade_id,side,from_account,to_account,quantity,to_member,link_reference"


@pytest.fixture
def load(chamber, tmp_path):
    def load(kind, *lines):
        (tmp_path / "rows.csv").write_text("\n".join(lines))
        return run("load", kind, tmp_path / "rows.csv")

    for _ in range(2):
        load("give-up-links", "origin,destination,link_reference,auto_accept", "M001,M002,ab1,1", "M001,M004,ab2,1")
    return load


def _line(trade, reference, quantity, to_member="M002", link_reference="ab1"):
    return (
        f"M001,{reference},BOLSA,2025-06-27,{trade.reference},buy,T0101,T0102,{quantity},{to_member},{link_reference}"
    )


def test_the_operators_file_books_once_and_leaves_pending_what_needs_a_consent(chamber, load):
    trade = bought(chamber)
    lines = [HEADER, _line(trade, "G1", 3), _line(trade, "G2", 2, "M004", "ab2")]
    load("give-ups", *lines)
    load("give-ups", *lines)
    assert [each.code for each in GiveUp.objects.get(reference="G2").awaited] == ["M001"]
    chamber.next_day()
    load("give-ups", *lines)

    assert list(GiveUp.objects.order_by("pk").values_list("state", flat=True)) == ["executed", "lapsed"]
    assert chamber.positions("M001") == {"T0101": (7, 0, 7)}
    assert (chamber.positions("M002"), chamber.positions("M004")) == ({"T0102": (3, 0, 3)}, {})


def test_a_reference_with_other_terms_refuses_the_whole_file(chamber, load):
    trade = bought(chamber)
    chamber.move(trade, "T0102", 1, from_account="T0101", reference="T1")
    load("give-ups", HEADER, _line(trade, "G1", 3), _line(trade, "G2", 2, "M004", "ab2"))

    for clash in (_line(trade, "G1", 2), _line(trade, "G2", 2), _line(trade, "T1", 1)):
        with pytest.raises(CommandError):
            load("give-ups", HEADER, _line(trade, "G3", 1), clash)
    for reference in ("G1", "G2"):
        with refused("reference_reused"):
            chamber.move(trade, "T0102", 1, from_account="T0101", reference=reference)
    assert (GiveUp.objects.count(), Move.objects.count()) == (2, 2)


def test_a_conflict_names_its_row_and_column(chamber):
    link()
    row = order(chamber, bought(chamber), quantity=2)
    with pytest.raises(RowsRefused) as caught:
        submit(OPERATOR, [(2, row), (3, row), (4, row | {"to_account": "T0102"})])
    assert [(each.row, each.column, each.code) for each in caught.value.problems] == [
        (4, "to_account", "reference_reused")
    ]
