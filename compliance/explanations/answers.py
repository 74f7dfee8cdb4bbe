"""The member's letter, signed by a legal representative. [1.4.2.3 item 5]"""

import io
from collections.abc import Callable
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_variables

from accounts.access import has_role, require_role
from accounts.members.roles import Role
from accounts.users.models import User
from compliance.explanations import asking, drafting, notices, terms
from compliance.explanations.identity import confirm_identity
from compliance.explanations.models import ARTICLE, Evidence, ExplanationCase, Ruling
from core import cases, clock
from core.actors import Actor
from core.audit import log
from core.documents.models import Document
from core.documents.store import file_document, file_upload
from core.duties import Duty, require_duty
from core.errors import Conflict, NotAllowed, RuleError, require_reason
from core.transactions import writing


def may_file(actor: Actor, case: ExplanationCase) -> bool:
    """Assumed: the administrator may file the letter that the legal representative has signed on paper."""
    return any(has_role(actor, case.member, role, case.segments) for role in (Role.REPRESENT, Role.ADMINISTER))


def _require_filer(actor: Actor, case: ExplanationCase) -> None:
    if not may_file(actor, case):
        message = _("Only the legal representative or the administrator can file this.")
        raise NotAllowed("role_required", message, article=ARTICLE)


def draft_letter(actor: Actor, case: ExplanationCase, statement: str = "") -> bytes:
    require_role(actor, case.member, Role.READ, case.segments, article=ARTICLE)
    asking.note_opening(actor, case)
    return drafting.letter_pdf(case, statement)


def upload_letter(actor: Actor, case: ExplanationCase, letter: Any, signed_by: str) -> None:
    with writing():
        _require_filer(actor, case)
        _file(actor, case, clock.today(), signed_by, lambda **filing: file_upload(actor, letter, **filing))


def record_letter(actor: Actor, case: ExplanationCase, letter: Any, signed_by: str, day: date) -> None:
    """Staff file a letter that reached the chamber on `day` by another way."""
    with writing():
        require_duty(actor, Duty.COMPLIANCE)
        asking.require_possible_day(case, day)
        _file(actor, case, day, signed_by, lambda **filing: file_upload(actor, letter, **filing))


@sensitive_variables("password", "code")
def sign_letter(actor: Actor, case: ExplanationCase, password: str, code: str = "", statement: str = "") -> None:
    if not has_role(actor, case.member, Role.REPRESENT, case.segments):
        raise NotAllowed("role_required", _("Only a legal representative can sign the letter."), article=ARTICLE)
    _require_unanswered(case)
    signer = User.objects.get(pk=actor.user_id or 0)
    confirm_identity(actor, signer, password, code)
    signed_at = clock.now()
    content = io.BytesIO(drafting.letter_pdf(case, statement, signer, signed_at))
    with writing():
        require_role(actor, case.member, Role.REPRESENT, case.segments, article=ARTICLE)

        def keep(**filing: Any) -> Document:
            document = file_document(actor, content, filename=f"{case.number}.pdf", **filing)
            summary, detail = _("Letter signed in the portal"), {"sha256": document.sha256}
            log.record(
                actor,
                "explanationcase.signed",
                summary,
                case,
                members=case.audience(),
                segment=case.segments,
                detail=detail,
            )
            return document

        _file(actor, case, clock.today(), signer.signature, keep)


def attach(actor: Actor, case: ExplanationCase, document: Any) -> None:
    with writing():
        _require_filer(actor, case)
        cases.require_step(case, "attach")
        filed = file_upload(actor, document, purpose="support", **case.filing)
        cases.advance(actor, case, "attach", note=filed.filename)


def return_letter(actor: Actor, case: ExplanationCase, reason: str) -> None:
    """For what is not a letter signed by a legal representative. The deadline stays, so it must not have passed."""
    with writing():
        require_duty(actor, Duty.COMPLIANCE)
        cases.require_step(case, "return")
        require_reason(reason)
        if case.term_has_ended:
            message = _("The term has ended, so the member could not answer again. Rule on the moves instead.")
            raise Conflict("term_ended", message, article=ARTICLE)
        _clear_rulings(case)
        cases.advance(actor, case, "return", note=reason, remark=reason, answered_on=None, signed_by="", is_late=None)
        notices.letter_returned(case)


def note_letter(actor: Actor, case: ExplanationCase, note: str = "") -> None:
    with writing():
        require_duty(actor, Duty.COMPLIANCE)
        case.refresh_from_db()
        if not case.has_unread_letter:
            raise Conflict("nothing_to_read", _("No letter is waiting to be read."))
        cases.advance(actor, case, "note_letter", note=note, has_unread_letter=False)


def _clear_rulings(case: ExplanationCase) -> None:
    case.questions.update(ruling=Ruling.PENDING, grounds="", ruled_by="", ruled_at=None)


def _require_unanswered(case: ExplanationCase) -> None:
    case.refresh_from_db()
    if not case.takes_a_letter:
        raise Conflict("already_answered", _("The chamber already has a letter for this request."), article=ARTICLE)


def _file(actor: Actor, case: ExplanationCase, day: date, signed_by: str, keep: Callable[..., Document]) -> None:
    """A late letter is kept and marked. It does not undo the report, nor prevent one that is due."""
    _require_unanswered(case)
    if not signed_by.strip():
        message = _("Name the legal representative who signed the letter.")
        raise RuleError("signer_required", message, article=ARTICLE, field="signed_by")
    if case.allows("receive"):
        asking.receive(actor, case, day, Evidence.ANSWERED)
    is_late = case.deadline is not None and day > case.deadline
    if is_late:
        terms.lapse_if_overdue(case)
    title = _("Late letter of explanation %(case)s") if is_late else _("Letter of explanation %(case)s")
    letter = keep(title=title % {"case": case}, purpose="letter", supersedes=case.letter, **case.filing)
    answer: dict[str, Any] = {
        "letter": letter,
        "answered_on": day,
        "signed_by": signed_by,
        "is_late": is_late,
        "remark": "",
    }
    if case.allows("answer"):
        cases.advance(actor, case, "answer", **answer)
    elif is_late:
        cases.advance(actor, case, "keep_letter", has_unread_letter=True, **answer)
    else:
        # It lay unfiled at the chamber. The member did answer, so it is owed a ruling. [1.4.2.3 item 6]
        _clear_rulings(case)
        cases.advance(actor, case, "reopen", closed_at=None, owes_amv=False, **answer)
        notices.retract(case)
    notices.letter_filed(case, letter)
