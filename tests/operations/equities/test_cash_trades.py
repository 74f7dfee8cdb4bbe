"""The session is Friday 27 June 2025. Monday is a holiday, so T+2 is Wednesday 2 July."""

from datetime import date

import pytest
from django.urls import reverse

from core.actors import OPERATOR
from core.outbox.models import Notice
from operations.equities import early
from operations.equities.models import EarlySettlement
from tests.support.chamber import refused, run
from tests.support.equities import instructions, key, repo, report, state

TUESDAY, FTL = date(2025, 7, 1), date(2025, 7, 2)


@pytest.fixture
def trade(chamber):
    return chamber.trade(100, "2000", "ECO")


def complement(chamber, trade, quantity, venue="BOLSA"):
    order = chamber.order(trade, "T0101", quantity)
    return chamber.venue_api(venue).post("/api/v1/venue/complementations/", {"moves": [order]}, format="json")


def held(chamber, instrument="ECO"):
    return {account: long for account, (long, _short, _risk) in chamber.positions("M001", None, instrument).items()}


def test_the_venue_complements_until_the_theoretical_settlement_date(chamber, trade):
    assert complement(chamber, trade, 10).status_code == 200
    chamber.next_day()
    chamber.next_day()
    chamber.close_window("management", "equities")
    assert complement(chamber, trade, 20).status_code == 200
    assert (chamber.day, held(chamber)) == (FTL, {"D0001": 70, "T0101": 30})

    chamber.close_window("complementation", "equities")
    assert held(chamber) == {"R0001": 70, "T0101": 30}
    assert "window_closed" in complement(chamber, trade, 5).text
    chamber.next_day()
    assert complement(chamber, trade, 5).status_code == 422
    assert held(chamber) == {"R0001": 70, "T0101": 30}
    run("verify")


def test_a_venue_complements_only_its_own_trades(chamber, trade):
    assert "other_venue" in complement(chamber, trade, 10, "SND").text
    assert held(chamber) == {"D0001": 100}


def test_a_repo_is_swept_on_its_day_and_a_cash_trade_is_not(chamber, trade):
    repo(chamber)
    chamber.close()
    assert (held(chamber, "ECO-REPO"), held(chamber)) == ({"R0001": 100}, {"D0001": 100})


def ask(chamber, trade, day=TUESDAY, member="M001"):
    person = chamber.person(member, "transfer")
    return early.request_early_settlement(person.actor, person.member, trade, day)


def test_approval_brings_the_delivery_forward_and_tells_every_holder(chamber, trade):
    request = ask(chamber, trade)
    chamber.next_day()
    with refused("not_due"):
        report(trade, "settled")
    early.approve(chamber.staff().actor, request)

    assert (trade.legs.get().due_date, instructions()) == (TUESDAY, ["settle_cash", "settle_early"])
    told = {notice.member: notice for notice in Notice.objects.filter(kind="early_settlement")}
    assert sorted(told) == ["M001", "M002"]
    assert "M001" not in str(told["M002"].content)
    report(trade, "settled")
    assert held(chamber) == {}


@pytest.mark.parametrize("day", [date(2025, 6, 26), date(2025, 6, 30), FTL])
def test_the_date_is_a_business_day_from_today_and_before_the_due_date(chamber, trade, day):
    with refused("bad_settlement_date"):
        ask(chamber, trade, day)


@pytest.mark.parametrize(
    ("instrument", "code", "article"),
    [("USDCOP", "not_in_segment", "6.4.1.5"), ("TRM", "not_in_segment", None), ("ECO-REPO", "not_a_cash_trade", None)],
)
def test_only_cash_equities_settle_early(chamber, instrument, code, article):
    with refused(code, article):
        ask(chamber, chamber.trade(instrument=instrument))


def test_who_may_ask_and_who_decides(chamber, trade):
    with refused("unknown_trade"):
        ask(chamber, trade, member="M003")
    reader = chamber.person("M001", "read")
    with refused("role_required"):
        early.request_early_settlement(reader.actor, reader.member, trade, TUESDAY)
    request = ask(chamber, trade)
    with refused("duty_required"):
        early.approve(chamber.staff("risk").actor, request)
    with refused("role_required"):
        early.withdraw(chamber.person("M002").actor, request)


def test_asking_again_is_harmless_and_another_date_is_a_conflict(chamber, trade):
    assert ask(chamber, trade) == ask(chamber, trade)
    with refused("already_requested"):
        ask(chamber, trade, chamber.day)


def test_a_refusal_needs_a_reason_and_leaves_the_date(chamber, trade):
    request = ask(chamber, trade)
    with refused("reason_required"):
        early.refuse(OPERATOR, request, "")
    early.refuse(OPERATOR, request, "La contraparte no tiene los títulos")
    assert (request.state, trade.legs.get().due_date) == ("refused", FTL)
    assert Notice.objects.get(kind="early_settlement_ended").member == "M001"


def test_a_request_lapses_with_its_date_or_when_another_is_granted(chamber, trade):
    today, ours = ask(chamber, trade, chamber.day, "M002"), ask(chamber, trade)
    chamber.next_day()
    assert (state(today), state(ours)) == ("lapsed", "filed")
    theirs = ask(chamber, trade, member="M002")
    early.approve(OPERATOR, ours)
    assert state(theirs) == "lapsed"


def test_nothing_is_brought_forward_once_deceval_is_settling_it(chamber, trade):
    request = ask(chamber, trade)
    report(trade, "settling")
    with refused("not_pending"):
        early.approve(OPERATOR, request)


def test_members_ask_by_page_and_by_api_and_see_only_their_own(chamber, trade):
    buyer, seller = chamber.person("M001"), chamber.person("M002")
    page = reverse("deliveries-detail", args=[trade.legs.get().pk])
    assert "do-settle-early" in buyer.client.get(page).text
    buyer.client.post(page, {"action": "settle-early", "settle_on": "2025-07-01"})
    ours = EarlySettlement.objects.get()
    made = seller.api.post("/api/v1/early-settlements/", key(trade) | {"settle_on": "2025-06-27"}, format="json")
    assert made.status_code == 201
    assert [row["id"] for row in seller.api.get("/api/v1/early-settlements/").json()["results"]] == [made.json()["id"]]
    assert ours.number not in seller.client.get(reverse("trades-detail", args=[trade.pk])).text
    assert seller.api.post(f"/api/v1/early-settlements/{made.json()['id']}/withdraw/").status_code == 200
    chamber.staff().client.post(
        reverse("admin:operations_earlysettlement_change", args=[ours.pk]), {"action": "approve"}
    )
    assert state(ours) == "approved"
