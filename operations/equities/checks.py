from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _

from operations.equities.models import Leg, LegKind
from operations.journal.models import Part


def finished_trades_hold_nothing() -> Iterator[str]:
    last_legs = Leg.objects.exclude(kind=LegKind.OPENING)
    still_held = last_legs.filter(Exists(Part.objects.filter(trade=OuterRef("trade"))), ~Q(state__in=Leg.OPEN))
    for trade in still_held.values_list("trade", flat=True)[:20]:
        yield _("Trade %(id)s is settled or annulled, and still in a position.") % {"id": trade}


CHECKS = [finished_trades_hold_nothing]
