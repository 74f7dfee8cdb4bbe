"""Exact figures: `Decimal` in Python, scaled integers in the database.

Through Django on SQLite a `DecimalField` passes through a float and loses centavos on large sums.
Products of two scaled columns overflow 64 bits, so they are worked out in Python, never in SQL. In an
`F()` expression or raw SQL a column is its scaled integer: convert the other operand with `to_units`.
"""

from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django import forms
from django.db import models
from django.utils.translation import gettext_lazy as _

AMOUNT_PLACES = 2
QUANTITY_PLACES = 2
PRICE_PLACES = 6


class Currency(models.TextChoices):
    COP = "COP", _("Pesos (COP)")
    USD = "USD", _("Dollars (USD)")


def to_units(value: Decimal | int | str, places: int) -> int:
    scaled = Decimal(value).scaleb(places)
    units = int(scaled)
    if units != scaled:
        raise ValueError(f"{value} has more than {places} decimals")
    return units


def from_units(units: int, places: int) -> Decimal:
    return Decimal(units).scaleb(-places)


def round_amount(value: Decimal) -> Decimal:
    """To the centavo, halves away from zero."""
    return value.quantize(Decimal("0.01"), ROUND_HALF_UP)


def raw(column: str) -> models.ExpressionWrapper[Any]:
    """A scaled column as its integer, for sums and loops where a `Decimal` per row costs too much."""
    return models.ExpressionWrapper(models.F(column), output_field=models.BigIntegerField())


class ScaledField(models.Field[Any, Any]):
    places: int
    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def from_db_value(self, value: Any, *_context: Any) -> Decimal | None:
        return None if value is None else from_units(int(value), self.places)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Any) -> int | None:
        return None if value is None else to_units(value, self.places)

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        defaults: dict[str, Any] = {"form_class": forms.DecimalField, "decimal_places": self.places, "max_digits": 18}
        return super().formfield(*args, **(defaults | kwargs))


class AmountField(ScaledField):
    places = AMOUNT_PLACES


class QuantityField(ScaledField):
    """Contracts, shares, or dollars to the cent."""

    places = QUANTITY_PLACES


class PriceField(ScaledField):
    """Prices, rates, multipliers and percentages."""

    places = PRICE_PLACES
