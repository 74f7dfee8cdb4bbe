"""An old file, loaded again after its loan or leg has started anew."""

import pytest

from core.actors import OPERATOR
from operations.annulments import services as annulments
from operations.annulments.loads import load_annulments, load_requests
from operations.equities import loans, reports
from operations.equities.models import DecevalReport
from tests.support.chamber import refused
from tests.support.equities import DECEVAL, key, loan, repo, state


def load(subject, *rows, leg=None):
    records = [key(subject) | {"status": status, "report_id": report_id, "leg": leg} for status, report_id in rows]
    return reports.take_reports(DECEVAL, enumerate(records, 1)).counts


def send_again(chamber, first):
    annulments.request_annulment(OPERATOR, key(first))
    return loan(chamber, trade_id=first.reference)


def test_an_old_report_leaves_a_loan_sent_again_alone_and_a_new_one_moves_it(chamber):
    first = loan(chamber)
    load(first, ("balance_confirmed", "007"))
    second = send_again(chamber, first)
    again = load(second, ("balance_confirmed", "007"), ("balance_confirmed", "7"))
    assert (again, state(second)) == ({"repeated": 2}, "balance")
    with refused("conflicting_duplicate"):
        load(second, ("balance_short", "007"))
    assert (load(second, ("balance_confirmed", "R2")), state(second)) == ({"applied": 1}, "guarantees")


def test_without_an_id_a_report_that_may_be_a_repeat_is_refused_and_staff_can_record_it(chamber):
    first = loan(chamber)
    load(first, ("balance_short", None))
    second = loan(chamber, trade_id=first.reference)
    with refused("may_be_a_repeat"):
        load(second, ("balance_short", None))
    reports.report(OPERATOR, second, "balance_short")
    assert state(second) == "rejected"


def test_the_id_of_a_report_that_staff_had_recorded_is_kept(chamber):
    first = loan(chamber, "guarantees")
    assert load(first, ("balance_confirmed", "R1"), ("balance_confirmed", "R1")) == {"repeated": 2}
    second = send_again(chamber, first)
    assert (load(second, ("balance_confirmed", "R1")), state(second)) == ({"repeated": 1}, "balance")
    assert DecevalReport.objects.count() == 2


def test_an_old_answer_does_not_let_a_second_annulment_through(chamber):
    trade = repo(chamber)
    load(trade, ("settling", "R1"), leg="opening")
    first = annulments.request_annulment(OPERATOR, key(trade))
    load(trade, ("not_delivered", "R2"), leg="opening")
    annulments.withdraw(OPERATOR, first)
    load(trade, ("settling", "R3"), leg="opening")
    second = annulments.request_annulment(OPERATOR, key(trade))

    assert load(trade, ("settling", "R1"), ("not_delivered", "R2"), leg="opening") == {"repeated": 2}
    with refused("may_be_a_repeat"):
        load(trade, ("not_delivered", None), leg="opening")
    assert state(second) == "querying"
    load(trade, ("not_delivered", "R4"), leg="opening")
    assert state(second) == "allowed"


@pytest.mark.parametrize("run", [load_annulments, load_requests])
def test_an_old_annulment_does_not_exclude_a_loan_sent_again(chamber, run):
    second = send_again(chamber, loan(chamber))
    with refused("may_be_a_repeat", "4.2.3.3"):
        run(OPERATOR, [(1, key(second))])
    assert annulments.request_annulment(OPERATOR, key(second)).state == "done"


def test_an_old_guarantee_check_does_not_decide_a_loan_sent_again(chamber):
    first = loan(chamber, "guarantees")
    row = key(first) | {"sufficient": False}
    loans.decide_guarantees(OPERATOR, row)
    second = loan(chamber, trade_id=first.reference)
    assert loans.decide_guarantees(OPERATOR, row) == "repeated"
    load(second, ("balance_confirmed", "R2"))
    with refused("may_be_a_repeat"):
        loans.decide_guarantees(OPERATOR, row)
    assert state(second) == "guarantees"
