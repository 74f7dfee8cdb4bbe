from decimal import Decimal

import pytest
from django.urls import reverse

from accounts.registry.models import Account
from core.actors import SYSTEM
from core.audit.models import AuditEvent
from settlement.guarantees import services
from settlement.guarantees.checks import guarantees_equal_their_movements
from settlement.guarantees.jobs import revalue_open_segments
from settlement.guarantees.models import Guarantee, GuaranteeMovement, Valuation
from tests.support.chamber import BETO, refused, run

# 4000 × 50,000 × 6.3 %
PER_CONTRACT = 12_600_000


@pytest.fixture
def risk(chamber):
    chamber.list_instrument("TRM", guarantee_percent=Decimal("6.3"))
    chamber.set_price("TRM", "4000")
    return chamber.staff("risk")


@pytest.fixture
def own(chamber):
    return chamber.account("M001", "P0101")


def fx_account(member):
    return Account.objects.get(member__code=member, segment="fx")


def required(member):
    return dict(Guarantee.objects.filter(account__member__code=member).values_list("account__code", "required"))


def test_the_requirement_follows_each_accounts_quantity_at_risk(chamber, risk):
    chamber.open_account("M001", "T0900", registration="gross", **BETO)
    for code in (None, "P0101", "T0900"):
        chamber.trade(5, buyer_account=code)
        chamber.trade(2, buyer="M002", seller="M001", seller_account=code)
    revalue_open_segments()
    assert required("M001") == {"D0001": 5 * PER_CONTRACT, "P0101": 3 * PER_CONTRACT, "T0900": 7 * PER_CONTRACT}
    chamber.close(TRM="2000")
    half = PER_CONTRACT // 2
    assert required("M001") == {"D0001": 0, "R0001": 3 * half, "P0101": 3 * half, "T0900": 7 * half}


def test_a_position_with_no_percentage_or_price_is_named(chamber, risk):
    chamber.trade(100, "2000", "ECO")
    revalue_open_segments()
    assert Valuation.objects.get(segment="equities").left_out == ["ECO"]
    assert "ECO" in risk.client.get(reverse("admin:risk")).text


def test_a_deposit_lessens_the_shortfall_and_only_the_excess_can_be_withdrawn(chamber, risk, own):
    chamber.trade(2, buyer_account="P0101")
    guarantee = services.deposit(risk.actor, own, "COP", Decimal(20_000_000), "CUD").guarantee
    guarantee.refresh_from_db()
    assert (guarantee.state, guarantee.shortfall) == ("short", 5_200_000)
    services.deposit(risk.actor, own, "COP", Decimal(6_000_000), "CUD")
    with refused("guarantee_needed", "1.4.1.10"):
        services.withdraw(risk.actor, own, "COP", Decimal("800000.01"), "Asked for")
    services.withdraw(risk.actor, own, "COP", Decimal(800_000), "Asked for")
    guarantee.refresh_from_db()
    assert (guarantee.state, guarantee.posted, guarantee.shortfall) == ("covered", 2 * PER_CONTRACT, 0)
    assert list(guarantees_equal_their_movements()) == []
    Guarantee.objects.update(posted=1)
    assert list(guarantees_equal_their_movements())


@pytest.mark.parametrize(
    ("currency", "amount", "reason", "code"),
    [
        ("COP", "0", "x", "bad_amount"),
        ("COP", "-5", "x", "bad_amount"),
        ("COP", "1.001", "x", "bad_amount"),
        ("COP", "1e15", "x", "bad_amount"),
        ("COP", "5", " ", "reason_required"),
        ("USD", "5", "x", "pesos_only"),
    ],
)
def test_a_bad_deposit_is_refused(risk, own, currency, amount, reason, code):
    with refused(code):
        services.deposit(risk.actor, own, currency, Decimal(amount), reason)
    assert not Guarantee.objects.exists()


def test_only_risk_staff_record_movements(chamber, own):
    for actor in (chamber.staff().actor, chamber.person("M001").actor):
        for service in (services.deposit, services.withdraw):
            with refused("duty_required"):
                service(actor, own, "COP", Decimal(1), "x")


def test_a_reference_is_recorded_once(risk, own):
    for _ in range(2):
        services.deposit(risk.actor, own, "COP", Decimal(7), "CUD", "R1")
    with refused("reference_reused"):
        services.deposit(risk.actor, own, "COP", Decimal(8), "CUD", "R1")
    assert services.posted(own, "COP") == 7


