from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django_stubs_ext import StrOrPromise

from accounts.approvals.guarded import Guarded, Payload
from accounts.members.roles import Role
from accounts.segments.models import WindowName
from core.actors import Actor
from core.tables.columns import Column
from core.web.shown import Panel, Shown, shown
from operations.journal.models import Move
from operations.moves.loads import TRADE_KEY, TRANSFER_COLUMNS
from operations.moves.orders import Order, key_of
from operations.moves.services import submit
from operations.trades.models import Trade, bare


def _run(actor: Actor, payload: Payload) -> object:
    return submit(actor, enumerate(payload["orders"], 1))


def _describe(payload: Payload) -> str:
    orders = payload["orders"]
    accounts = sorted({order["to_account"] for order in orders})
    text = ngettext("%(count)s move to %(accounts)s", "%(count)s moves to %(accounts)s", len(orders))
    return text % {"count": len(orders), "accounts": ", ".join(accounts[:5]) + ("…" if accounts[5:] else "")}


def orders_panel(title: StrOrPromise, columns: Sequence[Column], orders: Sequence[Order]) -> Panel:
    """Held orders, with the instrument and the price that their keys stand for."""
    trades = Trade.objects.filter(
        venue__code__in={order.venue for order in orders},
        trade_date__in={order.trade_date for order in orders},
        bare_reference__in={bare(order.trade_id) for order in orders},
    )
    by_key = {tuple(key_of(trade).values()): trade for trade in trades.select_related("venue", "instrument")}
    rows = [
        order.as_record() | {"trade": by_key.get((order.venue, order.trade_date, order.trade_id))} for order in orders
    ]
    listed = [Shown(**vars(column)) for column in columns if column.name not in ("member", "reference")]
    listed[len(TRADE_KEY) : len(TRADE_KEY)] = shown(Move, "trade.instrument", "trade.price")
    return Panel(title, listed, rows, name="orders")


def _detail(payload: Payload) -> Panel:
    return orders_panel(_("What would be booked"), TRANSFER_COLUMNS, [Order.of(order) for order in payload["orders"]])


GUARDED = [
    Guarded(role.value, label, _run, _describe, role=role, window=WindowName.MANAGEMENT, detail=_detail)
    for role, label in ((Role.ALLOCATE, _("Allocate")), (Role.TRANSFER, _("Transfer")))
]
