"""The intake's side of securities loans, which pass its checks and then wait for two more. [4.2.3.3]"""

from typing import Any

from core import bulk, clock
from core.money import raw
from operations.equities.instructions import instruct
from operations.equities.models import Instruction, Loan
from operations.trades.acceptance import Terms
from operations.trades.models import Batch

_KEY_COLUMNS = ["venue_id", "trade_date", "bare_reference", "reference", "segment_id"]


def loans_holding_a_key() -> dict[tuple[int | None, str, str], tuple[int | None, str, Terms]]:
    """Those that a row with the same key repeats or conflicts with. None has a number yet.

    An excluded or rejected loan is not among them: sent again, it starts anew. One that a correction has
    replaced is, or both would be accepted.
    """
    loans = Loan.objects.filter(state__in=[*Loan.WAITING, Loan.State.REPLACED]).values_list(
        *("venue", "trade_date", "bare_reference", "reference", "instrument", raw("quantity"), raw("price")),
        *("settlement_date", "buyer", "seller", "buyer_account", "seller_account", "extra_json"),
    )
    return {
        (venue, str(day), bare): (None, reference, Terms(instrument, quantity, price, str(settles), *rest))
        for venue, day, bare, reference, instrument, quantity, price, settles, *rest in loans
    }


def write_loans(batch: Batch, terms_columns: list[str], rows: list[tuple[Any, ...]]) -> None:
    """Each row is the `_KEY_COLUMNS` and then the terms."""
    same = (batch.pk, Loan.State.BALANCE.value, bulk.stored(clock.now()))
    bulk.insert(
        Loan, ["batch_id", "state", "created_at", *_KEY_COLUMNS, *terms_columns], [(*same, *row) for row in rows]
    )


def ask_for_balances(batch: Batch) -> None:
    instruct(Instruction.Kind.CHECK_BALANCE, Loan.objects.filter(batch=batch))
