from datetime import date

import pytest

from accounts.registry.models import Account
from accounts.segments.models import Segment
from core.actors import OPERATOR
from operations.journal.models import Move
from operations.moves.services import submit
from tests.support.browser import sign_in
from tests.support.chamber import refused

ERROR = {"reason": "Error operativo"}


def held_in(chamber, account):
    return chamber.trade(10, buyer_account=account)


# The table of article 1.4.2.3. T0101 and T0102 are Ana's, and T0201 is Beto's.
@pytest.mark.parametrize(
    ("origin", "destination", "kind"),
    [
        ("P0101", "P0102", "T"),
        ("T0101", "T0102", "T"),
        ("R0001", "T0101", "T"),
        ("D0001", "T0101", "D"),
    ],
)
def test_open_routes_need_no_reason(chamber, origin, destination, kind):
    move = chamber.move(held_in(chamber, origin), destination, 4, from_account=origin)
    assert (move.kind, move.needs_explanation) == (kind, False)
    assert chamber.positions("M001") == {origin: (6, 0, 6), destination: (4, 0, 4)}


@pytest.mark.parametrize(
    ("origin", "destination"),
    [
        *(("P0101", to) for to in ("T0101", "D0001", "R0001")),
        *(("T0101", to) for to in ("P0101", "T0201", "D0001", "R0001")),
        ("R0001", "P0101"),
        ("D0001", "P0101"),
    ],
)
def test_starred_routes_open_only_to_a_declared_error(chamber, origin, destination):
    trade = held_in(chamber, origin)
    with refused("reason_required", "1.4.2.2" if origin == "D0001" else "1.4.2.3"):
        chamber.move(trade, destination, from_account=origin, reason="  ")
    move = chamber.move(trade, destination, from_account=origin, **ERROR)
    assert (move.needs_explanation, move.reason) == (True, "Error operativo")


@pytest.mark.parametrize(
    ("origin", "destination", "code"),
    [("R0001", "D0001", "route_closed"), ("D0001", "R0001", "route_closed"), ("P0101", "P0101", "same_account")],
)
def test_closed_routes(chamber, origin, destination, code):
    with refused(code):
        chamber.move(held_in(chamber, origin), destination, from_account=origin, **ERROR)


def test_at_most_what_has_not_moved_yet_and_a_file_is_all_or_nothing(chamber):
    trade = chamber.trade(10)
    with refused("quantity_not_available", "1.4.2.2") as caught:
        submit(OPERATOR, enumerate([chamber.order(trade, "T0101", 6), chamber.order(trade, "T0201", 5)], 2))
    assert [(problem.row, problem.column) for problem in caught.value.problems] == [(3, "quantity")]
    assert chamber.positions("M001") == {"D0001": (10, 0, 10)}
    with refused("fraction"):
        chamber.move(trade, "T0101", "0.5")


def test_moves_happen_only_while_management_is_open(chamber):
    trade = held_in(chamber, "T0101")
    chamber.close_window("management")
    with refused("window_closed", "1.4.2.3"):
        chamber.move(trade, "T0102", from_account="T0101")
    chamber.next_day(TRM="4100")
    move = chamber.move(trade, "T0102", from_account="T0101")
    assert {(entry.price, entry.business_date) for entry in move.entries.all()} == {(4000, date(2025, 7, 1))}


def test_a_segment_may_close_its_residual_account_to_transfers(chamber):
    Segment.objects.update(residual_may_be_transferred=False)
    with refused("residual_closed", "1.4.2.3"):
        chamber.move(held_in(chamber, "R0001"), "T0101", from_account="R0001")


def test_fx_has_no_moves(chamber):
    with refused("not_in_segment", "6.4.1.2, 6.4.1.3"):
        chamber.move(chamber.trade(instrument="USDCOP"), "P0101")


def test_the_destination_must_exist_be_active_and_suit_the_trade(chamber):
    Account.objects.filter(code="T0102").update(status="closed")
    for account, code in (("T0999", "unknown_account"), ("T0102", "account_closed")):
        with refused(code):
            chamber.move(chamber.trade(), account)
    cash = chamber.trade(instrument="ECO")
    with refused("wrong_own_account", "4.3.1.1"):
        chamber.move(cash, "P1201", **ERROR)
    assert chamber.move(cash, "P1301", **ERROR).kind == "D"


def test_a_suspended_member_may_still_move_and_an_excluded_one_may_not(chamber):
    trade = chamber.trade()
    chamber.admit("M001", status="suspended")
    chamber.move(trade, "T0101", 1)
    chamber.admit("M001", status="excluded")
    with refused("member_excluded"):
        chamber.move(trade, "T0101", 1)


def test_allocating_and_transferring_are_separate_permissions_per_segment(chamber):
    trade, allocator = chamber.trade(), chamber.person("M001", "allocate").actor
    for lacking in (chamber.person("M001", "transfer"), chamber.person("M001", "allocate", segments=["equities"])):
        with refused("role_required", "1.4.2.2"):
            chamber.move(trade, "T0101", from_account="D0001", actor=lacking.actor)
    chamber.move(trade, "T0101", actor=allocator)
    with refused("role_required", "1.4.2.3"):
        chamber.move(trade, "T0102", from_account="T0101", actor=allocator)


