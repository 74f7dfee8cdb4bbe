"""Deceval, repos and loans, for the tests of equities and of annulments."""

from decimal import Decimal

from accounts.tokens.models import Scope
from accounts.tokens.secrets import mint
from core.actors import OPERATOR, Actor, ActorKind, Channel
from core.calendar.days import Calendar
from operations.equities.loans import confirm_guarantees
from operations.equities.models import Instruction, Loan
from operations.equities.reports import take_reports
from tests.support.chamber import api_client

DECEVAL = Actor(ActorKind.DEPOSITORY, "Deceval", Channel.API)


def deceval_api():
    return api_client(mint("test", [Scope.DEPOSITORY], 36_500)[1])


def key(subject):
    """Of a trade or a waiting loan."""
    return {"venue": subject.venue.code, "trade_date": subject.trade_date, "trade_id": subject.reference}


def report(subject, status, leg=None):
    (outcome,) = take_reports(DECEVAL, [(1, key(subject) | {"status": status, "leg": leg})]).counts
    return outcome


def instructions():
    return list(Instruction.objects.order_by("pk").values_list("kind", flat=True))


def financing_terms(chamber):
    """It opens today and closes on the next business day."""
    closes = Calendar().add(chamber.day, 1)
    return {"settlement_date": chamber.day, "return_date": closes, "return_price": Decimal("2001"), "rate": Decimal(9)}


def repo(chamber, **columns):
    return chamber.trade(100, "2000", "ECO-REPO", **financing_terms(chamber) | columns)


def loan_ticket(chamber, **columns):
    return chamber.ticket(100, "2000", "ECO-TTV", **financing_terms(chamber) | columns)


def loan(chamber, until="balance", **columns):
    """A loan taken as far as the state `until`."""
    (outcome,) = chamber.send(loan_ticket(chamber, **columns))
    assert outcome.status == "pending", outcome
    waiting = Loan.objects.latest("pk")
    if until != "balance":
        report(waiting, "balance_confirmed")
    if until == "accepted":
        confirm_guarantees(OPERATOR, waiting)
    waiting.refresh_from_db()
    assert waiting.state == until
    return waiting


def state(record):
    record.refresh_from_db()
    return record.state
