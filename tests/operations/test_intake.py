from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.members.models import Venue
from accounts.members.services import set_venue_link
from accounts.registry.models import Account
from core.actors import OPERATOR
from operations.trades.intake import take_trades
from operations.trades.models import Rejection, Trade
from tests.support.chamber import refused, send_mail


def causes(chamber, *tickets):
    return [outcome.cause or outcome.status for outcome in chamber.send(*tickets)]


def test_a_side_goes_to_the_account_it_names_or_else_to_the_daily_one(chamber):
    chamber.trade(7, buyer_account="T0101")
    assert chamber.positions("M001") == {"T0101": (7, 0, 7)}
    assert chamber.positions("M002") == {"D0001": (0, 7, 7)}


def test_an_unknown_or_closed_account_goes_to_the_daily_one_and_the_member_is_told(chamber):
    operator = chamber.person("M001", "allocate")
    Account.objects.filter(code="T0102").update(status="closed")
    chamber.send(*(chamber.ticket(1, buyer_account=code) for code in ("T0999", "T0102", "D0001", None)))
    assert chamber.positions("M001") == {"D0001": (4, 0, 4)}
    (email,) = send_mail()
    assert email.to == [operator.user.email]
    assert [code in email.body for code in ("T0999", "T0102", "D0001")] == [True, True, False]


def test_fx_goes_to_the_own_account_whatever_is_named(chamber):
    trade = chamber.trade("1000.10", instrument="USDCOP", buyer_account="T0101")
    assert [part.account.type for part in trade.parts.all()] == ["own", "own"]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"seller": None}, "incomplete"),
        ({"instrument": "NADA"}, "unknown_instrument"),
        ({"venue": "OTRO"}, "venue_not_authorised"),
        ({"venue": "SND"}, "venue_not_authorised"),
        ({"trade_date": date(2025, 6, 26)}, "outside_session"),
        ({"buyer": "M777"}, "unknown_member"),
        ({"instrument": "NADA", "venue": "OTRO", "buyer": "M777"}, "unknown_instrument"),
        ({"instrument": "ECO", "settlement_date": None}, "bad_settlement_date"),
        ({"instrument": "ECO", "settlement_date": date(2025, 6, 30)}, "bad_settlement_date"),
        ({"instrument": "USDCOP", "settlement_date": date(2025, 7, 7)}, "bad_settlement_date"),
        ({"instrument": "USDCOP", "quantity": 5_000_001}, "limit_exceeded"),
    ],
)
def test_a_rejection_is_kept_with_its_first_cause_and_stops_no_other_trade(chamber, columns, cause):
    assert causes(chamber, chamber.ticket(**columns), chamber.ticket()) == [cause, "accepted"]
    assert (Rejection.objects.get().cause, Rejection.objects.get().business_date) == (cause, chamber.day)


def test_fx_settles_up_to_three_days_in_both_currencies_and_a_us_holiday_has_no_same_day(chamber):
    for _ in range(4):
        chamber.next_day()
    assert chamber.day == date(2025, 7, 4)
    tickets = [chamber.ticket(instrument="USDCOP", settlement_date=date(2025, 7, day)) for day in (4, 7, 9, 10)]
    assert causes(chamber, *tickets) == ["bad_settlement_date", "accepted", "accepted", "bad_settlement_date"]


def test_a_member_or_its_clearer_must_be_active(chamber):
    chamber.open_account("M004", "P0202", "own", clearing_member="M002")
    chamber.admit("M001", status="suspended")
    tickets = [chamber.ticket(buyer="M001"), chamber.ticket(buyer="M004")]
    tickets.append(chamber.ticket(buyer="M004", buyer_account="P0202"))
    assert causes(chamber, *tickets) == ["member_not_active", "member_not_active", "accepted"]


def test_a_future_trades_up_to_its_last_trading_date(chamber):
    chamber.list_instrument("HOY", expiry=date(2025, 6, 27))
    chamber.list_instrument("AYER", expiry=date(2025, 6, 26))
    tickets = [chamber.ticket(instrument=code) for code in ("HOY", "AYER")]
    assert causes(chamber, *tickets) == ["accepted", "instrument_expired"]


