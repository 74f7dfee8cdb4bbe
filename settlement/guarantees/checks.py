from collections.abc import Iterator

from django.db.models import Sum
from django.utils.translation import gettext as _

from settlement.guarantees.models import Guarantee, GuaranteeMovement


def guarantees_equal_their_movements() -> Iterator[str]:
    moved = dict(GuaranteeMovement.objects.values_list("guarantee").annotate(total=Sum("amount")))
    kept = dict(Guarantee.objects.exclude(posted=0).values_list("pk", "posted"))
    wrong = [pk for pk in moved.keys() | kept.keys() if moved.get(pk, 0) != kept.get(pk, 0)]
    for guarantee in Guarantee.objects.filter(pk__in=wrong[:20]).order_by("pk"):
        yield _("What is posted for %(guarantee)s differs from its movements.") % {"guarantee": guarantee}


CHECKS = [guarantees_equal_their_movements]
