from datetime import date
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse

from accounts.segments.sessions import open_session
from core.actors import OPERATOR
from core.documents.models import Document
from core.outbox.models import Notice
from core.parameters.services import set_parameter
from operations.annulments.models import Annulment
from operations.charges.services import quote, record_charge
from settlement.fees.billing import bill_due_months, bill_month
from settlement.fees.checks import statements_equal_their_lines
from settlement.fees.models import FeeStatement, Tariff
from settlement.fees.parameters import BILLING_WAIT
from settlement.fees.tariffs import remove_tariff, save_tariff
from tests.support.chamber import FIRST_DAY, pdf_text, refused, send_mail

JUNE = date(2025, 6, 1)


def tariff(concept="late_give_up", valid_from=JUNE, fixed=None, per_unit=None, actor=OPERATOR):
    figures = {"fixed": fixed and Decimal(fixed), "per_unit": per_unit and Decimal(per_unit)}
    return save_tariff(actor, {"concept": concept, "segment": "derivatives", "valid_from": valid_from, **figures})


def charge(chamber, member="M001", quantity=3):
    case = SimpleNamespace(number=f"GU-{member}-{quantity}")
    session = open_session("derivatives")
    return record_charge(OPERATOR, "late_give_up", chamber.member(member), session, case, Decimal(quantity))


def end_june(chamber):
    """The 27th is its last business day."""
    set_parameter(OPERATOR, BILLING_WAIT, 0, "Sin espera")
    chamber.next_day()


def totals():
    return dict(FeeStatement.objects.values_list("member__code", "total"))


def test_a_quote_uses_the_tariff_in_force_on_its_date(chamber):
    tariff(fixed="1000", per_unit="0.125")
    tariff(valid_from=date(2025, 7, 1), fixed="2000")
    assert [
        quote("late_give_up", segment, day, Decimal(1))
        for segment, day in [
            ("derivatives", date(2025, 5, 31)),
            ("derivatives", date(2025, 6, 30)),
            ("derivatives", date(2025, 7, 1)),
            ("equities", date(2025, 7, 1)),
        ]
    ] == [None, Decimal("1000.13"), 2000, None]


@pytest.mark.parametrize(
    ("terms", "code"),
    [
        ({}, "fee_required"),
        ({"fixed": "-1"}, "out_of_range"),
        ({"per_unit": "1e9"}, "out_of_range"),
        ({"concept": "clearing", "fixed": "1"}, "per_unit_only"),
    ],
)
def test_a_bad_tariff_is_refused(chamber, terms, code):
    with refused(code):
        tariff(**terms)


def test_only_operations_keep_the_tariff_and_bill(chamber):
    risk, kept = chamber.staff("risk").actor, tariff(fixed="1")
    for attempt in (
        lambda: tariff(fixed="2", actor=risk),
        lambda: remove_tariff(risk, kept),
        lambda: bill_month(risk, JUNE),
    ):
        with refused("duty_required"):
            attempt()


def test_a_statement_has_the_months_charges_and_firm_volume_and_is_sent_once(chamber):
    tariff(fixed="1000", per_unit="10")
    tariff("clearing", per_unit="450")
    charge(chamber)
    chamber.trade(10)
    chamber.trade(2, buyer="M002", seller="M001")
    chamber.trade(100, "2000", "ECO")
    Annulment.objects.create(trade=chamber.trade(500, buyer="M003"), business_date=FIRST_DAY)
    end_june(chamber)
    chamber.trade(7)
    bill_due_months()
    bill_due_months()
    assert totals() == {"M001": 1030 + 12 * 450, "M002": 12 * 450}
    assert Notice.objects.filter(kind="fee_statement").count() == 2
    (email,) = [email for email in send_mail() if email.to == ["legal@m001.example"] and email.attachments]
    assert [attachment.filename.rpartition(".")[2] for attachment in email.attachments] == ["pdf", "xlsx"]
    assert "6.430,00" in pdf_text(Document.objects.get(notice__kind="fee_statement", member="M001"))
    assert list(statements_equal_their_lines()) == []
    Tariff.objects.update(per_unit=1)
    assert len(list(statements_equal_their_lines())) == 2


def test_a_month_is_billed_only_after_the_wait_for_late_annulments(chamber):
    tariff("clearing", per_unit="1")
    chamber.trade()
    for _day in ("27 June", "1 July", "2 July"):
        chamber.next_day()
    bill_due_months()
    with refused("month_not_over"):
        bill_month(OPERATOR, JUNE)
    with refused("no_sessions"):
        bill_month(OPERATOR, date(9999, 12, 1))
    assert totals() == {}
    chamber.close()
    bill_due_months()
    assert totals() == {"M001": 10, "M002": 10}


def test_a_charge_with_no_tariff_holds_its_statement_and_is_put_before_staff(chamber):
    tariff("clearing", per_unit="1")
    chamber.trade()
    charge(chamber)
    end_june(chamber)
    assert bill_month(OPERATOR, JUNE).held == ["M001"]
    assert totals() == {"M002": 10}
    staff = chamber.staff()
    (item,) = [item for item in staff.client.get("/admin/").context["waiting"] if "tariff=missing" in item.url]
    assert staff.client.get(item.url).context["cl"].result_count == item.count == 1
    (row,) = chamber.person("M001").api.get("/api/v1/charges/").json()["results"]
    assert (row["has_tariff"], row["fee"]) == (False, None)

    typed = {"concept": "late_give_up", "segment": "derivatives", "valid_from": "2025-06-01", "fixed": "500"}
    staff.client.post(reverse("admin:settlement_tariff_add"), typed)
    staff.client.post(reverse("admin:settlement_feestatement_bill"), {"month": "2025-06-15"})
    assert totals() == {"M001": 510, "M002": 10}


def test_what_is_billed_is_frozen_and_private(chamber):
    used = tariff(fixed="1000")
    charge(chamber)
    end_june(chamber)
    (statement,) = bill_month(OPERATOR, JUNE).issued
    for attempt in (
        lambda: tariff(fixed="1"),
        lambda: tariff(valid_from=FIRST_DAY, fixed="1"),
        lambda: tariff("clearing", per_unit="1"),
        lambda: remove_tariff(OPERATOR, used),
    ):
        with refused("already_billed"):
            attempt()
    assert tariff(fixed="1000") == used
    remove_tariff(OPERATOR, tariff(valid_from=date(2025, 7, 1), fixed="1"))
    with pytest.raises(IntegrityError), transaction.atomic():
        FeeStatement.objects.update(total=0)
    url = reverse("fee-statements-detail", args=[statement.pk])
    assert [chamber.person(code).client.get(url).status_code for code in ("M001", "M002")] == [200, 404]
    assert chamber.person("M002").api.get("/api/v1/charges/").json()["results"] == []
