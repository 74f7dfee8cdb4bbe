"""Declaring a clearing member's default and closing out its positions. [1.7.2.7, 1.7.2.8]"""

from datetime import date

from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.members.models import Member
from accounts.segments.models import Segment, Session
from accounts.segments.sessions import business_date, require_open_session
from core import cases, formatting
from core.actors import Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError, require_reason
from core.records import save_record
from core.tables.columns import Record
from core.transactions import rehearsal, writing
from operations.annulments.services import refuse_repriced
from settlement.default import notices
from settlement.default.booking import book_instrument
from settlement.default.models import ARTICLES, CloseOut, MemberDefault, TechnicalEquity
from settlement.default.plans import InstrumentPlan, Planner, live_defaults, require_clearing
from settlement.guarantees.requirement import revalue
from settlement.obligations import unmet_obligations

LARGEST_EQUITY = 10**16
TERMS = ("member__code", "account__code", "instrument__code", "quantity", "price", "difference")
# Those of each share, as text.
Terms = list[list[str]]


def declare(
    actor: Actor, member: Member, reason: str, day: date | None = None, *, suspend: bool = True
) -> MemberDefault:
    with writing(pause_intake=True):
        require_duty(actor, Duty.RISK)
        member.refresh_from_db()
        require_clearing(member)
        require_reason(reason)
        today = business_date()
        if day and not 0 <= (today - day).days <= 365:
            raise RuleError("bad_date", _("Give today's business date, or one in the past year."), field="day")
        if live := live_defaults().get(member.pk):
            message = _("The member is already in default: see %(number)s.") % {"number": live.number}
            raise Conflict("already_in_default", message, field="member")
        default = MemberDefault.objects.create(member=member, date=day or today, reason=reason)
        cases.record_opening(actor, default, _("Default declared"), note=reason)
        if suspend and member.is_active:
            save_record(actor, member, {"status": Member.Status.SUSPENDED}, members=[member.code])
        notices.declared(default)
        return default


def execute(
    actor: Actor, default: MemberDefault, segment: str, method: str, approved: Terms | None = None
) -> CloseOut | Approval:
    """All of it or nothing, and only as a second person saw it. What cannot be placed stays with the defaulter."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.RISK)
        cases.require_step(default, "execute")
        session = require_open_session(segment)
        planner = Planner(default.member, Segment.objects.get(code=segment), unmet_obligations())
        plans = [plan for plan in planner.plan(method) if plan.taken]
        with rehearsal():
            priced = [plan for plan in plans if plan.price is not None]
            terms = _terms(_book(actor, default, session, method, priced))
        if approved is not None and approved != terms:
            message = _("The shares or the price have changed since this was requested. Refuse it and ask again.")
            raise Conflict("plan_changed", message)
        if not plans and (why := planner.not_moved()):
            raise RuleError("repos_and_loans_stay", why, article=ARTICLES[method], field="segment")
        if not plans:
            message = _("By this method nobody can take any of the member's own-account positions in that segment.")
            raise RuleError("nothing_to_place", message, article=ARTICLES[method], field="method")
        if unpriced := [plan.instrument.code for plan in plans if plan.price is None]:
            message = _("The settlement price of %(date)s is missing for: %(codes)s. Load it and try again.")
            details = {"date": formatting.day(planner.price_date), "codes": ", ".join(unpriced)}
            raise RuleError("missing_price", message % details, article=ARTICLES[method])
        about = f"{default.number} · {default.member}"
        payload = {"default": default.pk, "about": about, "segment": segment, "method": method, "terms": terms}
        if held := four_eyes.hold(actor, "close_out", payload, segment=segment):
            return held
        close_out = _book(actor, default, session, method, plans)
        revalue(segment)
        refuse_repriced(segment)
        cases.advance(actor, default, "execute", note=str(close_out))
        takers = {share.member.code: share.member for plan in plans for share in plan.taken}
        summary = _("Positions of a member in default taken over")
        log.record(actor, "closeout.executed", summary, close_out, members=takers, segment=segment)
        for member in (default.member, *takers.values()):
            notices.closed_out(close_out, member)
        return close_out


def end(actor: Actor, default: MemberDefault, reason: str) -> None:
    """The member's status stays as it is, for operations to decide."""
    with writing():
        require_duty(actor, Duty.RISK)
        require_reason(reason)
        cases.advance(actor, default, "end", note=reason)
        notices.ended(default, reason)


def save_equity(actor: Actor, record: Record) -> TechnicalEquity:
    with writing():
        require_duty(actor, Duty.RISK)
        if not 0 <= record["amount"] < LARGEST_EQUITY:
            message = _("Technical equity cannot be negative or that large. For a member that has none, write 0.")
            raise RuleError("out_of_range", message, field="amount")
        key = {"member": find_member(record["member"]), "date": record["date"]}
        equity = TechnicalEquity.objects.filter(**key).first() or TechnicalEquity(**key)
        return save_record(actor, equity, {"amount": record["amount"]})


def _book(actor: Actor, default: MemberDefault, session: Session, method: str, plans: list[InstrumentPlan]) -> CloseOut:
    close_out = CloseOut.objects.create(
        **log.authorship(actor),
        default=default,
        segment_id=session.segment_id,
        method=method,
        business_date=session.business_date,
    )
    for plan in plans:
        book_instrument(actor, session, close_out, plan)
    return close_out


def _terms(close_out: CloseOut) -> Terms:
    shares = close_out.shares.order_by("instrument__code", "member__code", "account__code")
    return [list(map(str, row)) for row in shares.values_list(*TERMS)]
