from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from operations.equities.instructions import acknowledge
from operations.equities.models import DecevalReport, Instruction, Leg
from operations.equities.reports import take_reports
from tests.support.chamber import refused, run
from tests.support.equities import DECEVAL, deceval_api, instructions, key, loan, repo, report, state
from tests.support.registry import group


def cash(chamber, **columns):
    return chamber.trade(100, "2000", "ECO", **{"settlement_date": chamber.day, "buyer_account": "P1301"} | columns)


def test_a_cash_trade_leaves_the_position_when_it_settles(chamber):
    trade = cash(chamber)
    report(trade, "settling")
    assert chamber.positions("M001", instrument="ECO") == {"P1301": (100, 0, 100)}
    report(trade, "settled")
    assert chamber.positions("M001", instrument="ECO") == chamber.positions("M002", instrument="ECO") == {}
    assert trade.legs.get().settled_on == chamber.day
    run("verify")


@pytest.mark.parametrize("make", [repo, lambda chamber: loan(chamber, "accepted").trade])
def test_a_repo_or_loan_stays_until_its_closing_leg_settles(chamber, make):
    trade = make(chamber)
    report(trade, "settled", "opening")
    assert trade.parts.count() == 2
    settle = Instruction.objects.filter(kind="settle").order_by("pk")
    assert [(each.leg.kind, each.due_date, each.leg.price) for each in settle] == [
        ("opening", date(2025, 6, 27), 2000),
        ("closing", date(2025, 7, 1), 2001),
    ]
    chamber.next_day()
    report(trade, "settled", "closing")
    assert not trade.parts.exists()
    run("verify")


def test_a_repo_sent_without_its_closing_date_can_close_and_is_never_overdue(chamber):
    trade = chamber.trade(instrument="ECO-REPO", settlement_date=chamber.day)
    report(trade, "settled", "opening")
    chamber.next_day()
    assert chamber.person("M001").api.get("/api/v1/deliveries/?status=overdue").json()["results"] == []
    report(trade, "settled", "closing")
    assert not trade.parts.exists()


def test_a_whole_file_again_is_harmless(chamber):
    trade = cash(chamber)
    rows = list(enumerate([key(trade) | {"status": status} for status in ("settling", "settled", "settled")], 1))
    assert take_reports(DECEVAL, rows).counts == {"applied": 2, "repeated": 1}
    chamber.close()
    assert take_reports(DECEVAL, rows).counts == {"repeated": 3}
    assert (DecevalReport.objects.count(), trade.entries.filter(kind="E").count()) == (2, 2)


@pytest.mark.parametrize(
    ("earlier", "status", "leg", "code"),
    [
        (None, "settled", "closing", "out_of_order"),
        (None, "not_delivered", "opening", "out_of_order"),
        ("settled", "settling", "opening", "out_of_order"),
        ("settled", "settled", "closing", "not_due"),
        (None, "settled", None, "wrong_leg"),
        (None, "balance_confirmed", None, "unknown_loan"),
    ],
)
def test_a_report_out_of_order_is_refused(chamber, earlier, status, leg, code):
    trade = repo(chamber)
    if earlier:
        report(trade, earlier, "opening")
    with refused(code):
        report(trade, status, leg)
    assert trade.parts.count() == 2


def test_a_balance_is_reported_once_and_a_waiting_loan_has_no_leg(chamber):
    waiting = loan(chamber, "guarantees")
    assert report(waiting, "balance_confirmed") == "repeated"
    with refused("out_of_order"):
        report(waiting, "balance_short")
    with refused("unknown_trade"):
        report(waiting, "settled", "opening")


def test_one_bad_row_refuses_them_all(chamber):
    good, future = cash(chamber), chamber.trade()
    with refused("unknown_trade") as caught:
        take_reports(DECEVAL, [(2, key(good) | {"status": "settled"}), (3, key(future) | {"status": "settled"})])
    assert [problem.row for problem in caught.value.problems] == [3]
    assert (good.parts.count(), DecevalReport.objects.count()) == (2, 0)


def test_reports_cost_no_query_per_trade(chamber):
    def queries(count):
        tickets = [chamber.ticket(instrument="ECO", settlement_date=chamber.day) for _ in range(count)]
        chamber.send(*tickets)
        with CaptureQueriesContext(connection) as captured:
            take_reports(DECEVAL, enumerate([ticket | {"status": "settled"} for ticket in tickets], 1))
        return len(captured)

    assert queries(2) == queries(40)


