from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.members.models import Venue
from accounts.members.services import set_venue_link
from core.actors import OPERATOR
from core.audit.models import AuditEvent
from core.outbox.models import Notice
from operations.equities import loans
from operations.equities.instructions import set_deceval_link
from operations.equities.models import Loan
from operations.trades import intake
from operations.trades.models import Rejection, Trade
from tests.support.chamber import refused, run
from tests.support.equities import instructions, loan, loan_ticket, report, state


def rejections():
    return list(Rejection.objects.values_list("cause", "field", "article"))


def test_a_loan_is_accepted_only_after_both_checks(chamber):
    waiting = loan(chamber, buyer_account="P1201", seller_account="T0101")
    assert (Trade.objects.count(), instructions()) == (0, ["check_balance"])
    report(waiting, "balance_confirmed")
    assert (Trade.objects.count(), state(waiting)) == (0, "guarantees")

    loans.confirm_guarantees(chamber.staff("risk").actor, waiting)

    assert (waiting.state, waiting.trade.extra["rate"]) == ("accepted", "9")
    assert chamber.positions("M001", instrument="ECO-TTV") == {"P1201": (100, 0, 100)}
    assert chamber.positions("M002", instrument="ECO-TTV") == {"T0101": (0, 100, 100)}
    assert instructions() == ["check_balance", "settle"]
    run("verify")


def test_the_guarantee_check_cannot_come_first_and_belongs_to_risk(chamber):
    waiting = loan(chamber)
    with refused("wrong_state"):
        loans.confirm_guarantees(OPERATOR, waiting)
    report(waiting, "balance_confirmed")
    for decide in (loans.confirm_guarantees, loans.deny_guarantees):
        with refused("duty_required"):
            decide(chamber.staff("operations").actor, waiting)


def test_a_loan_that_fails_the_intake_does_not_wait(chamber):
    (outcome,) = chamber.send(loan_ticket(chamber, seller="M099"))
    assert (outcome.status, outcome.cause, Loan.objects.count()) == ("rejected", "unknown_member", 0)


def test_a_short_balance_rejects_it_and_the_venue_is_told(chamber):
    waiting = loan(chamber)
    report(waiting, "balance_short")
    assert (state(waiting), rejections()) == ("rejected", [("no_balance", "seller", "4.2.2.1")])
    assert Notice.objects.get(kind="rejections").addressee == "BOLSA"


def test_short_guarantees_reject_it_and_unblock_the_securities(chamber):
    waiting = loan(chamber, "guarantees")
    loans.deny_guarantees(OPERATOR, waiting, "Faltan 30 millones")
    assert rejections() == [("limit_exceeded", "buyer", "4.2.2.1")]
    assert instructions() == ["check_balance", "unblock"]
    page = reverse("loans-detail", args=[waiting.pk])
    assert "Faltan 30" in chamber.person("M001").client.get(page).text
    assert "Faltan 30" not in chamber.person("M002").client.get(page).text


def test_acceptance_checks_every_rule_again(chamber):
    waiting = loan(chamber, "guarantees")
    chamber.admit("M002", status="suspended")
    loans.confirm_guarantees(OPERATOR, waiting)
    assert (waiting.state, waiting.cause, Trade.objects.count()) == ("rejected", "member_not_active", 0)
    assert instructions() == ["check_balance", "unblock"]


@pytest.mark.parametrize("until", ["balance", "guarantees", "accepted"])
def test_repeats_and_conflicts_are_as_for_any_trade(chamber, until):
    waiting = loan(chamber, until, trade_id="0077")
    same = loan_ticket(chamber, trade_id="0077")
    outcomes = chamber.send(same, same | {"rate": Decimal(8)}, same | {"instrument": "ECO"})
    assert [(each.status, each.number, each.cause, each.field) for each in outcomes] == [
        ("repeated", waiting.trade_id, "", ""),
        ("rejected", None, "conflicting_duplicate", "rate"),
        ("rejected", None, "conflicting_duplicate", "instrument"),
    ]
    assert (Loan.objects.count(), state(waiting)) == (1, until)
    with refused("zeros_lost"):
        chamber.send(same | {"trade_id": "77"})


def test_a_repeat_in_a_later_chunk_of_the_same_file_is_seen(chamber, monkeypatch):
    monkeypatch.setattr(intake, "CHUNK", 2)
    ticket = loan_ticket(chamber)
    outcomes = chamber.send(ticket, ticket, chamber.ticket(), ticket)
    assert [each.status for each in outcomes] == ["pending", "repeated", "accepted", "repeated"]


