"""One case of each annulment procedure, and some that wait for somebody."""

from decimal import Decimal
from typing import Any

from core.actors import Actor
from core.calendar.days import Calendar
from operations.annulments import fx, services
from operations.annulments.models import AnnulmentCase
from operations.equities.models import Loan
from operations.equities.reports import report
from operations.trades.models import Trade
from portal.demo.scenes.equities import DECEVAL, cash_trade, loan, opening_leg, repo
from portal.demo.stage import Scene, Stage


def _ask(subject: Trade | Loan, reason: str, **changes: Any) -> AnnulmentCase:
    key = {"venue": subject.venue.code, "trade_date": subject.trade_date, "trade_id": subject.reference}
    correction = changes | {"trade_id": f"{subject.reference}C"} if changes else None
    return services.request_annulment(Actor.venue(subject.venue.code), key, reason, correction)


def _send(case: AnnulmentCase) -> None:
    services.annul(Actor.venue(case.venue.code), case)


def _dollars(stage: Stage, buyer: str, seller: str) -> Trade:
    return stage.trade(
        "USDCOP", buyer, seller, 500_000, settlement_date=Calendar().add_in_both_currencies(stage.day, 2)
    )


def finish_some(stage: Stage) -> None:
    future = stage.trade("COLCAP", "M001", "M003", 12, buyer_account="T0201")
    _send(_ask(future, "Orden duplicada por una falla del enrutador."))
    _send(_ask(cash_trade(stage, "M001", "M002", 900), "Se indicó otro cliente comprador.", buyer_account="T0401"))
    _ask(loan(stage, "M001", "M002", 400), "El originador retiró la oferta.")
    # The exchange never sends this annulment, so at the close the repo goes back to Deceval.
    stage.notes["repo_not_annulled"] = repo(stage, "M002", "M001", 1_000)
    _ask(stage.notes["repo_not_annulled"], "Las partes revisan el plazo pactado.")


def leave_some_waiting(stage: Stage) -> None:
    report(DECEVAL, opening_leg(stage.notes["repo_not_annulled"]), "settled")
    _ask(stage.notes["settling_early"], "Error en la cantidad.")
    settling = repo(stage, "M001", "M003", 5_000)
    report(DECEVAL, opening_leg(settling), "settling")
    _ask(settling, "Error en la tasa pactada.")
    _ask(cash_trade(stage, "M003", "M001", 250), "Precio fuera del rango de mercado.")

    confirming = _ask(_dollars(stage, "M001", "M002"), "Operación registrada dos veces.")
    fx.approve(stage.staff(), confirming)
    fx.confirm(stage.person("M002", "admin"), confirming)
    mistyped = _dollars(stage, "M003", "M001")
    assessing = _ask(mistyped, "Error de digitación en la tasa.", price=mistyped.price + Decimal("2.50"))
    fx.ask_for_documents(stage.staff(), assessing, "La confirmación escrita de ambas mesas.")
    fx.add_document(Actor.venue(mistyped.venue.code), assessing, stage.scan("Confirmación de las mesas"))


SCENES = [Scene(finish_some, 11, (1,)), Scene(leave_some_waiting, 11, (0,))]