def test_a_trade_past_its_date_is_overdue_for_its_holders_and_staff(chamber):
    trade, member, staff = cash(chamber), chamber.person("M001"), chamber.staff()
    cash(chamber, settlement_date=date(2025, 7, 1))

    def overdue(person):
        return [row["trade_id"] for row in person.api.get("/api/v1/deliveries/?status=overdue").json()["results"]]

    assert overdue(member) == []
    chamber.next_day()
    assert (overdue(member), overdue(chamber.person("M003"))) == ([trade.reference], [])
    assert "deliveries/?status=overdue" in member.client.get("/").text
    assert "leg/?status=overdue" in staff.client.get(reverse("admin:index")).text
    listed = staff.client.get(reverse("admin:operations_leg_changelist") + "?status=overdue")
    assert [leg.trade for leg in listed.context["cl"].result_list] == [trade]
    assert member.api.get(f"/api/v1/trades/{trade.pk}/").json()["related"]["legs"][0]["status"] == "overdue"
    report(trade, "settled")
    assert overdue(member) == []


def test_deceval_reads_acknowledges_and_reports_by_api(chamber):
    trade, api, queue = repo(chamber, buyer_account="P1201"), deceval_api(), "/api/v1/depository/instructions/"
    cash(chamber), cash(chamber)
    first, second = api.get(queue).json()["results"]
    assert (first["kind"], first["trade_id"], first["leg"], first["quantity"]) == (
        "settle",
        trade.reference,
        "opening",
        "100",
    )
    assert (second["kind"], second["due_date"], second["trade_id"]) == ("settle_cash", "2025-06-27", None)
    for expected in ({"applied": 1, "repeated": 0}, {"applied": 0, "repeated": 1}):
        assert api.post(f"{queue}acknowledge/", {"ids": [first["id"]]}, format="json").json() == expected
    assert api.get(queue).json()["results"] == [second]

    due = api.get("/api/v1/depository/deliveries/?date=2025-06-27").json()["results"]
    assert sorted((row["leg"], row["side"], row["account"]) for row in due if row["trade_id"] == trade.reference) == [
        ("opening", "buy", "P1201"),
        ("opening", "sell", "D0001"),
    ]
    sent = {"reports": [key(trade) | {"status": "settled", "leg": "opening"}]}
    assert api.post("/api/v1/depository/reports/", sent, format="json").json() == {"applied": 1, "repeated": 0}


def test_deceval_is_given_the_investor_number_of_a_grouped_party(chamber):
    party = group(chamber, segment="equities", kind="unknown_foreign", investor_number="7700123")
    cash(chamber, buyer_account="O0101", buyer_party=party.code)
    due = deceval_api().get("/api/v1/depository/deliveries/?date=2025-06-27").json()["results"]
    assert {row["side"]: row["party_investor_number"] for row in due} == {"buy": "7700123", "sell": None}


def test_only_deceval_and_operations_staff_speak_for_deceval(chamber):
    trade = cash(chamber)
    for client in (chamber.venue_api(), chamber.person("M001").api):
        assert client.get("/api/v1/depository/instructions/").status_code == 403
        assert client.post("/api/v1/depository/reports/", {}, format="json").status_code == 403
    auditor = chamber.staff("auditor").actor
    with refused("duty_required"):
        take_reports(auditor, [(1, key(trade) | {"status": "settled"})])
    with refused("duty_required"):
        acknowledge(auditor, [Instruction.objects.get().pk])
    with refused("unknown_instruction"):
        acknowledge(DECEVAL, [10**9])


def test_staff_record_reports_and_acknowledgements(chamber):
    trade, staff = cash(chamber), chamber.staff()
    leg, instruction = Leg.objects.get(), Instruction.objects.get()
    staff.client.post(reverse("admin:operations_instruction_change", args=[instruction.pk]), {"action": "acknowledge"})
    assert (state(instruction), instruction.acknowledged_by) == ("acknowledged", staff.actor.label)
    staff.client.post(reverse("admin:operations_decevalreport_add"), key(trade) | {"status": "settling"})
    assert state(leg) == "settling"
    page = staff.client.get(reverse("admin:operations_decevalreport_change", args=[leg.reports.get().pk]))
    assert reverse("admin:operations_trade_change", args=[trade.pk]) in page.text
    staff.client.post(reverse("admin:operations_leg_change", args=[leg.pk]), {"action": "settled"})
    assert (state(leg), instructions()) == ("settled", ["settle_cash"])


def test_a_member_sees_how_many_securities_it_delivers_or_receives_on_each_leg(chamber):
    chamber.move(repo(chamber), "T0101", 30)
    rows = chamber.person("M001").api.get("/api/v1/deliveries/").json()["results"]
    assert {row["leg"]: (row["delivers"], row["receives"]) for row in rows} == {
        "opening": (None, "100"),
        "closing": ("100", None),
    }
