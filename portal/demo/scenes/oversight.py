"""Each month's reports, and a request for explanation in every state."""

from datetime import date

from compliance.explanations import answers, asking, rulings, terms
from compliance.explanations.models import ExplanationCase, Ruling
from compliance.reports.services import report_month
from core.actors import SYSTEM
from core.calendar.days import previous_month
from operations.moves.services import submit
from portal.demo.stage import Scene, Stage

ERROR = "La carta y el registro de órdenes muestran un error de digitación."
NO_ERROR = "La carta admite que el traspaso obedeció a una decisión comercial posterior."


def _month_before(stage: Stage) -> date | None:
    """On the first session of a month, the month that has just ended."""
    turn = stage.days.index(stage.day)
    return previous_month(stage.day) if turn and stage.days[turn - 1].month != stage.day.month else None


def move_without_an_error(stage: Stage) -> None:
    if stage.day == stage.days[0] or _month_before(stage):
        trade = stage.trade("COLCAP", "M007", "M006", 12, buyer_account="P0101", seller_account="P0101")
        order = {
            "reference": f"TR{trade.pk:05d}",
            "venue": "BOLSA",
            "trade_date": stage.day,
            "trade_id": trade.reference,
            "side": "buy",
            "from_account": "P0101",
            "to_account": "T0301",
            "quantity": trade.quantity,
            "reason": "El cliente pidió la posición después del cierre del negocio.",
        }
        submit(stage.person("M007"), [(1, order)])


def _open(stage: Stage, case: ExplanationCase) -> None:
    asking.note_opening(stage.person(case.member.code, "representante"), case)


def _answer(stage: Stage, case: ExplanationCase) -> None:
    signer, letter = case.member.legal_representative, stage.scan(f"Carta {case.number}")
    answers.upload_letter(stage.person(case.member.code, "admin"), case, letter, signer)


def report_last_month(stage: Stage) -> None:
    if not (month := _month_before(stage)):
        return
    report_month(SYSTEM, month)
    is_latest = month == previous_month(stage.days[-1])
    for case in ExplanationCase.objects.filter(month=month).select_related("member"):
        code = case.member.code
        if is_latest and code in ("M001", "M004"):
            continue
        _open(stage, case)
        if code == "M003":
            stage.notes.setdefault("silent", []).append(case)
            continue
        _answer(stage, case)
        if code == "M007":
            rulings.rule(stage.staff("cumplimiento"), case, Ruling.NO_ERROR, NO_ERROR)
        elif not (is_latest and code == "M002"):
            rulings.rule(stage.staff("cumplimiento"), case, Ruling.ERROR, ERROR)


def report_silence(stage: Stage) -> None:
    for case in [case for case in stage.notes.get("silent", []) if case.deadline < stage.day]:
        terms.lapse_if_overdue(case)
        stage.notes["silent"].remove(case)
        if stage.notes.setdefault("late", case) is case:
            _answer(stage, case)


def start_a_term(stage: Stage) -> None:
    for case in ExplanationCase.objects.filter(member__code="M001", state=ExplanationCase.State.REQUESTED):
        _open(stage, case)


SCENES = [
    Scene(report_last_month, 9),
    Scene(report_silence, 9),
    Scene(move_without_an_error, 12),
    Scene(start_a_term, 14, (1, 0)),
]
