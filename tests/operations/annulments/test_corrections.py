"""[4.2.3.5, 6.3.3.2]"""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core.actors import OPERATOR, Actor
from core.outbox.models import Notice
from operations.annulments import services
from operations.annulments.corrections import changes_seen_by
from operations.annulments.models import Annulment, AnnulmentCase
from operations.equities.loans import confirm_guarantees
from operations.trades.models import Rejection, Trade
from tests.support.chamber import refused, run
from tests.support.equities import instructions, key, loan, loan_ticket, repo, report, state

BOLSA = Actor.venue("BOLSA")


def correct(subject, **changes):
    return services.request_annulment(BOLSA, key(subject), "", {"trade_id": "N1"} | changes)


def test_a_correction_annuls_books_and_links_the_two(chamber):
    old = repo(chamber, buyer_account="P1201")
    case = correct(old, buyer_account="T0101", price=Decimal("2000.00"))
    assert (Trade.objects.count(), Annulment.objects.count(), instructions()) == (1, 0, ["settle", "hold"])
    services.annul(BOLSA, case)

    assert (case.trade, case.new_trade.reference, case.new_trade.extra) == (old, "N1", old.extra)
    assert chamber.positions("M001", instrument="ECO-REPO") == {"T0101": (100, 0, 100)}
    assert instructions()[2:] == ["cancel", "settle"]
    assert correct(old, buyer_account="T0101") == case
    told = {
        notice.member or notice.addressee: str(notice.content) for notice in Notice.objects.filter(kind="correction")
    }
    assert {name: "T0101" in text for name, text in told.items()} == {
        "M001": True,
        "M002": False,
        "BOLSA": True,
        "AMV": True,
    }
    story = chamber.person("M002").api.get(f"/api/v1/trades/{case.new_trade_id}/").json()
    assert [(row["trade_id"], row["new_trade_id"]) for row in story["related"]["annulments"]] == [(old.reference, "N1")]
    run("verify")


def test_a_corrected_give_up_reference_is_shown_to_its_own_member_alone(chamber):
    case = correct(chamber.trade(buyer_give_up="CLAVE-VIEJA"), buyer_give_up="CLAVE-NUEVA")
    services.annul(BOLSA, case)
    told = [notice.member for notice in Notice.objects.filter(kind="correction") if "CLAVE" in str(notice.content)]
    assert told == ["M001"]
    page = chamber.staff().client.get(reverse("admin:operations_annulmentcase_change", args=[case.pk]))
    assert (page.status_code, "CLAVE" in page.content.decode()) == (200, False)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("instrument", "ECO"),
        ("price", Decimal(2002)),
        ("return_price", Decimal(2002)),
        ("rate", Decimal("9.1")),
        ("rate", None),
        ("quantity", Decimal(99)),
        ("buyer", "M002"),
        ("seller", "M003"),
    ],
)
def test_in_equities_the_forbidden_field_is_named(chamber, field, value):
    with refused("field_not_correctable", "4.2.3.5") as caught:
        correct(repo(chamber), **{field: value})
    assert caught.value.field == field
    assert not AnnulmentCase.objects.exists()


def test_a_futures_price_and_member_may_change_unseen_by_the_member_replaced(chamber):
    case = correct(chamber.trade(), price=Decimal(4010), buyer="M003", buyer_account="T0201")
    services.annul(BOLSA, case)
    assert (case.new_trade.price, chamber.positions("M001"), list(chamber.positions("M003"))) == (4010, {}, ["T0201"])
    assert [change.column for change in changes_seen_by(case, "M002")] == ["trade_id", "price"]
    seen = chamber.person("M001").api.get(f"/api/v1/annulments/{case.pk}/")
    assert len(seen.json()["related"]["changes"]) == 3
    assert not any(secret in seen.text for secret in ("M003", "T0201"))


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"trade_id": "0077", "price": Decimal(1)}, "new_id_required"),
        ({"trade_id": "77", "price": Decimal(1)}, "new_id_required"),
        ({"trade_id": "TAKEN", "price": Decimal(1)}, "id_taken"),
        ({}, "nothing_to_correct"),
        ({"instrument": "ECO"}, "wrong_segment"),
        ({"seller": "M099"}, "unknown_member"),
        ({"quantity": Decimal("1.5")}, "fraction"),
    ],
)
def test_a_correction_that_could_not_be_booked_is_refused_when_asked(chamber, changes, code):
    chamber.trade(trade_id="TAKEN")
    with refused(code):
        correct(chamber.trade(trade_id="0077"), **changes)
    assert (AnnulmentCase.objects.count(), Rejection.objects.count(), Trade.objects.count()) == (0, 0, 2)


def test_if_the_new_trade_is_rejected_the_original_stands(chamber):
    old = chamber.trade()
    case = correct(old, price=Decimal(4010))
    chamber.close_window("acceptance")
    with refused("outside_session"):
        services.annul(BOLSA, case)
    assert (state(case), old.parts.count(), Annulment.objects.count()) == ("allowed", 2, 0)


def test_a_correction_is_barred_as_an_annulment_is(chamber):
    old = chamber.trade()
    chamber.next_day()
    assert correct(old, price=Decimal(4010)).cause == "too_late"


def test_other_terms_for_a_trade_already_covered_are_a_conflict(chamber):
    old = chamber.trade()
    correct(old, price=Decimal(4010))
    with refused("already_requested"):
        services.request_annulment(BOLSA, key(old))


def test_a_corrected_loan_starts_anew_and_the_old_one_cannot_come_back(chamber):
    old = loan(chamber, "guarantees")
    case = correct(old, seller_account="T0101")
    assert (state(old), case.new_loan.state) == ("replaced", "balance")
    assert instructions() == ["check_balance", "unblock", "check_balance"]
    assert chamber.send(loan_ticket(chamber, trade_id=old.reference))[0].status == "repeated"
    report(case.new_loan, "balance_confirmed")
    new = confirm_guarantees(OPERATOR, case.new_loan).trade
    assert case.number in chamber.person("M001").client.get(reverse("trades-detail", args=[new.pk])).text


def test_by_api_a_column_left_out_is_kept_and_null_empties_it(chamber):
    old, api = chamber.trade(instrument="ECO", buyer_account="P1301", seller_account="P1301"), chamber.venue_api()

    def send(**correction):
        body = {"trade_date": old.trade_date, "trade_id": old.reference, "correction": {"trade_id": "N1"} | correction}
        return api.post("/api/v1/venue/annulments/", body, format="json")

    forbidden = send(quantity="11")
    assert (forbidden.status_code, '"quantity"' in forbidden.text) == (422, True)
    done = api.post(f"/api/v1/venue/annulments/{send(buyer_account=None).json()['id']}/annul/").json()
    new = Trade.objects.get(pk=done["new_number"])
    assert (new.buyer_account, new.seller_account) == ("", "P1301")


def test_staff_record_a_correction_and_see_the_field_at_fault(chamber):
    old, client = chamber.trade(instrument="ECO"), chamber.staff().client
    page, form = reverse("admin:operations_annulmentcase_correct"), key(old) | {"new_trade_id": "N1"}
    assert list(client.post(page, form | {"price": "1"}).context["form"].errors) == ["price"]
    client.post(client.post(page, form | {"settlement_date": "2025-07-01"}).url, {"action": "annul"})
    assert Trade.objects.get(reference="N1").settlement_date == date(2025, 7, 1)
