"""[6.3.3.1, 6.3.3.2]"""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core.actors import OPERATOR, Actor
from core.outbox.models import Notice
from operations.annulments import fx, services
from operations.fxlimits.models import Cutoff, FxBalance
from settlement.fx.publishing import publish
from tests.support.browser import act, sign_in
from tests.support.chamber import pdf_upload, refused, run
from tests.support.equities import key, state

SND, SETTLES = Actor.venue("SND"), date(2025, 7, 2)


@pytest.fixture
def trade(chamber):
    """It uses up all of M002's limit in dollars."""
    return chamber.trade(5_000_000, "4000", "USDCOP", settlement_date=SETTLES)


@pytest.fixture
def case(trade):
    return services.request_annulment(SND, key(trade))


def netted(member="M001"):
    balance = FxBalance.objects.get(account__member__code=member, settlement_date=SETTLES)
    return balance.usd, balance.cop


def confirm_both(chamber, case):
    for member in ("M001", "M002"):
        fx.confirm(chamber.person(member, "administer").actor, case)


IN_NETTING = (5_000_000, -20_000_000_000)


def test_staff_withdraw_it_both_members_confirm_and_the_venue_annuls(chamber, trade, case):
    one_more = chamber.ticket(1, "4000", "USDCOP", settlement_date=SETTLES)
    assert (case.state, netted(), chamber.send(one_more)[0].cause) == ("assessing", IN_NETTING, "limit_exceeded")
    fx.approve(chamber.staff().actor, case)
    assert (netted(), trade.parts.count()) == ((0, 0), 2)

    buyer = chamber.person("M001", "administer").actor
    fx.confirm(buyer, case)
    fx.confirm(buyer, case)
    with refused("wrong_state"):
        services.annul(SND, case)
    fx.confirm(chamber.person("M002", "administer").actor, case)
    services.annul(SND, case)

    assert (netted(), trade.parts.count(), chamber.send(one_more)[0].status) == ((0, 0), 0, "accepted")
    run("verify")


def test_on_a_later_day_x_goes_in_that_days_session(chamber, trade, case):
    fx.approve(OPERATOR, case)
    chamber.next_day()
    confirm_both(chamber, case)
    services.annul(SND, case)
    assert set(trade.entries.filter(kind="X").values_list("business_date", flat=True)) == {date(2025, 7, 1)}
    assert chamber.positions("M001", trade.trade_date, "USDCOP") != chamber.positions("M001", None, "USDCOP") == {}
    run("verify")


def test_nobody_but_the_operator_skips_the_procedure(chamber, trade, case):
    for actor in (SND, chamber.staff().actor):
        with refused("not_yet_allowed", "6.3.3.1"):
            services.annul_by_key(actor, key(trade))
    services.annul_by_key(OPERATOR, key(trade))
    assert (state(case), netted()) == ("done", (0, 0))


def test_not_once_its_obligations_are_published(trade):
    Cutoff.objects.create(date=SETTLES)
    assert services.request_annulment(SND, key(trade)).cause == "obligations_published"
    with refused("obligations_published", "6.3.3.1"):
        services.annul_by_key(OPERATOR, key(trade))


def test_not_after_its_settlement_date(chamber):
    trade = chamber.trade(instrument="USDCOP")
    chamber.next_day()
    assert services.request_annulment(SND, key(trade)).cause == "obligations_published"


@pytest.mark.parametrize("approved", [False, True])
def test_staff_may_refuse(case, approved):
    if approved:
        fx.approve(OPERATOR, case)
    with refused("reason_required"):
        fx.refuse(OPERATOR, case, " ")
    fx.refuse(OPERATOR, case, "Sin soporte")
    assert (case.state, case.cause, netted()) == ("refused", "not_justified", IN_NETTING)
    assert "Sin soporte" in str(Notice.objects.get(kind="annulment_answer").content)


