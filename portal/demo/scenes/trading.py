"""Each day's trades, allocations and prices, with an operational error now and then."""

from decimal import Decimal
from typing import Any

from core.calendar.days import Calendar
from operations.instruments.services import save_price
from operations.journal.models import Part
from operations.moves.services import submit
from portal.demo import cast
from portal.demo.stage import Scene, Stage

FUTURES = ["TRM-CERCANO", "TRS-MINI", "COLCAP"]
CLIENT_ACCOUNTS = [client[0] for client in cast.CLIENTS]
ERRORS = [
    "El operador digitó la cuenta de otro cliente al registrar la orden.",
    "La orden era de posición propia y se ingresó sin cuenta.",
]


def _firms(segment: str) -> list[str]:
    return [firm.code for firm in cast.FIRMS if segment in firm.segments]


def trade(stage: Stage) -> None:
    pick, tickets = stage.random, []
    for instrument in [*FUTURES, "TES-2033" if "fixed_income" in stage.segments else "TRM-CERCANO"]:
        buyer, seller = pick.sample(_firms("fixed_income" if instrument == "TES-2033" else "derivatives"), 2)
        accounts = {f"{side}_account": pick.choice([*CLIENT_ACCOUNTS, "P0101", None]) for side in ("buyer", "seller")}
        tickets.append(stage.ticket(instrument, buyer, seller, pick.randint(2, 40), **accounts))
    for _ in range(4 if stage.days_ago < 5 else 0):
        buyer, seller = pick.sample(_firms("fx"), 2)
        settles = Calendar().add_in_both_currencies(stage.day, pick.randint(1, 2))
        tickets.append(stage.ticket("USDCOP", buyer, seller, 250_000 * pick.randint(1, 8), settlement_date=settles))
    stage.send(tickets)


def _order(part: Part, reference: str, to_account: str, reason: str = "") -> dict[str, Any]:
    return {
        "reference": reference,
        "venue": part.trade.venue.code,
        "trade_date": part.trade.trade_date,
        "trade_id": part.trade.reference,
        "side": part.side,
        "from_account": part.account.code,
        "to_account": to_account,
        "quantity": part.free,
        "reason": reason,
    }


def allocate(stage: Stage) -> None:
    waiting = Part.objects.filter(account__type="daily", instrument__kind="future").order_by("pk")
    for part in list(waiting) if stage.days_ago else ():
        # Now and then one is forgotten, and the close sweeps it.
        if stage.random.random() < 0.85:
            order = _order(part, f"AS{part.trade_id:05d}{part.side[0].upper()}", stage.random.choice(CLIENT_ACCOUNTS))
            submit(stage.person(part.member.code), [(1, order)])


def mend_an_error(stage: Stage) -> None:
    """Between them the firms leave ✱ moves in every month, for the explanation cases."""
    turn = stage.days.index(stage.day)
    code, other = ["M001", "M004", "M002", "M003", "M005"][turn % 5], "M006"
    if turn % 2:
        made = stage.trade("TRM-CERCANO", code, other, 5, buyer_account="T0101", seller_account="P0101")
    else:
        made = stage.trade("TRS-MINI", code, other, 8, seller_account="P0101")
    order = _order(
        made.parts.get(side="buy"), f"TR{made.pk:05d}", "T0201" if turn % 2 else "P0101", ERRORS[1 - turn % 2]
    )
    submit(stage.person(code), [(1, order)])


def leave_work_for_today(stage: Stage) -> None:
    pick = stage.random
    tickets = [
        stage.ticket(pick.choice(FUTURES), buyer, seller, pick.randint(1, 30))
        for buyer, seller in [("M001", "M002"), ("M003", "M001"), ("M001", "M004"), ("M006", "M001")] * 5
    ]
    tickets.append(stage.ticket("TRM-CERCANO", "M001", "M099", 10))
    stage.send(tickets)


def publish_prices(stage: Stage) -> None:
    staff = stage.staff()
    for code in (code for code, segment, *_terms in cast.INSTRUMENTS if segment in stage.segments):
        moved = stage.prices[code] * (1 + Decimal(stage.random.randint(-70, 70)) / 10_000)
        stage.prices[code] = moved.quantize(Decimal("0.01"))
        save_price(staff, {"instrument": code, "date": stage.day, "price": stage.prices[code]})


SCENES = [
    Scene(trade, 9),
    Scene(allocate, 10),
    Scene(mend_an_error, 12),
    Scene(leave_work_for_today, 13, (0,)),
    Scene(publish_prices, 17),
]
