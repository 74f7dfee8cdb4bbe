import io
import os
from datetime import date
from pathlib import Path

import pytest
from lxml import etree

from core.documents import store
from settlement.fx.camt import LARGEST_FILE, read_notification
from settlement.fx.models import PayIn
from settlement.fx.notifications import take_notification
from tests.support.chamber import refused


def transaction(reference="FX20250627-M002", amount="1500", text=""):
    remittance = f"<RmtInf><Ustrd>{text}</Ustrd></RmtInf>" if text else ""
    return (
        f'<TxDtls><Refs><EndToEndId>{reference}</EndToEndId></Refs><Amt Ccy="USD">{amount}</Amt>{remittance}</TxDtls>'
    )


def entry(*transactions, amount="1500", currency="USD", side="CRDT", status="BOOK", reversal="false", own_id=""):
    return (
        f'<Ntry><Amt Ccy="{currency}">{amount}</Amt><CdtDbtInd>{side}</CdtDbtInd><RvslInd>{reversal}</RvslInd>'
        f"<Sts><Cd>{status}</Cd></Sts><ValDt><Dt>2025-06-27</Dt></ValDt>"
        + (f"<AcctSvcrRef>{own_id}</AcctSvcrRef>" if own_id else "")
        + f"<BkTxCd/><NtryDtls>{''.join(transactions or [transaction()])}</NtryDtls></Ntry>"
    )


def message(*entries, account="9900", message_id="AVISO-1"):
    return (
        '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.054.001.08"><BkToCstmrDbtCdtNtfctn>'
        f"<GrpHdr><MsgId>{message_id}</MsgId><CreDtTm>2025-06-27T14:00:00-05:00</CreDtTm></GrpHdr>"
        f"<Ntfctn><Id>1</Id><Acct><Id><Othr><Id>{account}</Id></Othr></Id></Acct>{''.join(entries)}</Ntfctn>"
        "</BkToCstmrDbtCdtNtfctn></Document>"
    ).encode()


def take(desk, content):
    taken = take_notification(desk.actor, io.BytesIO(content))
    if taken.approval:
        desk.approve(taken.approval)
    return taken


def shared(name):
    return Path(os.environ["CRCC_SHARED"], "data", name)


@pytest.mark.parametrize("frame", [b"%s", b'<Envelope xmlns="urn:swift:xsd:envelope"><AppHdr/>%s</Envelope>'])
def test_a_booked_credit_is_a_pay_in_once_and_the_file_is_kept(published, frame):
    content = frame % message(entry())
    taken = take(published, content)
    assert (published.held(), published.obligation("M002").state) == ((0, 1500), "met")
    assert store.read(store.documents_of(taken.approval).get()) == content

    again = take(published, content)
    assert (again.new, again.known, again.approval, PayIn.objects.count()) == (0, 1, None, 1)


def test_debits_reversals_and_pending_entries_are_not_pay_ins(published):
    others = [entry(side="DBIT"), entry(reversal="true"), entry(side="DBIT", reversal="1"), entry(status="PDNG")]
    taken = take(published, message(*others))
    assert (taken.new, taken.debits, taken.reversals, taken.pending) == (0, 1, 2, 1)
    assert not PayIn.objects.exists()


def test_an_entry_that_the_bank_sends_again_in_another_message_is_known_by_its_id(published):
    take(published, message(entry(own_id="W77")))
    assert take(published, message(entry(own_id="W77"), message_id="AVISO-2")).known == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (message(entry(), account="1234"), "other_account"),
        (message(entry(currency="EUR")), "not_owed"),
        # The bank took its charges out of what was sent.
        (message(entry(amount="1475")), "short"),
    ],
    ids=["account", "currency", "charges"],
)
def test_a_credit_that_cannot_count_is_an_exception(published, content, cause):
    take(published, content)
    assert (PayIn.objects.get().cause, published.held()) == (cause, (0, 0))


def test_a_batch_is_split_only_when_its_parts_add_up():
    parts = [transaction("NOTPROVIDED", "1000", "Pago FX20250627-M001 gracias"), transaction("X1", "500.00")]
    credits = read_notification(message(entry(*parts))).credits
    assert [(each["reference"], each["amount"]) for each in credits] == [("FX20250627-M001", 1000), ("X1", 500)]
    assert len({each["bank_reference"] for each in credits}) == 2
    (whole,) = read_notification(message(entry(*parts, amount="1499"))).credits
    assert (whole["reference"], whole["amount"]) == ("", 1499)


BAD_FILES = {
    "entity": (b'<!DOCTYPE d [<!ENTITY a "b">]>' + message(entry()), "unsafe_xml"),
    "cut short": (message(entry())[:-20], "not_xml"),
    "empty": (b"", "not_xml"),
    "unknown encoding": (b'<?xml version="1.0" encoding="nope"?><a/>', "bad_encoding"),
    "statement": (message(entry()).replace(b"camt.054", b"camt.053"), "not_camt054"),
    "no entries": (message(), "no_entries"),
    "no id": (message(entry(), message_id=""), "bad_entry"),
    "comma": (message(entry(amount="1,500")), "bad_entry"),
    "not a number": (message(entry(amount="NaN")), "bad_entry"),
    "no side": (message(entry(side="")), "bad_entry"),
    "no such day": (message(entry()).replace(b"<Dt>2025-06-27", b"<Dt>2025-06-31"), "bad_entry"),
    "huge": (b" " * (LARGEST_FILE + 1), "file_too_large"),
}


@pytest.mark.parametrize("name", BAD_FILES)
def test_a_bad_file_is_refused(name):
    content, code = BAD_FILES[name]
    with refused(code):
        read_notification(content)


def test_a_fraction_of_a_cent_refuses_the_file(published):
    with refused("out_of_range"):
        take(published, message(entry(), entry(amount="10.001")))


@pytest.mark.shared
def test_the_real_samples_are_read():
    (credit,) = read_notification(shared("camt.054-credit.xml").read_bytes()).credits
    assert (credit["currency"], credit["amount"], credit["value_date"]) == ("USD", 500_000, date(2014, 1, 23))
    assert (credit["reference"], credit["payer"], credit["account"]) == ("494936/DEV", "BKAUATWW", "6-9412771")
    debit = read_notification(shared("camt.054-debit.xml").read_bytes())
    assert (debit.credits, debit.others) == ([], {"debit": 1})


@pytest.mark.shared
def test_the_messages_of_these_tests_follow_the_schema():
    schema = etree.XMLSchema(file=str(shared("camt.054.001.08.xsd")))
    schema.assertValid(etree.fromstring(message(entry(transaction(text="Pago"), own_id="W1"), entry(side="DBIT"))))


def test_a_file_that_cannot_be_parsed_is_refused_with_the_cause():
    with refused("bad_encoding"):
        read_notification(b'<?xml version="1.0" encoding="GBK"?>' + message(entry()))
    with refused("not_xml") as caught:
        read_notification(message(entry()).replace(b"<Ntry>", b"\n\n<Ntry>\xff"))
    assert " 3." in str(caught.value.message)
