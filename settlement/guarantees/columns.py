from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.money import Currency
from core.tables.columns import Kind
from core.web.shown import Panel, Shown, shown
from settlement.guarantees.models import Guarantee, GuaranteeMovement
from settlement.guarantees.requirement import lines

INDICATION = _(
    "The guarantee required is an indication: quantity at risk × latest price × multiplier × a percentage per "
    "instrument. It is not the chamber's portfolio method. It is worked out every five minutes and at each close."
)
COLUMNS = [
    *shown(Guarantee, "account", "account.member", "account.segment"),
    Shown("holder", _("Holder"), source="account.description"),
    *shown(Guarantee, "account.clearing_member", "state"),
    Shown("currency", _("Currency"), Kind.CODE),
    *shown(Guarantee, "required", "posted", "shortfall"),
]
JOINS = ["account__holder"]


class _Unsigned(Shown):
    """On screen the kind says which way it went. Files and the API keep the sign, so that they add up."""

    def html(self, row: Any) -> str:
        return super().html({self.name: abs(self.value(row))})


_MOVED = [
    *shown(GuaranteeMovement, "kind"),
    _Unsigned("amount", _("Amount"), Kind.NUMBER, shown_places=2),
    shown(GuaranteeMovement, "balance")[0].but(label=pgettext_lazy("guarantee", "Balance")),
    *shown(GuaranteeMovement, "reference", "reason"),
]
MOVEMENT_COLUMNS = [
    *shown(GuaranteeMovement, "business_date", "guarantee.account.member", "guarantee.account.segment"),
    *shown(GuaranteeMovement, "guarantee.account"),
    Shown("currency", _("Currency"), Kind.CODE, source="guarantee.currency"),
    *_MOVED,
]
_LINE_COLUMNS = [
    Shown("instrument", _("Instrument"), Kind.CODE),
    Shown("risk_quantity", _("Quantity at risk"), Kind.NUMBER),
    Shown("price", _("Latest price"), Kind.NUMBER, shown_places=2, source="instrument.latest_price"),
    Shown("multiplier", _("Multiplier"), Kind.NUMBER, source="instrument.multiplier"),
    Shown("percent", _("Guarantee (%)"), Kind.NUMBER, source="instrument.guarantee_percent"),
    Shown("required", pgettext_lazy("guarantee", "Required"), Kind.NUMBER, shown_places=2),
]


def guarantee_panels(guarantee: Guarantee) -> list[Panel]:
    positions = list(lines(guarantee.account)) if guarantee.currency == Currency.COP else []
    return [
        Panel(_("What the positions require now"), _LINE_COLUMNS, positions, name="positions"),
        Panel(
            _("Latest movements"),
            [*shown(GuaranteeMovement, "at"), *_MOVED],
            guarantee.movements.order_by("-pk")[:50],
            _("Nothing has been posted for this account."),
            "movements",
        ),
    ]
