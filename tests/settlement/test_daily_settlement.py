import io
import random
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from accounts.segments.sessions import open_session
from core.verification import find_faults
from operations.instruments.models import Price
from settlement.daily.checks import settlement_equals_the_journal
from settlement.daily.exports import settlement_rows
from settlement.daily.models import AccountSettlement, DailyStatement
from settlement.daily.services import account_amounts
from tests.support.chamber import FIRST_DAY, refused, run
from tests.support.database import drop_triggers

OWN = {"buyer_account": "P0101", "seller_account": "P0101"}


def settled(member, day=FIRST_DAY):
    rows = AccountSettlement.objects.filter(member__code=member, business_date=day)
    return dict(rows.values_list("account__code", "amount"))


def test_the_exchanges_six_day_example(chamber):
    chamber.trade(1, "1850.00", **OWN)
    for close in ("1863.45", "1843.11", "1844.11", "1836.54", "1850.00", "1853.36"):
        chamber.next_day(TRM=close)

    def amounts(member):
        rows = AccountSettlement.objects.filter(member__code=member).order_by("business_date")
        return list(rows.values_list("amount", flat=True))

    assert amounts("M001") == [672_500, -1_017_000, 50_000, -378_500, 673_000, 168_000]
    assert amounts("M002") == [-672_500, 1_017_000, -50_000, 378_500, -673_000, -168_000]
    assert find_faults() == []


def test_a_transfer_of_an_older_trade_carries_its_whole_gain_along(chamber):
    trade = chamber.trade(2, "4000", buyer_account="T0101")
    chamber.next_day(TRM="4010")
    chamber.move(trade, "T0102", from_account="T0101")
    chamber.close(TRM="4013")
    assert settled("M001") == {"T0101": 1_000_000}
    assert settled("M001", chamber.day) == {"T0101": -1_000_000, "T0102": 1_300_000}


def test_what_is_swept_settles_in_the_residual_account(chamber):
    chamber.trade(3, "4000")
    chamber.close(TRM="3999")
    assert settled("M001") == {"D0001": 0, "R0001": -150_000}


def test_a_future_settles_once_more_on_its_expiry_date_and_never_again(chamber):
    expiry = date(2025, 7, 1)
    chamber.list_instrument("SHORT", multiplier=10, expiry=expiry)
    chamber.trade(5, "100", "SHORT", **OWN)
    chamber.next_day(SHORT="101")
    chamber.trade(1, "102", "SHORT", **OWN)
    chamber.next_day(SHORT="104")
    chamber.close()
    assert settled("M001", expiry) == {"P0101": 10 * (5 * 3 + 1 * 2)}
    assert settled("M001", chamber.day) == {}
    final = AccountSettlement.objects.get(member__code="M001", business_date=expiry)
    related = chamber.person("M001").api.get(f"/api/v1/account-settlements/{final.pk}/").json()["related"]
    assert [(row["is_final"], row["amount"]) for row in related["instruments"]] == [(True, "170.00")]


def test_only_futures_settle_daily(chamber):
    chamber.trade(100, "2000", "ECO")
    chamber.trade(1000, "4000", "USDCOP")
    chamber.close(ECO="2100", USDCOP="4100")
    assert not AccountSettlement.objects.exists()


def test_rounding_is_half_up_and_once_per_account(chamber):
    for code in ("A", "B"):
        chamber.list_instrument(code, multiplier=1)
        chamber.trade(1, "10", code, **OWN)
    chamber.close(A="10.0025", B="10.0025")
    assert settled("M001") == {"P0101": Decimal("0.01")}
    assert settled("M002") == {"P0101": Decimal("-0.01")}


def test_products_beyond_64_bits_stay_exact(chamber):
    chamber.list_instrument("WIDE", multiplier="0.000007")
    pick = random.Random(1)
    terms = [(pick.choice([1, 999, 1000]), pick.randrange(10**16, 9 * 10**17)) for _ in range(30)]
    terms += [(pick.choice([1001, 9 * 10**10]), pick.randrange(10**9, 10**10)) for _ in range(10)]
    chamber.send(*(chamber.ticket(quantity, Decimal(units).scaleb(-6), "WIDE", **OWN) for quantity, units in terms))
    chamber.close(WIDE="123456789.123456")
    total = sum(quantity * Fraction(7 * (123456789123456 - units), 10**12) for quantity, units in terms)
    assert total > 10**14
    assert settled("M001")["P0101"] * 100 == int(total * 100 + Fraction(1, 2))


def test_an_amount_that_cannot_be_stored_refuses_the_close(chamber):
    chamber.trade(10**6, "1", **OWN)
    with refused("amount_too_large", "1.4.1.10"):
        chamber.close(TRM="999999999999")
    assert open_session("derivatives")


def test_a_missing_price_settles_nothing(chamber):
    chamber.list_instrument("OTHER")
    chamber.trade(instrument="OTHER")
    with refused("missing_price", "1.4.1.10"):
        chamber.close()
    assert not AccountSettlement.objects.exists()


def test_amounts_roll_up_to_the_member_that_clears_each_account(chamber):
    chamber.open_account("M004", "P0900", "own", clearing_member="M002")
    chamber.trade(1, buyer="M001", seller="M003", **OWN)
    chamber.trade(2, buyer="M004", seller="M003", **OWN)
    chamber.trade(4, buyer="M004", seller="M003", buyer_account="P0900", seller_account="P0101")
    chamber.close(TRM="4001")
    assert set(DailyStatement.objects.values_list("member__code", "amount", "for_others")) == {
        ("M001", 150_000, 100_000),
        ("M002", 200_000, 200_000),
        ("M003", -350_000, 0),
        ("M004", 300_000, 0),
    }


