from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from accounts.segments.models import SegmentCode
from core.money import raw
from operations.fxlimits.ledger import TOTALS, centavos
from operations.fxlimits.models import FxBalance
from operations.journal.models import Entry


def balances_equal_the_trades() -> Iterator[str]:
    rebuilt: dict[tuple[int, date], list[int]] = defaultdict(lambda: [0, 0, 0, 0])
    sides = Entry.objects.filter(segment=SegmentCode.FX, kind=Entry.Kind.ACCEPTANCE, trade__withdrawal=None)
    for account, day, side, cents, price in sides.values_list(
        "account", "trade__settlement_date", "side", raw("quantity"), raw("price")
    ).iterator():
        offset = side == "sell"
        rebuilt[account, day][offset] += cents
        rebuilt[account, day][2 + offset] += centavos(cents, price)
    rows = FxBalance.objects.values_list("account", "settlement_date", *map(raw, TOTALS))
    kept = {(account, day): totals for account, day, *totals in rows if any(totals)}
    for account, day in sorted(key for key in rebuilt.keys() | kept.keys() if rebuilt.get(key) != kept.get(key)):
        yield _("The FX balance of account %(id)s for %(date)s differs from its trades.") % {"id": account, "date": day}


CHECKS = [balances_equal_the_trades]