def test_a_rejected_loan_is_judged_anew(chamber):
    report(loan(chamber, trade_id="L1"), "balance_short")
    assert loan(chamber, "accepted", trade_id="L1").trade.reference == "L1"


def test_those_still_waiting_when_acceptance_closes_are_rejected(chamber):
    first, second = loan(chamber), loan(chamber, "guarantees")
    chamber.close_window("acceptance", "equities")
    assert (state(first), state(second)) == ("rejected", "rejected")
    assert rejections() == [("outside_session", "trade_date", "4.2.2.1")] * 2
    assert instructions()[2:] == ["end_check", "unblock"]
    chamber.close()
    assert Notice.objects.filter(kind="rejections").count() == 1


def test_the_intake_makes_no_query_per_loan_repo_or_cash_trade(chamber):
    def queries(count):
        tickets = [loan_ticket(chamber) for _ in range(count)]
        tickets += [chamber.ticket(instrument=code) for code in ("ECO", "ECO-REPO") for _ in range(count)]
        with CaptureQueriesContext(connection) as captured:
            chamber.send(*tickets)
        return len(captured)

    queries(1)
    assert queries(2) == queries(30)


def test_an_operator_takes_a_loan_through_by_files(chamber, tmp_path):
    def load(kind, header, *rows):
        path = tmp_path / f"{kind}.csv"
        path.write_text(
            "\n".join([f"venue,trade_date,trade_id,{header}", *(f"BOLSA,2025-06-27,{row}" for row in rows)])
        )
        run("load", kind, path)
        run("load", kind, path)

    terms = "ECO-TTV,100,2000,2025-06-27,M001,M002"
    load("trades", "instrument,quantity,price,settlement_date,buyer,seller", f"L1,{terms}", f"L2,{terms}")
    load("deceval-reports", "status", "L1,balance_confirmed", "L2,balance_confirmed")
    load("loan-guarantees", "sufficient", "L1,1", "L2,0")
    assert dict(Loan.objects.values_list("reference", "state")) == {"L1": "accepted", "L2": "rejected"}


def test_each_follows_its_own_loans_without_the_other_side(chamber):
    waiting = loan(chamber, "accepted", seller_account="T0101")
    answer = chamber.person("M001").api.get(f"/api/v1/loans/{waiting.pk}/")
    assert (answer.json()["borrows"], answer.json()["lends"]) == (True, False)
    assert "M002" not in answer.text
    assert "T0101" not in answer.text
    assert chamber.person("M003").api.get(f"/api/v1/loans/{waiting.pk}/").status_code == 404
    (row,) = chamber.venue_api().get("/api/v1/venue/loans/?date=2025-06-27").json()["results"]
    assert (row["state"], row["number"]) == ("accepted", str(waiting.trade_id))
    assert chamber.venue_api("SND").get("/api/v1/venue/loans/").json()["results"] == []


def test_staff_take_a_loan_through_in_the_admin(chamber):
    waiting, risk = loan(chamber), chamber.staff("risk")
    page = reverse("admin:operations_loan_change", args=[waiting.pk])
    chamber.staff().client.post(page, {"action": "confirm_balance"})
    assert "operations/loan/?state__exact=guarantees" in risk.client.get(reverse("admin:index")).text
    risk.client.post(page, {"action": "confirm_guarantees"})
    assert state(waiting) == "accepted"


def causes(chamber):
    outcomes = chamber.send(*(chamber.ticket(instrument=code) for code in ("ECO", "ECO-REPO", "ECO-TTV")))
    return [outcome.cause or outcome.status for outcome in outcomes]


def test_with_deceval_down_only_cash_trades_pass(chamber):
    client = chamber.staff().client
    client.post(reverse("admin:operations_instruction_link_down"), {"reason": "Corte de fibra"})
    assert causes(chamber) == ["accepted", "link_down", "link_down"]
    assert AuditEvent.objects.get(action="deceval.link_down").note == "Corte de fibra"
    client.post(reverse("admin:operations_instruction_link_up"), {"reason": "Restablecido"})
    assert causes(chamber) == ["accepted", "accepted", "pending"]


def test_with_the_exchange_down_nothing_passes(chamber):
    set_venue_link(OPERATOR, Venue.objects.get(code="BOLSA"), is_up=False, reason="Corte")
    assert causes(chamber) == ["link_down"] * 3


def test_the_link_switch_takes_operations_staff_and_a_reason(chamber):
    with refused("duty_required"):
        set_deceval_link(chamber.staff("auditor").actor, "Corte", is_up=False)
    with refused("reason_required"):
        set_deceval_link(OPERATOR, " ", is_up=False)
