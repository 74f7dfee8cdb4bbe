"""Sets the product's books beside the model's."""

from collections import Counter

from operations.charges.models import Charge
from operations.giveups.models import GiveUp
from operations.journal.models import Entry, Part
from operations.journal.positions import positions
from settlement.daily.models import AccountSettlement, DailyStatement

_HOLDING = ("trade__reference", "side", "member__code", "account__code")


def _key(holding):
    return holding.trade.id, holding.side, holding.account.member, holding.account.code


def _added_up(rows):
    totals = Counter()
    for *key, figure in rows:
        totals[tuple(key)] += figure
    return {key: total for key, total in totals.items() if total}


def compare_positions(model, day=None):
    rows = positions(day).select_related("account__member", "instrument")
    found = {
        (row.account.member.code, row.account.code, row.instrument.code): (row.long, row.short, row.risk_quantity)
        for row in rows
    }
    assert found == model.positions()
    reserved = Part.objects.filter(reserved__gt=0).values_list(*_HOLDING, "reserved")
    assert _added_up(reserved) == _added_up((*_key(each.holding), each.quantity) for each in model.pending)


def compare_holdings(model):
    """Trade by trade: the open parts and the journal against the model, and against what was traded."""
    lots = [(*_key(holding), *lot) for holding, lots in model.lots.items() for lot in lots.items()]
    assert _added_up(Part.objects.values_list(*_HOLDING, "price", "quantity")) == _added_up(lots)
    journal = _added_up(Entry.objects.values_list(*_HOLDING, "quantity"))
    assert journal == {_key(holding): model.held(holding) for holding in model.open_holdings()}

    alive = set(model.trades) - model.annulled - model.ended
    conserved = _added_up((trade, side, quantity) for (trade, side, *_place), quantity in journal.items())
    assert conserved == {(trade.id, side): trade.quantity for trade in alive for side in ("buy", "sell")}
    assert Counter(Charge.objects.values_list("concept", "member__code")) == model.fees


def compare_close(model, amounts):
    compare_positions(model, model.day)
    assert not GiveUp.objects.filter(state="pending").exists()
    settled = AccountSettlement.objects.filter(business_date=model.day)
    found = _added_up(settled.values_list("member__code", "account__code", "amount"))
    assert found == _added_up((account.member, account.code, amount) for account, amount in amounts.items())
    assert sum(found.values()) == 0

    # A clearing member's statement includes the members that it clears.
    own = [(account.member, amount) for account, amount in amounts.items()]
    cleared = [(model.clearers[member], amount) for member, amount in own if member in model.clearers]
    statements = DailyStatement.objects.filter(business_date=model.day)
    assert _added_up(statements.values_list("member__code", "amount")) == _added_up(own + cleared)
