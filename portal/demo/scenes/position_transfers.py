"""An inheritance and a change of member, both certified, and a request waiting for each person who acts on one."""

from typing import NamedTuple

from django.utils import translation

from accounts.registry.opening import AccountTerms, open_account_directly
from operations.position_transfers import drafting, filing, review
from operations.position_transfers.checklist import checklist
from operations.position_transfers.models import Cause, PositionTransfer
from portal.demo.scenes.admission import with_check_digit
from portal.demo.stage import Scene, Stage

SEGMENTS = ["derivatives"]


class Holder(NamedTuple):
    holder_id_type: str
    holder_id: str
    holder_name: str


class Heir(NamedTuple):
    member: str
    account: str
    holder: Holder
    share: int = 1


FATHER = Holder("CC", "9996000001", "Álvaro Restrepo Uscátegui")
HEIRS = [
    Heir("M001", "T0802", Holder("CC", "9996000002", "Mariana Restrepo Lozano"), 2),
    Heir("M002", "T0802", Holder("CC", "9996000003", "Simón Restrepo Lozano")),
]
MILL = Holder("NIT", with_check_digit("999600004"), "Molinos del Páramo Alto S.A.")
SHIPPER = Holder("NIT", with_check_digit("999600005"), "Naviera Manatí S.A.S.")
DONOR = Holder("CC", "9996000006", "Graciela Umaña de Prieto")
FOUNDATION = Holder("NIT", with_check_digit("999600007"), "Fundación Semilla de Ceiba")


def _open(stage: Stage, member: str, code: str, holder: Holder) -> None:
    terms = AccountTerms(SEGMENTS[0], code, "third_party", "net", "", *holder)
    open_account_directly(stage.staff(), stage.member(member), terms)


def take_positions(stage: Stage) -> None:
    tickets = [stage.ticket("TRM-CERCANO", "M003", "M001", 4, buyer_account="P0101", seller_account="T0801")]
    for code, holder, instrument, quantity in (
        ("T0801", FATHER, "TRM-CERCANO", 15),
        ("T0811", MILL, "TRM-CERCANO", 24),
        ("T0821", SHIPPER, "TRS-MINI", 40),
        ("T0831", DONOR, "COLCAP", 6),
    ):
        _open(stage, "M001", code, holder)
        tickets.append(stage.ticket(instrument, "M001", "M003", quantity, buyer_account=code, seller_account="P0101"))
    stage.send(tickets)


def _draft(stage: Stage, cause: str, account: str, holder: Holder, heirs: list[Heir], reason: str) -> PositionTransfer:
    signatory, origin = stage.person("M001", "firmante"), {"account": account, **holder._asdict()}
    transfer = drafting.start(signatory, stage.member("M001"), cause=cause, reason=reason, segments=SEGMENTS, **origin)
    for heir in heirs:
        _open(stage, heir.member, heir.account, heir.holder)
        place = {"member": heir.member, "account": heir.account, **heir.holder._asdict()}
        drafting.add_destination(signatory, transfer, segments=SEGMENTS, share=heir.share, **place)
    return transfer


def _file(stage: Stage, transfer: PositionTransfer) -> PositionTransfer:
    signatory = stage.person("M001", "firmante")
    with translation.override("es"):
        for number, item in enumerate(checklist(transfer), 1):
            drafting.attach(signatory, transfer, item.purpose, stage.scan(f"Soporte {number}"))
    filing.file(signatory, transfer)
    return transfer


def file_and_accept(stage: Stage) -> None:
    reason = "Sucesión del titular. La escritura adjudica dos tercios a su hija y un tercio a su hijo."
    inheritance = _file(stage, _draft(stage, Cause.INHERITANCE, "T0801", FATHER, HEIRS, reason))
    review.ask_for_more(stage.staff(), inheritance, "La copia de la escritura está incompleta. Envíela entera.")
    signatory, deed = stage.person("M001", "firmante"), checklist(inheritance)[0]
    drafting.attach(signatory, inheritance, deed.purpose, stage.scan("Escritura completa"))
    filing.file(signatory, inheritance, "Adjuntamos la escritura completa.")
    review.accept(stage.staff(), inheritance, stage.in_business_days(2))

    reason = "El cliente concentrará sus coberturas en otro miembro."
    change = _file(stage, _draft(stage, Cause.CHANGE_OF_MEMBER, "T0811", MILL, [Heir("M002", "T0811", MILL)], reason))
    filing.sign(stage.person("M001", "representante"), change)
    review.accept(stage.staff(), change)


def leave_some_waiting(stage: Stage) -> None:
    reason = "El cliente pidió por escrito trasladar su portafolio."
    _file(stage, _draft(stage, Cause.CHANGE_OF_MEMBER, "T0821", SHIPPER, [Heir("M004", "T0821", SHIPPER)], reason))
    reason = "La titular dona su posición a la fundación."
    _file(stage, _draft(stage, Cause.DONATION, "T0831", DONOR, [Heir("M001", "T0832", FOUNDATION)], reason))


SCENES = [
    Scene(take_positions, days_ago=(5,)),
    Scene(file_and_accept, days_ago=(4,)),
    Scene(leave_some_waiting, days_ago=(0,)),
]
