"""The commission that goes with the quantity given up. [1.4.2.8]"""

from decimal import Decimal

from core.money import AMOUNT_PLACES, QUANTITY_PLACES, from_units, raw, to_units
from operations.trades.models import Side, Trade


def commission_for(trade: Trade, side: str, member_id: int, quantity: Decimal) -> Decimal | None:
    """Its share of what the member still holds, so that the shares always add up to the whole commission.

    What each member holds is found by following the side through every move between members.
    """
    firm = "buyer" if side == Side.BUY else "seller"
    if (whole := trade.extra.get(f"{firm}_commission")) is None:
        return None
    held = {getattr(trade, f"{firm}_id"): (to_units(trade.quantity, QUANTITY_PLACES), to_units(whole, AMOUNT_PLACES))}
    moves = trade.moves.filter(side=side).order_by("pk")
    for giver, taker, moved in moves.values_list("member", "to_account__member", raw("quantity")):
        if giver != taker:
            share = _share(*held[giver], moved)
            for member, sign in ((giver, -1), (taker, 1)):
                units, centavos = held.get(member, (0, 0))
                held[member] = (units + sign * moved, centavos + sign * share)
    return from_units(_share(*held[member_id], to_units(quantity, QUANTITY_PLACES)), AMOUNT_PLACES)


def _share(units: int, centavos: int, moved: int) -> int:
    """Half up, in integers: the product can have more digits than a `Decimal` keeps."""
    return (2 * centavos * moved + units) // (2 * units)
