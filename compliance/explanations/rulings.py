"""Staff rule on each move. An operational error is archived, and any other is reported. [1.4.2.3 item 6]"""

from collections.abc import Collection

from django.utils.translation import gettext_lazy as _

from compliance.explanations import notices
from compliance.explanations.models import ARTICLE, ExplanationCase, Question, Ruling
from core import cases, clock
from core.actors import Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import RuleError
from core.transactions import writing

_SUMMARIES = {Ruling.ERROR: _("Ruled an operational error"), Ruling.NO_ERROR: _("Ruled not an operational error")}


def rule(
    actor: Actor, case: ExplanationCase, ruling: str, grounds: str = "", moves: Collection[int] | None = None
) -> None:
    """Rules on the `moves` given by id, or else on all that remain.

    A ruling can be changed until the last move has one. That concludes the case.
    """
    with writing():
        require_duty(actor, Duty.COMPLIANCE)
        cases.require_step(case, "rule")
        if ruling not in _SUMMARIES:
            raise RuleError("bad_ruling", _("Say whether it was an operational error."), field="ruling")
        if ruling == Ruling.NO_ERROR and not grounds.strip():
            message = _("Give the grounds for reporting these moves.")
            raise RuleError("grounds_required", message, article=ARTICLE, field="grounds")
        pending = case.questions.filter(ruling=Ruling.PENDING)
        chosen = pending if moves is None else case.questions.filter(move__in=moves)
        count = chosen.update(ruling=ruling, grounds=grounds, ruled_by=actor.label, ruled_at=clock.now())
        if not count or (moves is not None and count != len(set(moves))):
            raise RuleError("unknown_move", _("Choose one or more of this request's moves."), field="moves")
        detail = {"ruling": ruling, "count": count, "moves": "remaining" if moves is None else sorted(moves)}
        summary = _SUMMARIES[Ruling(ruling)]
        log.record(
            actor,
            "explanationcase.rule",
            summary,
            case,
            members=case.audience(),
            segment=case.segments,
            note=grounds,
            detail=detail,
        )
        if not pending.exists():
            step = "report" if case.reported_moves().exists() else "archive"
            cases.advance(actor, case, step, closed_at=clock.now())
            notices.concluded(case)


def rule_on_one(actor: Actor, question: Question, ruling: str, grounds: str = "") -> None:
    rule(actor, question.case, ruling, grounds, [question.move_id])