def test_a_member_that_declines_puts_it_back_and_is_not_named_to_the_other(chamber, case):
    buyer, seller = chamber.person("M001", "administer"), chamber.person("M002", "administer")
    fx.approve(OPERATOR, case)
    path = f"/api/v1/annulments/{case.pk}/"
    assert buyer.api.post(f"{path}confirm/").status_code == 200
    assert seller.api.post(f"{path}decline/", {"reason": "Es correcta"}, format="json").status_code == 200
    assert (state(case), case.cause, netted()) == ("refused", "member_declined", IN_NETTING)
    assert Notice.objects.filter(kind="annulment_dropped").count() == 2
    assert "Es correcta" in seller.api.get(path).text
    assert not any(secret in buyer.api.get(path).text for secret in ("Es correcta", "M002"))
    assert "M001" not in seller.api.get(path).text
    run("verify")


def test_only_the_parties_administrators_confirm_and_only_after_staff(chamber):
    case = services.request_annulment(SND, key(chamber.trade(instrument="USDCOP", buyer="M004", seller="M003")))
    with refused("wrong_state"):
        fx.confirm(chamber.person("M004").actor, case)
    with refused("duty_required"):
        fx.approve(SND, case)
    fx.approve(OPERATOR, case)
    with refused("not_a_party", "6.3.3.1"):
        fx.confirm(chamber.person("M001").actor, case)
    with refused("role_required"):
        fx.confirm(chamber.person("M004", "allocate").actor, case)


def test_a_member_on_both_sides_confirms_once(chamber):
    case = services.request_annulment(SND, key(chamber.trade(instrument="USDCOP", seller="M001")))
    fx.approve(OPERATOR, case)
    fx.confirm(chamber.person("M001").actor, case)
    assert case.state == "allowed"


def test_the_venue_may_withdraw_after_both_confirmed(chamber, case):
    fx.approve(OPERATOR, case)
    confirm_both(chamber, case)
    services.withdraw(SND, case)
    assert (case.state, netted()) == ("withdrawn", IN_NETTING)


def test_an_unfinished_case_lapses_so_that_the_trade_is_in_the_obligations(chamber, case):
    fx.approve(OPERATOR, case)
    chamber.next_day()
    chamber.next_day()
    assert state(case) == "confirming"
    assert len(publish(OPERATOR, SETTLES)) == 2
    assert (state(case), netted()) == ("lapsed", IN_NETTING)


def test_an_unfinished_case_lapses_at_the_close_of_its_settlement_date(chamber, case):
    fx.approve(OPERATOR, case)
    chamber.next_day()
    chamber.next_day()
    chamber.close()
    assert (state(case), netted()) == ("lapsed", IN_NETTING)
    run("verify")


def test_staff_may_ask_for_documents_before_allowing_a_correction(chamber, trade):
    case = services.request_annulment(SND, key(trade), "", {"trade_id": "N1", "price": Decimal("3999.5")})
    fx.ask_for_documents(OPERATOR, case, "La grabación de la llamada")
    with refused("wrong_state"):
        fx.approve(OPERATOR, case)
    with refused("not_yet_allowed", "6.3.3.2"):
        services.annul_by_key(OPERATOR, key(trade))
    sent = chamber.venue_api("SND").post(f"/api/v1/venue/annulments/{case.pk}/documents/", {"document": pdf_upload()})
    assert sent.json()["state"] == "assessing"
    assert chamber.person("M001").api.get(f"/api/v1/annulments/{case.pk}/").json()["documents"] == []

    fx.approve(OPERATOR, case)
    chamber.next_day()
    confirm_both(chamber, case)
    services.annul(SND, case)
    assert (case.new_trade.trade_date, netted()) == (date(2025, 7, 1), (5_000_000, -19_997_500_000))
    run("verify")


def test_a_member_confirms_from_its_inbox_in_the_browser(page, chamber, case):
    fx.approve(OPERATOR, case)
    fx.confirm(chamber.person("M002").actor, case)
    sign_in(page, chamber.person("M001", "administer"))
    page.click(f"a[href='{reverse('annulments-detail', args=[case.pk])}']")
    act(page, "confirm")
    assert state(case) == "allowed"
