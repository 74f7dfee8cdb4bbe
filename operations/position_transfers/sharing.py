"""Who would get what. It reads only the origin and the shares, so the filing member may see all of it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Sum

from accounts.registry.models import Registration
from operations.account_closing.services import parts_in
from operations.instruments.models import Instrument
from operations.position_transfers.models import Destination, Origin
from operations.trades.models import Side


@dataclass(frozen=True)
class Line:
    """One destination's share of one instrument. `offsetting` is as many further buys as sells."""

    destination: Destination
    instrument: Instrument
    long: int
    short: int
    offsetting: int
    price: Decimal | None

    def quantity(self, side: str) -> int:
        return (self.long if side == Side.BUY else self.short) + self.offsetting


def apportion(quantity: int, weights: Sequence[int]) -> list[int]:
    """Whole quantities by largest remainder. A tie goes to the one listed first."""
    exact = [divmod(quantity * weight, sum(weights)) for weight in weights]
    left = quantity - sum(whole for whole, _remainder in exact)
    favoured = sorted(range(len(weights)), key=lambda index: -exact[index][1])[:left]
    return [whole + (index in favoured) for index, (whole, _remainder) in enumerate(exact)]


def spread(quantities: Sequence[int], quotas: Sequence[int]) -> Iterator[list[int]]:
    """Shares each trade in turn, in proportion to what each still lacks, so that every quota is met exactly."""
    lacking = list(quotas)
    for quantity in quantities:
        shares = apportion(quantity, lacking)
        lacking = [lacks - share for lacks, share in zip(lacking, shares, strict=True)]
        yield shares


def destinations_of(origin: Origin) -> list[Destination]:
    return list(origin.transfer.destinations.filter(segment=origin.segment_id).select_related("member", "segment"))


def plan(origin: Origin, prices: Mapping[int, Decimal]) -> list[Line]:
    """The position is what gets shared, not each side: rounding buys and sells apart could leave an heir
    short in a long estate. Offsetting trades follow in equal pairs. In a gross account each side is a position.
    """
    destinations = destinations_of(origin)
    weights = [destination.share for destination in destinations]
    held: dict[int, dict[str, int]] = defaultdict(lambda: dict.fromkeys(Side.values, 0))
    totals = parts_in(origin.place).order_by().values_list("instrument", "side").annotate(total=Sum("quantity"))
    for instrument_id, side, total in totals:
        held[instrument_id][side] = int(total)
    lines = []
    for instrument in Instrument.objects.filter(pk__in=held).order_by("code"):
        bought, sold = held[instrument.pk][Side.BUY], held[instrument.pk][Side.SELL]
        offsetting = 0 if origin.account.registration == Registration.GROSS else min(bought, sold)
        shared = [apportion(quantity, weights) for quantity in (bought - offsetting, sold - offsetting, offsetting)]
        lines += [
            Line(destination, instrument, long, short, pairs, prices.get(instrument.pk))
            for destination, long, short, pairs in zip(destinations, *shared, strict=True)
            if long or short or pairs
        ]
    return lines


def size(lines: Sequence[Line]) -> Decimal:
    """The quantity on which the fee is figured: the position, without the trades that offset each other."""
    return Decimal(sum(line.long + line.short for line in lines))
