from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from accounts.approvals.guarded import Guarded, Payload
from accounts.segments.models import WindowName
from core import formatting
from core.actors import Actor
from core.web.shown import Panel
from operations.giveups import consent
from operations.giveups.loads import GIVE_UP_COLUMNS
from operations.giveups.models import GiveUp
from operations.giveups.orders import GiveUpOrder, from_held
from operations.giveups.sending import SEND, submit
from operations.moves.approvals import orders_panel


def _send(actor: Actor, payload: Payload) -> object:
    return submit(actor, enumerate(map(from_held, payload["orders"]), 1))


def _describe_sending(payload: Payload) -> str:
    orders = payload["orders"]
    text = ngettext("%(count)s give-up to %(members)s", "%(count)s give-ups to %(members)s", len(orders))
    return text % {"count": len(orders), "members": ", ".join(sorted({order["to_member"] for order in orders}))}


def _orders(payload: Payload) -> Panel:
    columns = [each for each in GIVE_UP_COLUMNS if each.name != "link_reference"]
    return orders_panel(_("What would be sent"), columns, [GiveUpOrder.of(each) for each in payload["orders"]])


def _accept(actor: Actor, payload: Payload) -> object:
    step = consent.accept if payload["step"] == "accept" else consent.consent
    return step(actor, GiveUp.objects.get(pk=payload["give_up"]), payload["to_account"])


def _describe_acceptance(payload: Payload) -> str:
    give_up = GiveUp.objects.select_related("origin", "destination", "trade__instrument").get(pk=payload["give_up"])
    terms = f"{formatting.number(give_up.quantity)} {give_up.trade.instrument} @ {formatting.amount(give_up.price)}"
    route = f"{give_up.origin.code} → {give_up.destination.code} {payload['to_account']}"
    details = [give_up.number, f"{give_up.get_side_display()} {terms}", route]
    return " · ".join([*details, str(_("Fee due"))] if give_up.has_fee else details)


GUARDED = [
    Guarded(
        SEND, _("Send give-ups"), _send, _describe_sending, role=SEND, window=WindowName.MANAGEMENT, detail=_orders
    ),
    Guarded(
        consent.APPROVE,
        _("Accept give-ups"),
        _accept,
        _describe_acceptance,
        role=consent.APPROVE,
        window=WindowName.MANAGEMENT,
    ),
]
