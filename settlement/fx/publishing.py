"""Stage 1: the nets become obligations, and members are told. [6.5.3.1, 6.5.3.4]"""

from datetime import date

from django.utils.translation import gettext_lazy as _

from accounts.segments.models import WindowName
from core import cases, clock
from core.actors import Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError
from core.features import collect
from core.transactions import writing
from operations.fxlimits.models import Cutoff
from settlement.fx import notices
from settlement.fx.dates import matured, require_stage
from settlement.fx.models import FxObligation
from settlement.fx.netting import Net, nets_on
from settlement.fx.returns import return_guarantees

ARTICLE = "6.5.3.1"


def obligations_on(day: date) -> list[FxObligation]:
    obligations = FxObligation.objects.filter(settlement_date=day).select_related("clearing_member")
    return list(obligations.order_by("clearing_member__code"))


def is_published(day: date) -> bool:
    unpublished = FxObligation.objects.filter(settlement_date=day, published_at=None)
    return Cutoff.objects.filter(date=day).exists() and not unpublished.exists()


def publish(actor: Actor, day: date) -> list[FxObligation]:
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        today = require_stage(WindowName.FX_PUBLICATION)
        if is_published(day):
            raise Conflict("already_published", _("That date's obligations are already published."))
        if day > today:
            raise RuleError("not_yet_due", _("Obligations are published on their settlement date."), article=ARTICLE)
        if day < today and not nets_on(day):
            raise RuleError("nothing_to_publish", _("No trade settles on that date."), article=ARTICLE)
        cutoff = freeze(actor, day, today)
        log.record(actor, "fx.published", _("FX obligations published"), cutoff)
        obligations = obligations_on(day)
        for obligation in obligations:
            cases.advance(actor, obligation, "publish", published_at=clock.now())
            notices.obligation_published(obligation)
            if obligation.state == FxObligation.State.SETTLED:
                return_guarantees(actor, obligation)
        return obligations


def publish_matured(actor: Actor, today: date) -> None:
    for day in sorted({*matured(today), today}):
        if not is_published(day):
            publish(actor, day)


def freeze(actor: Actor, day: date, deadline: date) -> Cutoff:
    """Ends acceptance for that date and fixes its figures. The caller has paused the intake."""
    if cutoff := Cutoff.objects.filter(date=day).first():
        return cutoff
    for prepare in collect("routine", "BEFORE_FX_PUBLICATION"):
        prepare(actor, day)
    cutoff = Cutoff.objects.create(date=day)
    for net in nets_on(day):
        cases.record_opening(actor, _create(net, deadline), _("Obligation worked out"))
    return cutoff


def _create(net: Net, deadline: date) -> FxObligation:
    states, owes = FxObligation.State, min(net.cop, net.usd) < 0
    return FxObligation.objects.create(
        state=states.DUE if owes else states.MET if net.cop or net.usd else states.SETTLED,
        deadline=deadline if owes else None,
        clearing_member=net.member,
        settlement_date=net.date,
        reference=f"FX{net.date:%Y%m%d}-{net.member.code}",
        cop=net.cop,
        usd=net.usd,
        gross_cop=net.gross_cop,
        gross_usd=net.gross_usd,
        pending_cop=net.cop,
        pending_usd=net.usd,
    )
