from collections.abc import Iterator

from django.db.models import Sum
from django.utils.translation import gettext as _

from settlement.fees.models import FeeLine, FeeStatement
from settlement.fees.tariffs import fee


def statements_equal_their_lines() -> Iterator[str]:
    lines = FeeLine.objects.values_list("statement", "tariff__fixed", "tariff__per_unit", "quantity", "amount")
    mispriced = {statement for statement, *terms, amount in lines.iterator() if fee(*terms) != amount}
    for statement in FeeStatement.objects.annotate(of_lines=Sum("lines__amount")).order_by("pk"):
        if statement.pk in mispriced or statement.of_lines != statement.total:
            yield _("The fee statement %(statement)s differs from its lines or tariffs.") % {"statement": statement}


CHECKS = [statements_equal_their_lines]