def test_fx_guarantees_raise_the_limit_and_stay_while_they_cover_a_debt(chamber, risk):
    account, ticket = fx_account("M002"), chamber.ticket(5_400_000, "3000", "USDCOP")
    services.deposit(risk.actor, fx_account("M005"), "USD", Decimal(1_000_000), "Not a clearing member")
    assert chamber.send(ticket)[0].cause == "limit_exceeded"
    services.deposit(risk.actor, account, "USD", Decimal(1_000_000), "Fedwire")
    assert chamber.send(ticket)[0].status == "accepted"
    with refused("guarantee_needed", "6.3.2.1"):
        services.withdraw(risk.actor, account, "USD", Decimal("600000.01"), "Asked for")
    services.withdraw(risk.actor, account, "USD", Decimal(600_000), "Asked for")
    assert chamber.send(chamber.ticket(1, "3000", "USDCOP"))[0].cause == "limit_exceeded"


def test_the_chamber_returns_or_applies_no_more_than_is_posted(chamber, risk):
    account = fx_account("M001")
    services.deposit(risk.actor, account, "USD", Decimal(100), "Fedwire")
    services.apply_to_debt(SYSTEM, account, "USD", Decimal(30), "Late")
    with refused("not_posted"):
        services.give_back(SYSTEM, account, "USD", Decimal(71), "Settled")
    services.give_back(SYSTEM, account, "USD", Decimal(70), "Settled")
    assert list(GuaranteeMovement.objects.order_by("pk").values_list("kind", "amount", "balance")) == [
        ("deposit", 100, 100),
        ("application", -30, 70),
        ("return", -70, 0),
    ]
    assert AuditEvent.objects.filter(action__startswith="guarantee.").count() == 3


def test_a_shortfall_shows_to_the_member_its_clearer_and_risk_staff(chamber, risk):
    chamber.trade(1, buyer="M004", seller="M003", buyer_account="P0101")
    revalue_open_segments()

    def counts(person, page, path):
        return [item.count for item in person.client.get(page).context["waiting"] if item.url.startswith(path)]

    assert [counts(chamber.person(code), "/", "/guarantees/") for code in ("M004", "M001", "M002")] == [[1], [1], []]
    assert counts(risk, "/admin/", "/admin/settlement/guarantee/") == [2]
    assert counts(chamber.staff(), "/admin/", "/admin/settlement/guarantee/") == []
    rows = risk.client.get(reverse("admin:risk")).context["panels"][0].rows
    assert [(row["clearing_member"], row["shortfall"]) for row in rows] == [
        ("M001", PER_CONTRACT),
        ("M003", PER_CONTRACT),
    ]
    assert chamber.person("M002").api.get("/api/v1/guarantees/").json()["results"] == []
    short = Guarantee.objects.get(state="short", account__member__code="M004")
    assert chamber.person("M004").client.get(reverse("guarantees-detail", args=[short.pk])).context["must_cover"]


def test_staff_record_a_deposit_by_typing_the_account(chamber, risk, own):
    url = reverse("admin:settlement_guarantee_add")
    typed = {"member": "m001", "segment": "derivatives", "currency": "COP", "amount": "50", "reason": "CUD"}
    assert "account" in risk.client.post(url, typed | {"account": "NOPE1"}).context["form"].errors
    page = risk.client.post(url, typed | {"account": "p0101"}).url
    risk.client.post(page, {"action": "withdraw", "amount": "20", "reason": "Asked for"})
    risk.client.post(url, typed | {"segment": "fx", "currency": "USD"})
    assert (services.posted(own, "COP"), services.posted(fx_account("M001"), "USD")) == (30, 50)
    guarantee = Guarantee.objects.get(account=own)
    found = chamber.person("M001", "read").api.get(f"/api/v1/guarantees/{guarantee.pk}/").json()
    assert [row["amount"] for row in found["related"]["movements"]] == ["-20.00", "50.00"]
    page = chamber.person("M001").client.get(reverse("guarantee-movements-list")).text
    assert ">20,00<" in page


def test_loading_a_file_of_movements_again_records_nothing_twice(chamber, own, tmp_path):
    file = tmp_path / "guarantees.csv"
    file.write_text(
        "member,segment,account,currency,kind,amount,reference,reason\n"
        "M001,derivatives,P0101,COP,deposit,90,A1,CUD\n"
        "M001,derivatives,P0101,COP,withdrawal,60,A2,Asked for\n"
    )
    for _ in range(2):
        run("load", "guarantees", file)
    assert services.posted(own, "COP") == 30
