"""Repos, loans, cash equities and futures. [4.2.3.2–4.2.3.4]"""

import pytest
from django.urls import reverse

from core.actors import OPERATOR, Actor
from core.outbox.models import Notice
from operations.annulments import services
from operations.annulments.loads import load_requests
from operations.annulments.models import Annulment, AnnulmentCase
from operations.equities import early, loans, reports
from operations.trades.models import Trade
from tests.support.chamber import refused, run
from tests.support.equities import instructions, key, loan, repo, report, state

BOLSA = Actor.venue("BOLSA")


def ask(subject, reason=""):
    return services.request_annulment(BOLSA, key(subject), reason)


def answers():
    return Notice.objects.filter(kind="annulment_answer", addressee="BOLSA").count()


def opening(trade):
    return trade.legs.get(kind="opening").state


def test_a_repo_not_yet_at_deceval_may_proceed_and_x_waits_for_the_venue(chamber):
    trade = repo(chamber)
    case = ask(trade)
    assert (case.state, answers(), trade.parts.count()) == ("allowed", 1, 2)
    services.annul(BOLSA, case)
    services.annul(BOLSA, case)
    assert (case.state, trade.parts.count(), trade.entries.filter(kind="X").count()) == ("done", 0, 2)
    assert instructions() == ["settle", "hold", "cancel"]
    with refused("out_of_order"):
        report(trade, "settled", "opening")
    run("verify")


def test_a_repo_being_settled_waits_for_deceval_to_say_nothing_was_delivered(chamber):
    trade = repo(chamber)
    report(trade, "settling", "opening")
    with refused("deceval_is_settling", "4.2.3.2"):
        services.annul_by_key(OPERATOR, key(trade))
    case = ask(trade)
    assert (case.state, instructions(), answers()) == ("querying", ["settle", "query"], 0)
    with refused("wrong_state"):
        services.annul(BOLSA, case)

    report(trade, "not_delivered", "opening")
    assert [report(trade, status, "opening") for status in ("settling", "not_delivered")] == ["repeated"] * 2
    assert (state(case), answers()) == ("allowed", 1)
    assert services.annul_by_key(OPERATOR, key(trade)) == "applied"
    assert state(case) == "done"


@pytest.mark.parametrize("was_settling", [True, False])
def test_a_repo_that_deceval_delivers_meanwhile_stands(chamber, was_settling):
    trade = repo(chamber)
    if was_settling:
        report(trade, "settling", "opening")
    case = ask(trade)
    report(trade, "settled", "opening")
    assert (state(case), case.cause, opening(trade)) == ("refused", "already_settled", "settled")


def test_a_hold_that_crosses_with_deceval_starting_is_queried(chamber):
    trade = repo(chamber)
    case = ask(trade)
    report(trade, "settling", "opening")
    assert (state(case), instructions(), answers()) == ("querying", ["settle", "hold", "query"], 2)


def test_a_repo_whose_opening_leg_settled_is_refused(chamber):
    trade = repo(chamber)
    report(trade, "settled", "opening")
    case = ask(trade)
    assert (case.state, case.cause, case.article) == ("refused", "already_settled", "4.2.3.2")
    assert (ask(trade), answers()) == (case, 1)


@pytest.mark.parametrize(("was_settling", "left"), [(False, "pending"), (True, "settling")])
def test_a_repo_that_the_venue_never_annuls_goes_back_to_deceval(chamber, was_settling, left):
    trade = repo(chamber)
    if was_settling:
        report(trade, "settling", "opening")
    case = ask(trade)
    chamber.next_day()
    assert (state(case), opening(trade), instructions()[-1], len(instructions())) == ("lapsed", left, "settle", 3)
    with refused("wrong_state"):
        services.annul(BOLSA, case)
    assert report(trade, "settled", "opening") == "applied"


def test_a_withdrawn_request_frees_the_repo_and_can_be_made_again(chamber):
    trade = repo(chamber)
    case = ask(trade)
    assert ask(trade) == case
    services.withdraw(BOLSA, case)
    assert (opening(trade), instructions()) == ("pending", ["settle", "hold", "settle"])
    assert ask(trade) != case


@pytest.mark.parametrize(("instrument", "article"), [("ECO-REPO", "4.2.3.2"), ("ECO", "4.2.3.4"), ("TRM", "4.2.3.4")])
def test_it_must_be_asked_for_on_the_trade_date(chamber, instrument, article):
    first, second = chamber.trade(instrument=instrument), chamber.trade(instrument=instrument)
    assert services.annul(BOLSA, ask(first)).state == "done"
    chamber.next_day()
    case = ask(second)
    assert (case.state, case.cause, case.article) == ("refused", "too_late", article)


@pytest.mark.parametrize(("until", "instruction"), [("balance", "end_check"), ("guarantees", "unblock")])
def test_a_waiting_loan_is_excluded_with_no_x_and_no_word_to_the_authorities(chamber, until, instruction):
    waiting = loan(chamber, until, buyer="M005")
    case = ask(waiting)
    assert (case.state, state(waiting), instructions()) == ("done", "excluded", ["check_balance", instruction])
    assert (Trade.objects.count(), Annulment.objects.count(), ask(waiting)) == (0, 0, case)
    told = Notice.objects.filter(kind="annulment")
    assert sorted(notice.member or notice.addressee for notice in told) == ["BOLSA", "M002", "M005"]