def test_a_closed_window_or_a_link_that_is_down_rejects_and_the_trade_is_later_judged_anew(chamber):
    ticket, venue = chamber.ticket(), Venue.objects.get(code="BOLSA")
    set_venue_link(OPERATOR, venue, is_up=False, reason="Corte")
    assert causes(chamber, ticket) == ["link_down"]
    set_venue_link(OPERATOR, venue, is_up=True, reason="Volvió")
    assert causes(chamber, ticket) == ["accepted"]
    chamber.close_window("acceptance")
    assert causes(chamber, chamber.ticket()) == ["outside_session"]


def test_a_repeat_is_ignored_on_any_day_and_other_terms_name_the_field(chamber):
    ticket = chamber.ticket(buyer_commission=Decimal("10.50"))
    assert causes(chamber, ticket, ticket) == ["accepted", "repeated"]
    chamber.next_day()
    same, price, commission = chamber.send(
        ticket, ticket | {"price": Decimal(1)}, ticket | {"buyer_commission": Decimal(9)}
    )
    assert (same.status, price.cause) == ("repeated", "conflicting_duplicate")
    assert (price.field, commission.field, Trade.objects.count()) == ("price", "buyer_commission", 1)


@pytest.mark.parametrize(
    ("columns", "code"),
    [({"quantity": "1.5"}, "fraction"), ({"quantity": 10**12}, "out_of_range"), ({"trade_id": "77"}, "zeros_lost")],
)
def test_a_malformed_row_refuses_the_whole_file(chamber, columns, code):
    with refused(code) as caught:
        chamber.send(chamber.ticket(trade_id="000077"), chamber.ticket(**columns))
    assert caught.value.problems[0].row == 2
    assert (Trade.objects.count(), chamber.positions("M001")) == (0, {})


def test_each_venue_is_told_of_its_own_rejections(chamber):
    fx = chamber.ticket(instrument="USDCOP", buyer="M777", trade_id="FX-1")
    chamber.send(fx, *(chamber.ticket(buyer="M777", trade_id=f"B-{n}") for n in range(70)))
    emails = {email.to[0]: email for email in send_mail()}
    assert ("FX-1" in emails["snd@venue.example"].body, "FX-1" in emails["bolsa@venue.example"].body) == (True, False)
    (annex,) = emails["bolsa@venue.example"].attachments
    assert annex.content.count("B-") == 70


def test_the_number_of_queries_does_not_grow_with_the_trades(chamber):
    def queries(count):
        tickets = [chamber.ticket(instrument=code) for code in ("TRM", "USDCOP") for _ in range(count)]
        with CaptureQueriesContext(connection) as captured:
            chamber.send(*tickets)
        return len(captured)

    assert queries(2) == queries(400)


def test_only_operations_staff_and_venues_send_trades(chamber):
    for actor in (chamber.person("M001").actor, chamber.staff("risk").actor):
        with refused("duty_required"):
            take_trades(actor, [(1, chamber.ticket())])


def test_a_venue_sends_a_batch_by_api_and_only_its_own(chamber):
    def post(api, *tickets):
        return api.post("/api/v1/venue/trades/", {"trades": tickets}, format="json")

    bolsa = chamber.venue_api()
    results = post(bolsa, chamber.ticket(price="4000.25"), chamber.ticket(seller="M777")).json()["results"]
    assert [(each["status"], each["cause"]) for each in results] == [("accepted", ""), ("rejected", "unknown_member")]
    assert [row["price"] for row in bolsa.get("/api/v1/venue/trades/").json()["results"]] == ["4000.25"]
    other = chamber.venue_api("SND")
    assert post(other, chamber.ticket()).json()["code"] == "other_venue"
    assert other.get("/api/v1/venue/trades/").json()["results"] == []
    assert other.get("/api/v1/venue/rejections/").json()["results"] == []
    assert post(chamber.person("M001").api, chamber.ticket()).status_code == 403
    malformed = post(bolsa, chamber.ticket(), chamber.ticket(quantity=0)).json()
    assert [(each["row"], each["field"]) for each in malformed["problems"]] == [(2, "quantity")]
