from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from accounts.approvals.guarded import Guarded, Payload
from accounts.segments.models import SegmentCode
from core.actors import Actor
from core.duties import Duty
from core.web.shown import Panel, shown
from settlement.default import services
from settlement.default.columns import figures_for
from settlement.default.models import CloseOutShare, MemberDefault, Method


class _Term(NamedTuple):
    member: str
    account: str
    instrument: str
    quantity: Decimal
    price: Decimal
    difference: Decimal


def _execute(actor: Actor, payload: Payload) -> object:
    default = MemberDefault.objects.get(pk=payload["default"])
    return services.execute(actor, default, payload["segment"], payload["method"], payload["terms"])


def _describe(payload: Payload) -> str:
    parts = (payload["about"], SegmentCode(payload["segment"]).label, Method(payload["method"]).label)
    return " · ".join(map(str, parts))


def _detail(payload: Payload) -> Panel:
    columns = [each.but(source="") for each in shown(CloseOutShare, "member", "account", "instrument")]
    rows = [_Term._make([*term[:3], *map(Decimal, term[3:])]) for term in payload["terms"]]
    return Panel(_("What would be booked"), [*columns, *figures_for(rows)], rows)


GUARDED = [
    Guarded(
        "close_out", _("Execute a close-out"), _execute, _describe, detail=_detail, duty=Duty.RISK, pauses_intake=True
    )
]
