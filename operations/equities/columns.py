"""Columns that the portal, the admin and the API share."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core.money import PRICE_PLACES, round_amount
from core.tables.columns import Kind
from core.web.shown import Shown, shown
from operations.equities.legs import LegStatus
from operations.equities.models import DecevalReport, EarlySettlement, Instruction, Leg, LegKind, Loan
from operations.trades.models import Trade

NUMBER = Shown("number", _("Number"), Kind.CODE)
STATUS = Shown("status", _("State"), Kind.CHOICE, choices=LegStatus)
LEG_PRICE = Shown("price", _("Price"), Kind.NUMBER, places=PRICE_PLACES, shown_places=2)
DUE_DATE = Shown("due_date", _("Due date"), Kind.DATE)
SETTLE_ON = Shown("settle_on", _("Requested date"), Kind.DATE)
LEG_TERMS = [*shown(Leg, "trade.instrument", "leg=kind", "trade.quantity"), LEG_PRICE, DUE_DATE, STATUS]

LOAN_TERMS = shown(
    Loan, "state", "trade_id=reference", "venue", "trade_date", "instrument", "quantity", "price", "settlement_date"
)
EARLY_TERMS = [
    *shown(EarlySettlement, "state", "trade.instrument", "trade.quantity"),
    shown(EarlySettlement, "trade.settlement_date")[0].but(label=_("Original settlement date")),
    SETTLE_ON,
    *shown(EarlySettlement, "created_at"),
]


def through(path: str, *names: str) -> list[Shown]:
    """A trade's columns, for a row that reaches either a trade or a waiting loan by `path`."""
    return [column.but(source=f"{path}.{column.source}") for column in shown(Trade, *names)]


def guarantee_indicated(loan: Loan) -> Decimal | None:
    percent = loan.instrument.guarantee_percent
    return percent and round_amount(loan.quantity * loan.price * loan.instrument.multiplier * percent / 100)


GUARANTEE = Shown("guarantee", _("Indicative guarantee"), Kind.NUMBER, shown_places=2, source=guarantee_indicated)
TERMS_JOINS = [
    f"{path}__{key}" for path in ("leg__trade", "loan") for key in ("venue", "instrument", "buyer", "seller")
]
_ABOUT = [
    *through("terms", "venue", "trade_date", "trade_id=reference", "instrument"),
    Shown("leg", _("Leg"), Kind.CHOICE, choices=LegKind, source="leg.kind"),
]
INSTRUCTION_COLUMNS = [
    *shown(Instruction, "kind", "state"),
    *_ABOUT,
    *through("terms", "quantity"),
    DUE_DATE,
    *shown(Instruction, "created_at"),
]
INSTRUCTION_DETAILS = [
    *through("terms", "buyer", "seller"),
    Shown("seller_account", _("Lender's account"), Kind.CODE, source="loan.seller_account"),
    *shown(Instruction, "acknowledged_at"),
]
REPORT_COLUMNS = [
    *shown(DecevalReport, "at", "status"),
    *_ABOUT,
    *shown(DecevalReport, "report_id"),
    Shown("who", _("Who")),
]
