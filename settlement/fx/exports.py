from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.exporting import Export
from core.money import Currency
from core.tables.columns import Column, Kind
from settlement.fx.netting import nets_on

COLUMNS = [
    Column("clearing_member", _("Clearing member"), Kind.CODE),
    Column("cop", Currency.COP.label, Kind.NUMBER, shown_places=2),
    Column("usd", Currency.USD.label, Kind.NUMBER, shown_places=2),
]


def obligation_rows(date: date) -> list[list[Any]]:
    """Publishing freezes the balances, so they give the same figures before and after it."""
    return [[net.member.code, net.cop, net.usd] for net in nets_on(date)]


EXPORTS = [Export("fx-obligations", _("FX obligations"), COLUMNS, obligation_rows, required=("date",))]
