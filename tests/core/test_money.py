from decimal import Decimal

import pytest
from django.db.models import Sum

from core import formatting
from core.money import round_amount, to_units
from operations.fxlimits.models import FxLimit


def test_large_amounts_keep_their_centavos_in_the_database(chamber):
    chamber.set_limit("M001", "COP", "41234567890123.45")
    chamber.set_limit("M002", "COP", "100000000000000.01")
    limits = FxLimit.objects.filter(currency="COP", member__code__in=["M001", "M002"])
    assert limits.get(member__code="M001").limit == Decimal("41234567890123.45")
    assert limits.aggregate(total=Sum("limit"))["total"] == Decimal("141234567890123.46")


def test_a_figure_is_never_rounded_on_its_way_in():
    with pytest.raises(ValueError, match="decimals"):
        to_units(Decimal("1.005"), 2)


@pytest.mark.parametrize(("value", "rounded"), [("0.125", "0.13"), ("-0.125", "-0.13"), ("0.1249", "0.12")])
def test_halves_round_away_from_zero(value, rounded):
    assert round_amount(Decimal(value)) == Decimal(rounded)


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [("1234567.89", 2, "1.234.567,89"), ("1200.00", 0, "1.200"), ("4047.856000", 2, "4.047,856"), ("-0.00", 2, "0,00")],
)
def test_figures_read_as_in_colombia(value, places, text):
    assert formatting.number(Decimal(value), places) == text
