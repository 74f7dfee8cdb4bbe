from collections.abc import Iterator

from django.db.models import Sum
from django.utils.translation import gettext as _

from operations.giveups.models import GiveUp
from operations.journal.models import Part


def reservations_equal_pending_requests() -> Iterator[str]:
    pending = GiveUp.objects.filter(state=GiveUp.State.PENDING)
    asked = pending.values_list("trade", "side", "from_account", "from_party").annotate(Sum("quantity"))
    held = Part.objects.filter(reserved__gt=0).values_list("trade", "side", "account", "party")
    for trade in sorted({row[0] for row in set(asked) ^ set(held.annotate(Sum("reserved")))}):
        yield _("What is reserved of trade %(id)s differs from its pending give-ups.") % {"id": trade}


CHECKS = [reservations_equal_pending_requests]
