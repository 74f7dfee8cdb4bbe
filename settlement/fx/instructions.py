"""Payment instructions: an ISO 20022 pacs.009 for each dollar payment, and one CSV for the pesos.

CUD's own file layout is not public, so the CSV is ours: it has what an operator keys into CUD.
"""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.utils import timezone

from core import clock
from core.tables.columns import Column, Kind
from core.tables.writer import plain_csv
from settlement.fx.models import PaymentDetails

PACS_009 = "urn:iso:std:iso:20022:tech:xsd:pacs.009.001.09"
CUD_COLUMNS = [
    Column("value_date", "", Kind.DATE),
    Column("reference", ""),
    Column("from_account", ""),
    Column("to_account", ""),
    Column("beneficiary_nit", ""),
    Column("beneficiary_name", ""),
    Column("amount", "", Kind.NUMBER, shown_places=2),
]


@dataclass(frozen=True)
class Transfer:
    reference: str
    value_date: date
    amount: Decimal
    payer: PaymentDetails
    payee: PaymentDetails
    payee_nit: str
    payee_name: str


def cud_file(transfers: Sequence[Transfer]) -> bytes:
    rows = [
        [t.value_date, t.reference, t.payer.cud_account, t.payee.cud_account, t.payee_nit, t.payee_name, t.amount]
        for t in transfers
    ]
    return "".join(plain_csv(CUD_COLUMNS, rows)).encode()


def pacs009(transfer: Transfer) -> bytes:
    """Asks the chamber's bank to pay from the account that it keeps for the chamber (INDA)."""
    payer, payee = transfer.payer, transfer.payee
    document = Element("Document", xmlns=PACS_009)
    message = SubElement(document, "FICdtTrf")
    header = SubElement(message, "GrpHdr")
    _put(header, "MsgId", transfer.reference)
    _put(header, "CreDtTm", timezone.localtime(clock.now()).isoformat(timespec="seconds"))
    _put(header, "NbOfTxs", "1")
    settlement = SubElement(header, "SttlmInf")
    _put(settlement, "SttlmMtd", "INDA")
    _put(settlement, "SttlmAcct/Id/Othr/Id", payer.usd_account)

    payment = SubElement(message, "CdtTrfTxInf")
    ids = SubElement(payment, "PmtId")
    _put(ids, "InstrId", transfer.reference)
    _put(ids, "EndToEndId", transfer.reference)
    _put(ids, "UETR", str(uuid.uuid4()))
    _put(payment, "IntrBkSttlmAmt", f"{transfer.amount:.2f}").set("Ccy", "USD")
    _put(payment, "IntrBkSttlmDt", transfer.value_date.isoformat())
    _put(payment, "InstgAgt/FinInstnId/BICFI", payer.bic)
    _put(payment, "InstdAgt/FinInstnId/BICFI", payer.bank_bic)
    _put(payment, "Dbtr/FinInstnId/BICFI", payer.bic)
    _put(payment, "DbtrAcct/Id/Othr/Id", payer.usd_account)
    _put(payment, "DbtrAgt/FinInstnId/BICFI", payer.bank_bic)
    _put(payment, "CdtrAgt/FinInstnId/BICFI", payee.bank_bic)
    _put(payment, "Cdtr/FinInstnId/BICFI", payee.bic)
    _put(payment, "CdtrAcct/Id/Othr/Id", payee.usd_account)
    indent(document)
    return bytes(tostring(document, "utf-8", xml_declaration=True))


def _put(parent: Element, path: str, text: str) -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    return parent