def test_the_queries_do_not_grow_with_the_accounts(chamber):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            account_amounts(open_session("derivatives"))
        return len(captured)

    chamber.set_price("TRM", "4001")
    chamber.trade()
    few = queries()
    chamber.send(*(chamber.ticket(price=4000 + n, buyer_account=f"T0{n}") for n in (101, 102, 201)))
    assert queries() == few


def test_the_export_needs_a_closed_day(chamber):
    chamber.trade(1, **OWN)
    with refused("no_close"):
        settlement_rows(FIRST_DAY, None)
    chamber.close(TRM="4000.5")
    assert run("export", "daily-settlement", "--date", FIRST_DAY).splitlines() == [
        "segment,member,account,amount,clearing_member",
        "derivatives,M001,P0101,25000.00,M001",
        "derivatives,M002,P0101,-25000.00,M002",
    ]


@pytest.mark.parametrize(
    "tamper",
    [
        lambda: AccountSettlement.objects.update(amount=1),
        lambda: DailyStatement.objects.update(amount=1),
        lambda: Price.objects.update(price=4002),
        lambda: Price.objects.all().delete(),
    ],
)
def test_settlement_cannot_be_edited_and_verify_notices_if_it_is(chamber, tamper):
    chamber.trade(**OWN)
    chamber.close(TRM="4001")
    with pytest.raises(IntegrityError), transaction.atomic():
        AccountSettlement.objects.update(amount=0)
    drop_triggers()
    tamper()
    assert len(list(settlement_equals_the_journal())) == 1


def test_an_amount_opens_down_to_its_entries_and_prices(chamber):
    chamber.trade(3, "4000", **OWN)
    chamber.next_day(TRM="4010")
    sale = chamber.trade(1, "4015", buyer="M002", seller="M001", **OWN)
    chamber.close(TRM="4012")
    row = AccountSettlement.objects.get(member__code="M001", business_date=chamber.day)
    reader = chamber.person("M001", "read")
    found = reader.api.get(f"/api/v1/account-settlements/{row.pk}/").json()
    assert (found["amount"], found["flow"]) == ("450000.00", "receives")
    assert [(e["trade_id"], e["quantity"], e["from_price"], e["amount"]) for e in found["related"]["lines"]] == [
        (None, "3", "4010.00", "300000.00"),
        (sale.reference, "-1", "4015.00", "150000.00"),
    ]
    url = reverse("account-settlements-detail", args=[row.pk])
    assert reverse("trades-detail", args=[sale.pk]) in reader.client.get(url).text
    book = CalamineWorkbook.from_filelike(io.BytesIO(reader.client.post(url, {"action": "xlsx"}).getvalue()))
    assert [line[-1] for line in book.get_sheet_by_index(0).to_python()[1:]] == [300_000, 150_000]


def test_the_statement_carries_the_seal_on_screen_and_in_both_files(chamber):
    chamber.trade(2, buyer="M003", seller="M004", **OWN)
    chamber.close(TRM="4001")
    statement = DailyStatement.objects.get(member__code="M001")
    seal, url = statement.session.seal.digest, reverse("daily-statements-detail", args=[statement.pk])
    client = chamber.person("M001", "read").client
    assert seal in client.get(url).text
    pdf = PdfReader(io.BytesIO(client.post(url, {"action": "pdf"}).getvalue()))
    text = "".join("".join(page.extract_text() for page in pdf.pages).split())
    assert seal in text
    assert "COP100.000,00" in text
    book = CalamineWorkbook.from_filelike(io.BytesIO(client.post(url, {"action": "xlsx"}).getvalue()))
    assert [line[-2:] for line in book.get_sheet_by_index(0).to_python()[1:]] == [[-100_000, seal]]
    staff = chamber.staff("auditor").client
    page = staff.get(reverse("admin:settlement_dailystatement_change", args=[statement.pk]))
    assert staff.get(page.context["accounts_url"]).context["cl"].result_count == 1


def test_only_the_member_and_its_clearer_see_an_amount(chamber):
    chamber.trade(buyer="M004", seller="M003", **OWN)
    chamber.close()
    row = AccountSettlement.objects.get(member__code="M004")
    statement = DailyStatement.objects.get(member__code="M004")

    def status(name, record, member, **options):
        return chamber.person(member, **options).client.get(reverse(f"{name}-detail", args=[record.pk])).status_code

    assert [status("account-settlements", row, code) for code in ("M004", "M001", "M002")] == [200, 200, 404]
    assert status("account-settlements", row, "M004", segments=["fx"]) == 404
    assert [status("daily-statements", statement, code) for code in ("M004", "M001")] == [200, 404]


def test_a_page_says_who_pays_in_a_word_and_a_file_with_a_sign(chamber):
    chamber.trade(1, "4000", **OWN)
    chamber.next_day(TRM="3990")
    client = chamber.person("M001").client
    for url in ("/", "/daily-statements/", "/account-settlements/"):
        page = client.get(url).text
        assert [text in page for text in (">Paga<", ">500.000,00<", "-500.000")] == [True, True, False]
    assert "Paga;-500000" in client.get("/daily-statements/export/?format=csv").getvalue().decode()
