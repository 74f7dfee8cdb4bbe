"""Amounts in words. The articles' formulas make the payer's figure the negative one, so no screen shows a sign."""

from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from core import formatting


class Direction(models.TextChoices):
    PAYS = "pays", _("Pays")
    RECEIVES = "receives", _("Receives")
    NEITHER = "neither", _("Neither pays nor receives")


def direction(net: Decimal) -> Direction:
    return Direction.NEITHER if not net else Direction.RECEIVES if net > 0 else Direction.PAYS


def money(currency: str, amount: Decimal | str) -> str:
    return f"{currency} {formatting.amount(Decimal(amount))}"


def in_words(currency: str, net: Decimal) -> str:
    return f"{direction(net).label} {money(currency, abs(net))}" if net else str(Direction.NEITHER.label)


def listed(amounts: dict[str, Decimal]) -> str:
    return " + ".join(money(currency, amount) for currency, amount in amounts.items())