def test_another_members_trade_is_as_unknown_as_one_that_does_not_exist(chamber):
    trade, stranger = chamber.trade(), chamber.person("M003").actor
    with refused("other_member"):
        chamber.move(trade, "T0101", actor=stranger)
    for reference in (trade.reference, trade.reference.lstrip("0"), "NONE"):
        with refused("unknown_trade"):
            chamber.move(trade, "T0101", actor=stranger, member="M003", trade_id=reference)
    with refused("zeros_lost"):
        chamber.move(trade, "T0101", trade_id=trade.reference.lstrip("0"))


def test_a_reference_is_booked_once_on_any_day_and_other_terms_name_the_field(chamber):
    order = chamber.order(chamber.trade(), "T0101", 3)
    submit(OPERATOR, [(1, order)])
    chamber.next_day()
    assert len(submit(OPERATOR, [(1, order)]).repeated) == 1
    with refused("reference_reused") as caught:
        submit(OPERATOR, [(1, order | {"to_account": "T0201"})])
    assert (caught.value.field, chamber.positions("M001")["T0101"]) == ("to_account", (3, 0, 3))


def test_the_api_previews_and_then_books_once_per_key(chamber):
    api = chamber.person("M001").api
    order = chamber.order(chamber.trade(10), "P0101", 4, **ERROR)
    body = {"moves": [{name: value for name, value in order.items() if name != "reference"}]}
    preview = api.post("/api/v1/allocations/preview/", body, format="json").json()
    assert [(row["account"], row["net_before"], row["net"]) for row in preview["positions"]] == [
        ("D0001", "10", "6"),
        ("P0101", "0", "4"),
    ]
    assert (len(preview["consequences"]), Move.objects.count()) == (2, 0)
    assert api.post("/api/v1/allocations/", body, format="json").json()["code"] == "reference_required"
    answers = [api.post("/api/v1/allocations/", body, format="json", HTTP_IDEMPOTENCY_KEY="a").json() for _ in "12"]
    assert answers == [{"booked": [Move.objects.get().pk], "repeated": [], "approvals": []}] * 2
    too_many = api.post("/api/v1/allocations/", {"moves": [order | {"quantity": "7"}]}, format="json")
    assert (too_many.status_code, too_many.json()["article"]) == (422, "1.4.2.2")


def test_twenty_trades_go_to_one_client_in_four_actions_by_keyboard(page, chamber):
    chamber.send(*(chamber.ticket(2) for _ in range(20)))
    sign_in(page, chamber.person("M001", "allocate"))

    with page.expect_navigation():
        page.locator(".inbox a").press("Enter")
    page.wait_for_selector("#id_destination:focus")
    page.keyboard.type("t0101")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    page.wait_for_selector("[name=confirm]:focus")
    assert not Move.objects.exists()
    with page.expect_navigation():
        page.keyboard.press("Enter")

    assert chamber.positions("M001") == {"T0101": (40, 0, 40)}


def test_a_trade_is_split_in_the_browser_and_a_refusal_loses_nothing(page, chamber):
    trade = held_in(chamber, "T0101")
    sign_in(page, chamber.person("M001", "transfer"), "/holdings/")
    page.check("[data-ticks-all]")
    page.click("[name=send_to][value='/transfer/']")
    page.click("[name=split]")
    page.fill("[name=form-1-quantity]", "3")
    page.fill("[name=form-1-destination]", "T0201")
    page.fill("#id_destination", "T0102")
    page.click("[name=preview]")
    assert "1.4.2.3" in page.inner_text("td.error")
    assert page.input_value("[name=form-1-quantity]") == "3"

    page.fill("#id_reason", "<b>Cliente equivocado</b>")
    page.click("[name=preview]")
    assert "1.4.2.3" in page.inner_text(".is-warning")
    page.click("[name=confirm]")
    page.wait_for_selector(".is-success")
    assert chamber.positions("M001") == {"T0101": (2, 0, 2), "T0102": (5, 0, 5), "T0201": (3, 0, 3)}
    page.goto(f"/trades/{trade.pk}/")
    assert "✱ <b>Cliente equivocado</b>" in page.inner_text("main")


def test_confirming_twice_books_once_and_another_members_trade_is_a_404(chamber):
    trade = chamber.trade(10)
    line = {"chosen": "on", "trade": trade.pk, "side": "buy", "origin": "D0001", "quantity": 4}
    form = {f"form-0-{name}": value for name, value in line.items()}
    form |= {"form-TOTAL_FORMS": 1, "form-INITIAL_FORMS": 1, "destination": "T0101", "token": "A" * 12, "confirm": 1}
    client = chamber.person("M001").client
    assert [client.post("/allocate/", form).status_code for _ in "12"] == [302, 302]
    assert Move.objects.count() == 1
    assert chamber.person("M003").client.post("/allocate/", form).status_code == 404


def test_a_fault_that_every_line_shares_is_said_once_by_its_field(chamber):
    trades = [chamber.trade() for _ in range(3)]
    sent = {"preview": "1", "destination": "P0101", "form-TOTAL_FORMS": 3, "form-INITIAL_FORMS": 3}
    for number, trade in enumerate(trades):
        line = {"chosen": "on", "trade": trade.pk, "side": "buy", "origin": "D0001", "quantity": 10}
        sent |= {f"form-{number}-{name}": value for name, value in line.items()}
    client = chamber.person("M001", "allocate").client

    page = client.post("/allocate/", sent).context
    assert (list(page["common"].errors), page["lines"].errors) == (["reason"], [{}, {}, {}])
    page = client.post("/allocate/", sent | {"form-1-destination": "T0101"}).context
    assert (list(page["common"].errors), [bool(each) for each in page["lines"].errors]) == ([], [True, False, True])
