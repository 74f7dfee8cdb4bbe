"""The request for explanation, and the evidence that it was received. [1.4.2.3 item 5]"""

from datetime import date
from typing import Any

from django.db.models import Q, QuerySet, Value
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.access import has_role, span
from accounts.members.models import Member
from accounts.members.roles import Role
from compliance.explanations import notices
from compliance.explanations.models import ARTICLE, Evidence, ExplanationCase, Question
from compliance.explanations.parameters import ANSWER_DAYS, RECEIPT_DAYS
from core import bulk, cases, clock, formatting
from core.actors import Actor, ActorKind
from core.calendar.days import Calendar
from core.documents.models import Document
from core.documents.store import file_upload
from core.duties import Duty, require_duty
from core.errors import RuleError
from core.outbox.models import Delivery
from core.transactions import writing
from operations.journal.models import Move


def ask_to_explain(actor: Actor, member: Member, month: date, moves: QuerySet[Move]) -> ExplanationCase | None:
    """Opens a case for the ✱ ones among `moves` that no case has yet."""
    with writing():
        require_duty(actor, Duty.COMPLIANCE)
        unasked = moves.filter(needs_explanation=True, question=None)
        if not unasked.exists():
            return None
        segments = span(unasked.order_by().values_list("segment", flat=True).distinct())
        case = ExplanationCase.objects.create(
            member=member, month=month, segments=segments, term_days=ANSWER_DAYS.get()
        )
        case.move_count = bulk.insert_from(Question, unasked.order_by("pk"), case_id=Value(case.pk), move_id="pk")
        case.request = notices.request(case)
        case.save()
        cases.record_opening(actor, case, _("Explanation requested"))
        return case


def note_opening(actor: Actor, case: ExplanationCase, evidence: str = Evidence.OPENED) -> None:
    """Assumed: a user of the member opening the request is receipt. Staff reading it, or an email, is not."""
    if not case.allows("receive") or not has_role(actor, case.member, Role.READ, case.segments):
        return
    with writing():
        case.refresh_from_db()
        if case.allows("receive"):
            receive(actor, case, clock.today(), evidence)
            notices.term_started(case)


def note_download(actor: Actor, document: Document) -> None:
    if actor.kind == ActorKind.MEMBER and document.about_type == "core.notice":
        for case in ExplanationCase.objects.filter(request=int(document.about_id)):
            note_opening(actor, case, Evidence.DOWNLOADED)


def record_receipt(actor: Actor, case: ExplanationCase, day: date, description: str, proof: Any = None) -> None:
    """Staff record another proof, such as a courier's slip. The term runs from the day that it shows."""
    with writing():
        require_duty(actor, Duty.COMPLIANCE)
        cases.require_step(case, "receive")
        require_possible_day(case, day)
        if not description.strip():
            raise RuleError("proof_required", _("Say what the proof is."), article=ARTICLE, field="description")
        if proof:
            file_upload(actor, proof, purpose="proof_of_receipt", **case.filing)
        receive(actor, case, day, Evidence.PROOF, description)
        notices.term_started(case)


def receive(actor: Actor, case: ExplanationCase, day: date, evidence: str, note: str = "") -> None:
    deadline = Calendar().add(day, case.term_days)
    cases.advance(actor, case, "receive", note=note, received_on=day, evidence=evidence, deadline=deadline)


def require_possible_day(case: ExplanationCase, day: date) -> None:
    requested_on = timezone.localdate(case.created_at)
    if not requested_on <= day <= clock.today():
        message = _("Give a date between that of the request, %(date)s, and today.")
        raise RuleError(
            "impossible_date", message % {"date": formatting.day(requested_on)}, article=ARTICLE, field="day"
        )


def long_unreceived() -> QuerySet[ExplanationCase]:
    """Those whose last business day for being received was before today."""
    oldest_in_time = Calendar().add(clock.today(), -RECEIPT_DAYS.get())
    waiting = ExplanationCase.objects.filter(state=ExplanationCase.State.REQUESTED)
    return waiting.filter(created_at__date__lt=oldest_in_time)


def undelivered() -> QuerySet[ExplanationCase]:
    troubled = Q(request__deliveries__state__in=[Delivery.State.FAILED, Delivery.State.RETRYING])
    waiting = ExplanationCase.objects.filter(state=ExplanationCase.State.REQUESTED)
    return waiting.filter(troubled | ~Q(request__last_error="")).distinct()
