from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from accounts.approvals.guarded import Guarded, Payload
from accounts.members.roles import Role
from accounts.segments.models import WindowName
from core.actors import Actor
from core.web.shown import Panel, Shown
from operations.moves.loads import TRANSFER_COLUMNS
from operations.moves.orders import Order
from operations.moves.services import submit


def _run(actor: Actor, payload: Payload) -> object:
    return submit(actor, enumerate(payload["orders"], 1))


def _describe(payload: Payload) -> str:
    orders = payload["orders"]
    accounts = sorted({order["to_account"] for order in orders})
    text = ngettext("%(count)s move to %(accounts)s", "%(count)s moves to %(accounts)s", len(orders))
    return text % {"count": len(orders), "accounts": ", ".join(accounts[:5]) + ("…" if accounts[5:] else "")}


def _detail(payload: Payload) -> Panel:
    columns = [Shown(**vars(column)) for column in TRANSFER_COLUMNS[2:]]
    return Panel(_("What would be booked"), columns, [Order.of(order) for order in payload["orders"]], name="orders")


GUARDED = [
    Guarded(role.value, label, _run, _describe, role=role, window=WindowName.MANAGEMENT, detail=_detail)
    for role, label in ((Role.ALLOCATE, _("Allocate")), (Role.TRANSFER, _("Transfer")))
]