def test_an_accepted_loan_cannot_be_annulled(chamber):
    accepted = loan(chamber, "accepted")
    case = ask(accepted)
    assert (case.state, case.cause, answers()) == ("refused", "loan_accepted", 1)
    with refused("loan_accepted", "4.2.3.3"):
        services.annul_by_key(OPERATOR, key(accepted))


def test_an_excluded_loan_sent_again_starts_anew(chamber):
    first = loan(chamber, "guarantees", trade_id="L1")
    assert [services.annul_by_key(OPERATOR, key(first)) for _ in range(2)] == ["applied", "repeated"]
    second = loan(chamber, trade_id="L1")
    reports.report(OPERATOR, second, "balance_confirmed")
    loans.confirm_guarantees(OPERATOR, second)
    assert (state(first), second.trade.reference) == ("excluded", "L1")
    assert instructions() == ["check_balance", "unblock", "check_balance", "settle"]


def test_a_rejected_loan_has_nothing_to_annul(chamber):
    waiting = loan(chamber)
    report(waiting, "balance_short")
    with refused("loan_rejected"):
        ask(waiting)


def early_request(chamber):
    trade = chamber.trade(instrument="ECO")
    return trade, early.request_early_settlement(OPERATOR, trade.buyer, trade, chamber.day)


def test_approved_early_settlement_bars_a_cash_annulment(chamber):
    trade, request = early_request(chamber)
    early.approve(OPERATOR, request)
    case = ask(trade)
    assert (case.state, case.cause, case.article) == ("refused", "early_settlement_approved", "4.2.3.4")


def test_an_undecided_early_settlement_gives_way_to_the_annulment(chamber):
    trade, request = early_request(chamber)
    case = ask(trade)
    with refused("not_pending"):
        early.approve(OPERATOR, request)
    services.annul(BOLSA, case)
    assert state(request) == "lapsed"


def test_a_cash_trade_that_settled_today_is_refused(chamber):
    trade = chamber.trade(instrument="ECO", settlement_date=chamber.day)
    report(trade, "settled")
    assert ask(trade).cause == "already_settled"


def test_requests_come_by_file_too(chamber):
    rows = list(enumerate(map(key, [repo(chamber), loan(chamber), loan(chamber, "accepted")]), 1))
    assert load_requests(OPERATOR, rows).counts == {"pending": 1, "applied": 1, "rejected": 1}
    assert load_requests(OPERATOR, rows).counts == {"repeated": 3}


def test_a_venue_drives_only_its_own_cases_by_api(chamber):
    trade, api, other = chamber.trade(), chamber.venue_api(), chamber.venue_api("SND")
    sent = {"trade_date": trade.trade_date, "trade_id": trade.reference, "reason": "Error de digitación"}
    assert "unknown_trade" in other.post("/api/v1/venue/annulments/", sent, format="json").text
    assert api.post("/api/v1/venue/annulments/", sent | {"corection": {}}, format="json").status_code == 400
    case = api.post("/api/v1/venue/annulments/", sent, format="json").json()
    assert (case["state"], case["deadline"]) == ("allowed", "2025-06-27")

    path = f"/api/v1/venue/annulments/{case['id']}/"
    assert (other.get(path).status_code, other.post(f"{path}annul/").status_code) == (404, 404)
    assert chamber.person("M001").api.post(f"{path}annul/").status_code == 403
    with refused("other_venue"):
        services.annul(Actor.venue("SND"), AnnulmentCase.objects.get())
    assert api.post(f"{path}annul/").json()["state"] == "done"
    assert api.post(f"{path}withdraw/").status_code == 409
    assert len(api.get("/api/v1/venue/annulments/?state=done").json()["results"]) == 1


def test_staff_drive_a_repo_case_in_the_admin(chamber):
    trade, client = repo(chamber), chamber.staff().client
    report(trade, "settling", "opening")
    page = client.post(reverse("admin:operations_annulmentcase_add"), key(trade)).url
    for action in ("not_delivered", "annul"):
        assert f"do-{action}" in client.get(page).text
        client.post(page, {"action": action})
    assert Annulment.objects.get().trade == trade


def test_a_member_follows_the_case_and_sees_nothing_of_the_other_side(chamber):
    trade = chamber.trade(seller="M003", seller_account="T0201")
    case = services.annul(BOLSA, ask(trade, "M003 se equivocó"))
    buyer = chamber.person("M001", "read")
    for page in (
        buyer.client.get(reverse("annulments-detail", args=[case.pk])),
        buyer.client.get(reverse("trades-detail", args=[trade.pk])),
        buyer.api.get(f"/api/v1/annulments/{case.pk}/"),
    ):
        assert case.number in page.text
        assert "M003" not in page.text
        assert "T0201" not in page.text
    for stranger in (chamber.person("M002"), chamber.person("M001", segments=["fx"])):
        assert stranger.api.get(f"/api/v1/annulments/{case.pk}/").status_code == 404
