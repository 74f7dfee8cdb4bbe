"""Give-ups: links, one of each ending on earlier days, and today's queues with work in them."""

from decimal import Decimal
from typing import Any

from core.actors import OPERATOR
from core.records import save_record
from operations.giveups import consent, decisions, disowning, endings, limits, links, suspensions
from operations.giveups.loads import save_link
from operations.giveups.models import GiveUp
from operations.giveups.sending import submit
from operations.trades.models import Trade
from portal.demo.stage import Scene, Stage

# (origin, destination): (reference, accepted automatically)
LINKS = {
    ("M001", "M002"): ("CEIBA-4471", True),
    ("M001", "M004"): ("GUADUA-9028", False),
    ("M002", "M001"): ("SAMAN-1156", False),
    ("M003", "M004"): ("NOGAL-7730", False),
}


def agree_links(stage: Stage) -> None:
    for (origin, destination), (reference, automatic) in LINKS.items():
        row = {"origin": origin, "destination": destination, "link_reference": reference, "auto_accept": automatic}
        save_link(OPERATOR, row | {"auto_accept_limit": Decimal(25) if automatic else None})
    for code in ("M001", "M002", "M004"):
        client = stage.member(code).clients.get(accounts__code="T0101", accounts__segment="derivatives")
        if not client.email:
            save_record(OPERATOR, client, {"email": "tesoreria@cafetalalto.example"}, members=[code])


def _buy(stage: Stage, member: str, account: str, quantity: int, **columns: Any) -> Trade:
    commission = Decimal(3500 * quantity)
    accounts = {"buyer_account": account, "seller_account": "P0101"}
    return stage.trade("TRM-CERCANO", member, "M006", quantity, buyer_commission=commission, **accounts, **columns)


def _give(stage: Stage, trade: Trade, destination: str) -> GiveUp:
    origin = trade.buyer.code
    order = {
        "reference": f"GU{trade.pk:05d}",
        "venue": trade.venue.code,
        "trade_date": trade.trade_date,
        "trade_id": trade.reference,
        "side": "buy",
        "from_account": trade.buyer_account,
        "to_member": destination,
        "link_reference": LINKS[origin, destination][0],
        "quantity": trade.quantity,
    }
    return submit(stage.person(origin), [(1, order)]).sent[0]


def earlier_cases(stage: Stage) -> None:
    taken = _give(stage, _buy(stage, "M001", "T0101", 12), "M004")
    consent.accept(stage.person("M004"), taken)
    consent.consent(stage.person("M001", "operador2"), taken)
    kept = _give(stage, _buy(stage, "M002", "T0101", 6), "M001")
    endings.refuse(stage.person("M001"), kept, "El cliente no confirmó la orden con nuestra mesa.")
    decisions.keep(stage.person("M002"), kept, "El cliente pide conservar la posición aquí.")
    stage.notes["give_up_disowned"] = _give(stage, _buy(stage, "M001", "T0101", 4), "M002")
    stage.notes["give_up_late"] = [_buy(stage, "M001", "T0101", 9), _buy(stage, "M002", "T0101", 15)]


def yesterday(stage: Stage) -> None:
    statement = "El cliente afirma que ordenó el give-up por dos contratos, no por cuatro."
    disowning.record_disowned(stage.person("M002"), stage.notes["give_up_disowned"], statement)
    _give(stage, stage.notes["give_up_late"][0], "M002")
    # Nobody accepts this one, so the close cancels it.
    _give(stage, _buy(stage, "M003", "T0201", 5), "M004")
    terms: dict[str, Any] = {"per_request": Decimal(50), "per_day": Decimal(200)}
    conditions = "Solo órdenes confirmadas por escrito por el cliente."
    admin = stage.person("M004", "admin")
    limits.set_limit(admin, stage.member("M004"), stage.member("M001"), conditions=conditions, **terms)


def today(stage: Stage) -> None:
    _buy(stage, "M001", "T0101", 8, buyer_give_up=LINKS["M001", "M002"][0])
    _buy(stage, "M001", "T0101", 40, buyer_give_up=LINKS["M001", "M002"][0])
    _buy(stage, "M001", "T0301", 3, buyer_give_up="CEIBA-4417")
    _give(stage, _buy(stage, "M001", "T0301", 20), "M004")
    refused = _give(stage, _buy(stage, "M001", "T0201", 7), "M004")
    endings.refuse(stage.person("M004"), refused, "El cliente agotó su cupo con nosotros.")
    _give(stage, stage.notes["give_up_late"][1], "M001")
    _give(stage, _buy(stage, "M002", "T0401", 2), "M001")
    consent.accept(stage.person("M004"), _give(stage, _buy(stage, "M003", "T0101", 10), "M004"))
    proposer = stage.member("M007")
    links.enter_reference(stage.person("M007", "admin"), proposer, proposer, stage.member("M001"), "ROBLE-3092")
    breach = "La garantía exigida supera en 18 % su límite de riesgo intradía."
    suspensions.suspend(stage.staff("riesgos"), stage.member("M008"), breach)


SCENES = [
    Scene(agree_links, 11, (5,)),
    Scene(earlier_cases, 11, (4,)),
    Scene(yesterday, 11, (1,)),
    Scene(today, 11, (0,)),
]
