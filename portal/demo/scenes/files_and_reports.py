"""Uploads in each state that a person meets, and a few reports by email."""

from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from core import formatting
from core.actors import Actor
from core.loading import loads
from portal.demo.stage import Scene, Stage
from portal.subscriptions.sending import send_due
from portal.subscriptions.services import subscribe
from portal.uploads import services
from portal.uploads.models import Upload

ALLOCATIONS = "reference;venue;trade_date;trade_id;side;to_account;quantity"


def _send(actor: Actor, kind: str, name: str, *lines: str) -> Upload:
    return services.send_file(actor, loads()[kind], SimpleUploadedFile(name, "\r\n".join(lines).encode("cp1252")))


def upload_allocations(stage: Stage) -> None:
    operator, day = stage.person("M001"), formatting.day(stage.day)
    first, second = (stage.trade("TRS-MINI", "M001", "M003", 12, seller_account="P0101") for _ in range(2))

    def row(reference: str, trade_id: str, account: str, quantity: str) -> str:
        return f"{reference};BOLSA;{day};{trade_id};compra;{account};{quantity}"

    split = [row("LOTE-1", first.reference, "T0101", "8"), row("LOTE-2", first.reference, "T0201", "4")]
    services.confirm(operator, _send(operator, "allocations", "asignaciones mañana.csv", ALLOCATIONS, *split))
    faulty = [row("LOTE-3", second.reference, "T0999", "6"), row("LOTE-4", second.reference, "T0301", "seis")]
    _send(operator, "allocations", "asignaciones tarde.csv", ALLOCATIONS, *faulty)
    mended = [row("LOTE-3", second.reference, "T0401", "6"), row("LOTE-4", second.reference, "T0301", "6")]
    _send(operator, "allocations", "asignaciones tarde (2).csv", ALLOCATIONS, *mended)


def upload_a_doubtful_price(stage: Stage) -> None:
    price = formatting.number(stage.prices["COLCAP"].quantize(Decimal(1)))
    _send(stage.staff(), "prices", "precios.csv", "date;instrument;price", f"{stage.day};COLCAP;{price}")


def subscribe_some(stage: Stage) -> None:
    operator, member = stage.person("M001"), stage.member("M001")
    subscribe(operator, member, "closing-positions", "daily", "pdf", "es")
    subscribe(operator, member, "trade-sides", "weekly", "xlsx", "es")
    subscribe(stage.person("M001", "admin"), member, "moves", "monthly", "csv", "es")


SCENES = [
    Scene(upload_allocations, 14, (0,)),
    Scene(upload_a_doubtful_price, 14, (0,)),
    Scene(subscribe_some, 11, (2,)),
    Scene(lambda _stage: send_due(), 19, (2, 1)),
]
