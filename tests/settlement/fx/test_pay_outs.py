import os
from pathlib import Path

import pytest
from lxml import etree

from accounts.approvals.services import approve
from core.documents import store
from core.documents.models import Document
from core.verification import find_faults
from settlement.fx import payouts
from settlement.fx.details import details_of, save_details
from settlement.fx.instructions import PACS_009
from settlement.fx.models import CashMovement, FxObligation
from tests.support.chamber import refused


def instruction(member, currency):
    paid = CashMovement.objects.get(kind="pay_out", currency=currency, obligation__clearing_member__code=member)
    return store.read(paid.instruction)


def test_once_all_have_paid_all_are_paid_and_nothing_is_left(published):
    published.pay_all_owed("M001", "M002", "M003")
    assert published.pay_out() == {("M002", "COP"): 6_005_000, ("M001", "USD"): 1000, ("M003", "USD"): 500}
    assert (published.states(), published.held(), find_faults()) == (["settled"] * 3, (0, 0), [])
    with refused("nothing_to_pay_out"):
        published.pay_out()


def test_nobody_is_paid_before_paying(published):
    published.pay_all_owed("M002")
    with refused("has_not_paid", "6.5.3.5"):
        payouts.release(published.actor, published.obligation("M001"))
    published.pay_all_owed("M001")
    payouts.release(published.actor, published.obligation("M001"))
    assert published.held() == (4_000_000, 500)


def test_the_chamber_pays_neither_in_part_nor_beyond_what_it_holds(published):
    published.pay_all_owed("M001", "M002")
    assert published.pay_out() == {("M001", "USD"): 1000}
    with refused("not_enough_held", "6.5.3.4"):
        published.pay_out()
    assert published.held() == (4_000_000, 500)


def test_when_funds_fall_short_the_smallest_goes_first(desk):
    desk.chamber.admit("M006")
    desk.chamber.set_limit("M006", "USD", 1000)
    for buyer, seller, dollars in (("M001", "M002", 600), ("M003", "M002", 100), ("M003", "M006", 200)):
        desk.trade(buyer, seller, dollars)
    desk.publish()
    desk.pay_all_owed("M001", "M002", "M003")
    assert desk.pay_out() == {("M002", "COP"): 2_800_000, ("M003", "USD"): 300}


def test_one_dates_money_does_not_pay_anothers(chamber, published):
    published.pay_all_owed("M002")
    chamber.next_day()
    published.day = chamber.day
    published.trade("M001", "M003", 100)
    published.publish()
    published.pay_all_owed("M001")
    with refused("not_enough_held"):
        published.pay_out()


def test_a_member_may_owe_both_currencies_and_another_none(desk):
    desk.trade("M001", "M002", 1000, "4100")
    desk.trade("M002", "M001", 1001, "4000")
    desk.publish()
    assert desk.states() == ["due", "met"]
    desk.pay("M001", "USD", 1)
    assert (desk.pay_out(), desk.states()) == ({("M002", "USD"): 1}, ["due", "met"])
    desk.pay("M001", "COP", 96_000)
    assert (desk.pay_out(), desk.states()) == ({("M002", "COP"): 96_000}, ["settled", "settled"])


def test_pay_outs_need_the_duty_and_stage_three_or_four(chamber, published):
    published.pay_all_owed("M001", "M002", "M003")
    with refused("duty_required"):
        payouts.pay_out(chamber.staff("risk").actor, published.day)
    chamber.close_window("fx_pay_out", "fx")
    payouts.release(published.actor, published.obligation("M001"))
    chamber.close_window("fx_delays", "fx")
    with refused("window_closed", "6.5.3.4"):
        published.pay_out()


@pytest.mark.parametrize(("owner", "detail"), [("M001", "bank_bic"), ("M001", "bic"), (None, "usd_account")])
def test_a_missing_detail_stops_only_the_payments_that_need_it(published, owner, detail):
    published.pay_all_owed("M001", "M002", "M003")
    published.keep_details(owner, **{detail: None})
    paid = published.pay_out()
    assert (("M002", "COP") in paid, ("M001", "USD") in paid) == (True, False)
    with refused("payment_details_missing", "6.5.3.5"):
        published.pay_out()


@pytest.mark.parametrize(
    ("record", "code"),
    [
        ({"owner": "member", "member": "M001", "bic": "SHORT"}, "invalid"),
        ({"owner": "member", "member": "M001", "cud_account": "62 <1>"}, "invalid"),
        ({"owner": "member", "member": None, "cud_account": "1"}, "owner_mismatch"),
        ({"owner": "member", "member": "M004", "cud_account": "1"}, "not_clearing"),
    ],
)
def test_bad_payment_details_are_refused(desk, record, code):
    with refused(code):
        save_details(desk.actor, record)


def test_the_instructions_name_the_amounts_and_accounts_and_only_staff_see_them(published):
    published.pay_all_owed("M001", "M002", "M003")
    published.pay_out()
    assert instruction("M002", "COP").decode().splitlines() == [
        "value_date,reference,from_account,to_account,beneficiary_nit,beneficiary_name,amount",
        "2025-06-27,FX20250627-M002,6200,6202,999000100-3,Miembro M002,6005000.00",
    ]
    payment = etree.fromstring(instruction("M003", "USD")).find(".//CdtTrfTxInf", {None: PACS_009})
    expected = {
        "PmtId/EndToEndId": "FX20250627-M003",
        "IntrBkSttlmAmt[@Ccy='USD']": "500.00",
        "IntrBkSttlmDt": "2025-06-27",
        "DbtrAcct/Id/Othr/Id": "9900",
        "CdtrAgt/FinInstnId/BICFI": "BNK3US33",
        "Cdtr/FinInstnId/BICFI": "FRM3COBB",
        "CdtrAcct/Id/Othr/Id": "9903",
    }
    assert {path: payment.findtext(path, namespaces={None: PACS_009}) for path in expected} == expected
    assert set(Document.objects.filter(purpose="instruction").values_list("member", flat=True)) == {""}


@pytest.mark.shared
def test_the_dollar_instruction_follows_the_schema(published):
    published.pay_all_owed("M001", "M002")
    published.pay_out()
    schema = etree.XMLSchema(file=str(Path(os.environ["CRCC_SHARED"], "data", "pacs.009.001.09.xsd")))
    schema.assertValid(etree.fromstring(instruction("M001", "USD")))


@pytest.mark.parametrize("change", [{"usd": 1001}, {"pending_cop": 0}, {"state": "settled"}])
def test_verify_finds_an_obligation_that_was_tampered_with(published, change):
    FxObligation.objects.filter(clearing_member__code="M001").update(**change)
    assert any("M001" in fault for fault in find_faults())


def test_verify_finds_a_pay_out_that_broke_the_rules(published):
    CashMovement.objects.create(obligation=published.obligation("M001"), kind="pay_out", currency="USD", amount=-1000)
    assert len([fault for fault in find_faults() if "FX20250627-M001" in fault]) == 3


def test_staff_change_payment_details_only_with_a_second_person(chamber):
    record = {"owner": "member", "member": "M001", "cud_account": "62000099"}
    approval = save_details(chamber.staff().actor, record)
    assert (details_of(chamber.member("M001")).cud_account, "62000099" in approval.summary) == ("", True)
    approve(chamber.staff().actor, approval)
    assert details_of(chamber.member("M001")).cud_account == "62000099"
