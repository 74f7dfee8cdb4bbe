from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from accounts.approvals.guarded import Guarded, Payload
from accounts.segments.models import SegmentCode
from core.actors import Actor
from core.duties import Duty
from core.web.shown import Panel, shown
from settlement.default import services
from settlement.default.models import CloseOutShare, MemberDefault, Method


def _execute(actor: Actor, payload: Payload) -> object:
    default = MemberDefault.objects.get(pk=payload["default"])
    return services.execute(actor, default, payload["segment"], payload["method"], payload["terms"])


def _describe(payload: Payload) -> str:
    default = MemberDefault.objects.get(pk=payload["default"])
    parts = (default.number, default.member, SegmentCode(payload["segment"]).label, Method(payload["method"]).label)
    return " · ".join(map(str, parts))


def _detail(payload: Payload) -> Panel:
    columns = [each.but(source="") for each in shown(CloseOutShare, "member", "instrument", "quantity", "price")]
    rows = [
        {"member": member, "instrument": instrument, "quantity": Decimal(quantity), "price": Decimal(price)}
        for member, instrument, quantity, price in payload["terms"]
    ]
    return Panel(_("What would be booked"), columns, rows)


GUARDED = [
    Guarded(
        "close_out", _("Execute a close-out"), _execute, _describe, detail=_detail, duty=Duty.RISK, pauses_intake=True
    )
]
