"""Each race is run with each side first, and the other provably waiting for it, and then with no head start."""

import time
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import pytest
from django.db import connection

from core.actors import OPERATOR
from core.errors import RuleError
from core.transactions import writing
from core.verification import find_faults
from operations.annulments.loads import load_annulments
from operations.giveups import consent, endings
from operations.giveups.models import GiveUp
from operations.journal.models import Move
from portal.day.services import close_day
from tests.operations.giveups.support import TEN, bought, give, link, reserved, state

pytestmark = [pytest.mark.postgres, pytest.mark.django_db(transaction=True)]
STARTS = ["acceptance", "rival", "together"]


def _wait_for_a_blocked_writer():
    with connection.cursor() as cursor:
        for _ in range(2000):
            cursor.execute(
                "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted "
                "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
            )
            if cursor.fetchone():
                return
            time.sleep(0.01)
    raise AssertionError("The second thread never waited for the first")


def race(give_up, rival, start):
    """Gives the code with which the acceptance and its rival were each refused, or None."""
    # Each thread acts on the request as it was before the race.
    copies = [GiveUp.objects.get(pk=give_up.pk) for _ in range(2)]
    runners = {"acceptance": lambda: consent.accept(OPERATOR, copies[0]), "rival": lambda: rival(copies[1])}
    gate, written = Barrier(2), Event()

    def run(name):
        try:
            gate.wait(20)
            if name == start:
                with writing(pause_intake=True):
                    written.set()
                    _wait_for_a_blocked_writer()
                    runners[name]()
            else:
                assert start == "together" or written.wait(20)
                runners[name]()
        except RuleError as error:
            return error.code
        finally:
            connection.close()
        return None

    with ThreadPoolExecutor(2) as pool:
        return tuple(pool.map(run, runners))


@pytest.fixture
def give_up(chamber):
    link()
    give_up = give(chamber, bought(chamber))
    yield give_up
    assert Move.objects.filter(kind="G").count() == (state(give_up) == "executed")
    assert reserved(give_up.trade) == 0
    assert find_faults() == []


def holdings(chamber):
    return chamber.positions("M001"), chamber.positions("M002")


def accepted(refusal, start):
    """Whether the acceptance won. With a head start, the winner is known."""
    assert refusal in {"acceptance": [None], "rival": ["wrong_state"], "together": [None, "wrong_state"]}[start]
    return refusal is None


@pytest.mark.parametrize("start", STARTS)
def test_acceptance_against_a_withdrawal(chamber, give_up, start):
    acceptance, withdrawal = race(give_up, lambda same: endings.withdraw(OPERATOR, same), start)
    if accepted(acceptance, start):
        assert (withdrawal, holdings(chamber)) == ("wrong_state", ({}, {"T0101": TEN}))
    else:
        assert (withdrawal, holdings(chamber)) == (None, ({"T0101": TEN}, {}))


def test_acceptance_against_itself(chamber, give_up):
    assert set(race(give_up, lambda same: consent.accept(OPERATOR, same), "together")) == {None, "wrong_state"}
    assert holdings(chamber) == ({}, {"T0101": TEN})


@pytest.mark.parametrize("start", STARTS)
def test_acceptance_against_a_transfer(chamber, give_up, start):
    outcome = race(give_up, lambda same: chamber.move(same.trade, "T0102", from_account="T0101"), start)
    assert (outcome, holdings(chamber)) == ((None, "quantity_not_available"), ({}, {"T0101": TEN}))


@pytest.mark.parametrize("start", STARTS)
def test_acceptance_against_the_close(chamber, give_up, start):
    chamber.set_price("TRM", "4000")
    acceptance, close = race(give_up, lambda _same: close_day(OPERATOR), start)
    holder, ending = ("M002", "executed") if accepted(acceptance, start) else ("M001", "lapsed")
    assert (close, state(give_up)) == (None, ending)
    assert {code: chamber.positions(code, chamber.day) for code in ("M001", "M002")} == {"M001": {}, "M002": {}} | {
        holder: {"T0101": TEN}
    }


@pytest.mark.parametrize("start", STARTS)
def test_acceptance_against_an_annulment(chamber, give_up, start):
    key = {"venue": "BOLSA", "trade_date": chamber.day, "trade_id": give_up.trade.reference}
    acceptance, annulment = race(give_up, lambda _same: load_annulments(OPERATOR, [(1, key)]), start)
    holder, ending = ("M002", "executed") if accepted(acceptance, start) else ("M001", "cancelled")
    assert (annulment, state(give_up), holdings(chamber)) == (None, ending, ({}, {}))
    assert Move.objects.get(kind="X", side="buy").member.code == holder
