"""The columns that FX settlement's files, lists and letters share."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.money import Currency
from core.tables.columns import Column, Kind
from core.web.shown import Panel, Shown, shown
from operations.fxlimits.models import FxBalance
from settlement.fx.details import Owner
from settlement.fx.models import ZERO, CashMovement, FxObligation
from settlement.fx.words import Direction, direction, in_words, listed

PAYMENT_COLUMNS = [
    Column("reference", _("Payment reference"), blank=True, max_length=140),
    Column("currency", _("Currency"), Kind.CHOICE, choices=Currency),
    Column("amount", _("Amount"), Kind.NUMBER, shown_places=2, positive=True),
    Column("value_date", _("Value date"), Kind.DATE),
    Column("bank_reference", _("Bank's transaction id"), Kind.CODE, max_length=120),
    Column("payer", _("Payer"), optional=True, max_length=140),
]
DETAILS_COLUMNS = [
    Column("owner", _("Account owner"), Kind.CHOICE, choices=Owner),
    Column("member", _("Clearing member"), Kind.CODE, optional=True, max_length=12),
    Column("cud_account", _("CUD account"), Kind.CODE, optional=True, max_length=34),
    Column("bic", _("Own BIC"), Kind.CODE, optional=True, max_length=11),
    Column("bank_bic", _("BIC of its dollar bank"), Kind.CODE, optional=True, max_length=11),
    Column("usd_account", _("Dollar account"), Kind.CODE, optional=True, max_length=34),
]


def amount_column(name: str, label: StrOrPromise, source: str | Callable[[Any], Any] = "") -> Shown:
    return Shown(name, label, Kind.NUMBER, shown_places=2, source=source)


class SetRight(Shown):
    """Text that goes with figures. On the left, "receives" would be read with the previous column's amount."""

    @property
    def css(self) -> str:
        return "figure"


def _net_columns(name: str, heading: StrOrPromise, label: StrOrPromise) -> list[Shown]:
    def side(row: Any) -> str:
        return direction(getattr(row, name)).value

    return [
        SetRight(f"{name}_direction", heading, Kind.CHOICE, choices=Direction, source=side),
        amount_column(f"{name}_amount", label, lambda row: abs(getattr(row, name))),
    ]


CURRENCY = Shown("currency", _("Currency"), Kind.CODE)
# Of anything with a signed `cop` and `usd`.
NET_COLUMNS = [
    *_net_columns("cop", _("In pesos"), Currency.COP.label),
    *_net_columns("usd", _("In dollars"), Currency.USD.label),
]
# Of anything with a `currency`, a signed `net`, a `gross` and a `saving`.
LEG_COLUMNS = [
    CURRENCY,
    Shown("direction", _("Pays or receives"), Kind.CHOICE, choices=Direction),
    amount_column("amount", _("Net amount"), lambda leg: abs(leg.net)),
    amount_column("gross", _("Would pay gross")),
    amount_column("saving", _("Saved by netting")),
]
OBLIGATION_COLUMNS = [*shown(FxObligation, "reference", "settlement_date", "state"), *NET_COLUMNS]
STILL_OWES = SetRight("owes", _("Still owes"), source=lambda obligation: listed(obligation.debts))
OBLIGATION_DATES = shown(FxObligation, "published_at", "late_at")
MOVEMENT_COLUMNS = [
    *shown(CashMovement, "at", "kind"),
    CURRENCY,
    amount_column("amount", _("Amount"), lambda movement: abs(movement.amount)),
]


class Leg:
    """One currency of a net."""

    def __init__(self, currency: str, net: Decimal, gross: Decimal) -> None:
        self.currency, self.net, self.gross = currency, net, gross
        self.direction = direction(net).value
        self.in_words = in_words(currency, net)
        self.owed = max(ZERO, -net)
        self.saving = gross - self.owed


def legs_of(obligation: FxObligation) -> list[Leg]:
    return [Leg(currency, obligation.net(currency), obligation.gross(currency)) for currency in Currency.values]


def legs_panel(obligation: FxObligation) -> Panel:
    pending = amount_column("pending", _("Yet to be paid"), lambda leg: abs(obligation.pending(leg.currency)))
    return Panel(_("By currency"), [*LEG_COLUMNS, pending], legs_of(obligation), name="currencies")


def accounts_panel(obligation: FxObligation) -> Panel:
    balances = FxBalance.objects.filter(
        settlement_date=obligation.settlement_date, account__clearing_member=obligation.clearing_member
    )
    columns = [*shown(FxBalance, "account.member", "usd_bought", "usd_sold"), *NET_COLUMNS]
    rows = balances.select_related("account__member").order_by("account__member__code")
    return Panel(_("By member"), columns, rows, name="members")
