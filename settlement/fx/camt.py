"""Reads a bank's ISO 20022 camt.054 notification, bare or inside a Swift envelope."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from django.utils.translation import gettext as _

from core.errors import RuleError
from core.tables.columns import Record
from settlement.fx.payins import REFERENCE

LARGEST_FILE = 5 * 1024 * 1024
_DOCUMENT = re.compile(r"\{urn:iso:std:iso:20022:tech:xsd:camt\.054\.001\.[0-9]+\}Document")
_AMOUNT = re.compile(r"\+?([0-9]{1,16}(\.[0-9]{0,5})?|\.[0-9]{1,5})")
_PLACEHOLDERS = {"NOTPROVIDED", "NONREF"}
_REFERENCES = ("Refs/EndToEndId", "RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Ustrd", "Refs/InstrId", "AddtlTxInf")
_PAYERS = ("Dbtr/Pty/Nm", "Dbtr/Nm", "Dbtr/Agt/FinInstnId/Nm", "Dbtr/Agt/FinInstnId/BICFI")


@dataclass
class Notification:
    credits: list[Record] = field(default_factory=list)
    # Entries that are not pay-ins, counted as "debit", "reversal" or "pending".
    others: Counter[str] = field(default_factory=Counter)


def read_notification(content: bytes) -> Notification:
    found = Notification()
    for document in _documents(content):
        message_id = _text(document, "BkToCstmrDbtCdtNtfctn/GrpHdr/MsgId")
        if not message_id:
            raise _unreadable("MsgId")
        for number, (account, entry) in enumerate(_entries(document), 1):
            if _text(entry, "RvslInd") in ("true", "1"):
                found.others["reversal"] += 1
            elif _side(entry) == "DBIT":
                found.others["debit"] += 1
            elif _required(entry, "Sts/Cd", "Sts/Prtry", "Sts") != "BOOK":
                found.others["pending"] += 1
            else:
                entry_id = _text(entry, "AcctSvcrRef") or f"{message_id}/{number}"
                found.credits += [credit | {"account": account} for credit in _credits(entry, entry_id)]
    if not (found.credits or found.others):
        raise _refusal("no_entries", _("The notification has no entries."))
    return found


def _documents(content: bytes) -> list[Element]:
    if len(content) > LARGEST_FILE:
        raise _refusal("file_too_large", _("A notification cannot be larger than 5 MB."))
    try:
        root = fromstring(content, forbid_dtd=True)
    except DefusedXmlException:
        raise _refusal("unsafe_xml", _("The file declares a DTD or entities, which no bank's message has.")) from None
    except ParseError as error:
        message = _(
            "The file is not XML, or is cut short or damaged at line %(line)s. Download it from the bank again."
        )
        raise _refusal("not_xml", message % {"line": error.position[0]}) from None
    except (LookupError, ValueError):
        raise _refusal("bad_encoding", _("The file's encoding cannot be read. Ask the bank for UTF-8.")) from None
    documents = [element for element in root.iter() if _DOCUMENT.fullmatch(element.tag)]
    if not documents:
        raise _refusal("not_camt054", _("The file holds no camt.054 notification."))
    return documents


def _entries(document: Element) -> Iterator[tuple[str, Element]]:
    for notification in _all(document, "BkToCstmrDbtCdtNtfctn/Ntfctn"):
        account = _text(notification, "Acct/Id/IBAN", "Acct/Id/Othr/Id")[:34]
        yield from ((account, entry) for entry in _all(notification, "Ntry"))


def _credits(entry: Element, entry_id: str) -> list[Record]:
    """One per transaction of a batch. A batch whose parts do not add up to what was booked stays whole."""
    booked = {**_amount(entry), "value_date": _value_date(entry), "bank_reference": entry_id}
    transactions = _all(entry, "NtryDtls/TxDtls")
    if len(transactions) == 1:
        own_id = _text(transactions[0], "Refs/AcctSvcrRef") or _text(entry, "AcctSvcrRef")
        own_id = own_id or _text(transactions[0], "Refs/UETR") or entry_id
        return [booked | _describe(transactions[0], entry) | {"bank_reference": own_id[:120]}]
    parts = [
        booked | _amount(each) | _describe(each, entry) | {"bank_reference": f"{entry_id[:100]}/{number}"}
        for number, each in enumerate(transactions, 1)
        if _all(each, "Amt") and _text(each, "CdtDbtInd") != "DBIT"
    ]
    in_currency = [part["amount"] for part in parts if part["currency"] == booked["currency"]]
    if parts and len(in_currency) == len(transactions) and sum(in_currency) == booked["amount"]:
        return parts
    return [booked | {"bank_reference": entry_id[:120], "reference": _text(entry, "AddtlNtryInf")[:140]}]


def _describe(transaction: Element, entry: Element) -> Record:
    texts = [text for path in _REFERENCES for text in _texts(transaction, path)] + _texts(entry, "AddtlNtryInf")
    quoted = sorted({reference for text in texts for reference in REFERENCE.findall(text.upper())})
    payer = _text(transaction, *(f"RltdPties/{path}" for path in _PAYERS))
    return {"reference": " ".join(quoted or texts[:1])[:140], "payer": payer[:140]}


def _amount(element: Element) -> Record:
    figure, currency = _required(element, "Amt"), _all(element, "Amt")[0].get("Ccy", "")
    if not _AMOUNT.fullmatch(figure) or not re.fullmatch("[A-Z]{3}", currency):
        raise _unreadable("Amt")
    return {"amount": Decimal(figure), "currency": currency}


def _side(entry: Element) -> str:
    if (side := _text(entry, "CdtDbtInd")) not in ("CRDT", "DBIT"):
        raise _unreadable("CdtDbtInd")
    return side


def _value_date(entry: Element) -> date:
    try:
        return date.fromisoformat(_required(entry, "ValDt/Dt", "ValDt/DtTm", "BookgDt/Dt", "BookgDt/DtTm")[:10])
    except ValueError:
        raise _unreadable("ValDt") from None


def _all(element: Element, path: str) -> list[Element]:
    return element.findall("/".join(f"{{*}}{step}" for step in path.split("/")))


def _texts(element: Element, path: str) -> list[str]:
    texts = (" ".join((found.text or "").split()) for found in _all(element, path))
    return [text for text in texts if text and text not in _PLACEHOLDERS]


def _text(element: Element, *paths: str) -> str:
    return next((text for path in paths for text in _texts(element, path)), "")


def _required(element: Element, *paths: str) -> str:
    if text := _text(element, *paths):
        return text
    raise _unreadable(paths[0].partition("/")[0])


def _unreadable(tag: str) -> RuleError:
    return _refusal("bad_entry", _("The notification's %(tag)s is missing or unreadable. Ask the bank.") % {"tag": tag})


def _refusal(code: str, message: str) -> RuleError:
    return RuleError(code, message, field="file")
