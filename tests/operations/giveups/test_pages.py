from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.segments.models import Window
from core import clock
from core.actors import OPERATOR
from core.audit.models import AuditEvent
from core.outbox.models import Notice
from operations.giveups import consent, endings, inbox
from operations.giveups.models import GiveInLimit, GiveInSuspension, GiveUp, GiveUpLink
from operations.giveups.resources import RESOURCES
from operations.journal.models import Part
from tests.operations.giveups.support import TEN, bought, give, link, order, secret, state
from tests.support.browser import act, fill, sign_in
from tests.support.chamber import ANA


def page_of(give_up):
    return reverse("give-ups-detail", args=[give_up.pk])


def everything(person, give_up):
    """All that this person can read about it."""
    paths = [page_of(give_up), reverse("trades-detail", args=[give_up.trade_id])]
    paths += [resource.list_url for resource in RESOURCES]
    pages = [person.client.get(path) for path in paths] + [person.api.get(f"/api/v1{path}") for path in paths]
    assert {page.status_code for page in pages} == {200}
    return " ".join(page.content.decode() for page in pages)


def test_each_party_sees_only_its_own_side(chamber):
    agreed = link("M003", "M004")
    chamber.open_account("M003", "TORIG", **ANA)
    chamber.open_account("M004", "TDEST", **ANA)
    trade = bought(chamber, account="TORIG", buyer="M003")
    origin, destination, clearer, stranger = (chamber.person(code) for code in ("M003", "M004", "M001", "M002"))
    own = {"from_account": "TORIG", "to_account": "", "reason": "NOTA-INTERNA", "reference": "REF-INTERNA"}
    give_up = give(chamber, trade, "M004", member="M003", actor=origin.actor, **own)
    consent.accept(destination.actor, give_up, "TDEST")
    consent.consent(clearer.actor, give_up)

    secrets = ["TORIG", "NOTA-INTERNA", "REF-INTERNA", agreed.reference, "TDEST"]
    for person, entitled in ((origin, secrets[:4]), (destination, secrets[3:]), (clearer, ["TDEST"])):
        text = everything(person, give_up)
        assert [each for each in secrets if each in text] == entitled
        assert [each for each in (origin, destination, clearer) if each.user.email in text] == [person]
    assert stranger.client.get(page_of(give_up)).status_code == 404
    assert stranger.api.post(f"/api/v1{page_of(give_up)}consent/").status_code == 404
    assert chamber.person("M004", segments=["equities"]).client.get(page_of(give_up)).status_code == 404
    assert clearer.client.get(reverse("give-up-links-detail", args=[agreed.pk])).status_code == 404
    assert give_up.number not in chamber.person("M005").client.get(f"/trades/{trade.pk}/").content.decode()

    staff = chamber.staff("auditor").client
    records = {"giveup": give_up.pk, "giveuplink": agreed.pk, "clientnotice": give_up.client_notices.get().pk}
    pages = [staff.get(reverse(f"admin:operations_{name}_change", args=[pk])) for name, pk in records.items()]
    pages += [staff.get(reverse(f"admin:operations_{name}_changelist")) for name in records]
    assert {page.status_code for page in pages} == {200}
    kept = [*AuditEvent.objects.values(), *Notice.objects.values(), *(page.content for page in pages)]
    assert agreed.reference not in str(kept)


def test_a_queue_shows_who_is_awaited_and_the_time_left_at_a_fixed_cost(chamber):
    link("M001", "M004")
    trade, person = bought(chamber), chamber.person("M004")
    Window.objects.filter(name="management").update(closes_at=clock.now() + timedelta(minutes=95, seconds=50))
    costs = []
    for _ in range(3):
        give(chamber, trade, "M004", 1)
        with CaptureQueriesContext(connection) as queries:
            page = person.client.get(reverse("give-ins-list"))
        costs.append(len(queries))

    assert costs[1] == costs[2]
    assert 'hx-trigger="every 10s"' in page.content.decode()
    row = person.api.get("/api/v1/give-ins/").json()["results"][0]
    assert (row["awaited"], row["time_left"]) == (["M004", "M001"], "1 h 35 min")
    assert [item.count for item in inbox.to_accept(person.seat)] == [3]
    assert list(inbox.to_accept(chamber.person("M004", "send_give_up").seat)) == []


def test_many_are_accepted_at_once_and_one_that_was_withdrawn_stops_no_other(chamber):
    link()
    trade = bought(chamber)
    requests = [give(chamber, trade, quantity=quantity) for quantity in (1, 2, 4)]
    endings.withdraw(OPERATOR, requests[1])
    ticked = {"action": "accept", "confirmed": "1", "row": [each.pk for each in requests]}
    chamber.person("M002").client.post(reverse("give-ins-list"), ticked)
    assert chamber.positions("M002") == {"T0101": (5, 0, 5)}


def test_the_preview_shows_the_positions_and_the_fee_and_confirming_twice_sends_once(chamber):
    agreed, trade, client = link(), bought(chamber), chamber.person("M001").client
    chamber.next_day()
    chamber.next_day()
    line = {"chosen": "on", "trade": trade.pk, "side": "buy", "origin": "T0101", "quantity": 4}
    form = {"form-TOTAL_FORMS": 1, "form-INITIAL_FORMS": 1, "link": agreed.pk}
    form |= {f"form-0-{name}": value for name, value in line.items()}
    url = reverse("send-give-ups")

    wrong = client.post(url, form | {"destination": "T0201", "preview": 1})
    assert wrong.context["has_errors"]
    assert 'value="T0201"' in wrong.content.decode()
    shown = client.post(url, form | {"preview": 1}).context
    assert [(row.account.code, row.net_before, row.net) for row in shown["preview"].positions.rows] == [
        ("T0101", 10, 6)
    ]
    assert [row.has_fee for row in shown["preview"].orders.rows] == [True]
    assert not GiveUp.objects.exists()
    for _ in range(2):
        client.post(url, form | {"confirm": 1, "token": shown["common"].cleaned_data["token"]})
    assert GiveUp.objects.get().quantity == 4
    assert chamber.person("M001", "transfer").client.get(url).status_code == 403


def test_a_line_can_be_split_and_needs_a_quantity_and_a_trade_of_the_members_own(chamber):
    agreed, trade, client = link(), bought(chamber), chamber.person("M001").client
    line = {"chosen": "on", "trade": trade.pk, "side": "buy", "origin": "T0101", "quantity": 5}
    form = {"form-TOTAL_FORMS": 1, "form-INITIAL_FORMS": 1, "link": agreed.pk}
    form |= {f"form-0-{name}": value for name, value in line.items()}

    def post(**changes):
        return client.post(reverse("send-give-ups"), form | changes)

    assert [each["quantity"].value() for each in post(split=0).context["lines"]] == ["3", "2"]
    assert post(preview=1, **{"form-0-quantity": ""}).context["has_errors"]
    assert post(preview=1, **{"form-0-trade": bought(chamber, buyer="M003").pk}).status_code == 404
    assert post(preview=1, link=link("M003", "M002").pk).context["common"].has_error("link")


def test_the_api_sends_and_accepts(chamber):
    link()
    origin, destination = chamber.person("M001"), chamber.person("M002")
    body = {"give_ups": [order(chamber, bought(chamber, buyer_commission=Decimal(50)), quantity=4, to_account="")]}
    preview = origin.api.post("/api/v1/give-ups/preview/", body, format="json").json()
    assert (preview["positions"][0]["net"], preview["give_ups"][0]["commission"]) == ("6", "20.00")

    (pk,) = origin.api.post("/api/v1/give-ups/send/", body, format="json").json()["pending"]
    assert origin.api.post("/api/v1/give-ups/send/", body, format="json").json()["repeated"] == [pk]
    assert origin.api.post(f"/api/v1/give-ups/{pk}/accept/", {}, format="json").status_code == 403
    assert destination.api.get(f"/api/v1/give-ups/{pk}/").json()["actions"] == ["accept", "refuse"]
    destination.api.post(f"/api/v1/give-ups/{pk}/accept/", {"to_account": "T0102"}, format="json")
    assert chamber.positions("M002") == {"T0102": (4, 0, 4)}
    assert origin.api.post(f"/api/v1/give-ups/{pk}/withdraw/").status_code == 409


def test_administrators_and_risk_staff_set_everything_up_on_their_pages(chamber):
    origin, destination, clearer = (chamber.person(code, "administer") for code in ("M003", "M004", "M001"))

    def post(person, name, *pk, **values):
        assert person.client.post(reverse(name, args=pk), values).status_code == 302

    post(destination, "give-up-links-new", other="M003", direction="in", link_reference="clave-34")
    agreed = GiveUpLink.objects.get()
    assert len(list(inbox.to_agree(origin.seat))) == 1
    post(origin, "give-up-links-detail", agreed.pk, action="agree")
    post(origin, "give-up-links-detail", agreed.pk, action="sending", auto_send="on", auto_send_limit=10)
    post(destination, "give-up-links-detail", agreed.pk, action="acceptance", auto_accept="on")
    post(destination, "give-in-limits-new", origin="M003", per_day=10)
    post(clearer, "clearing-consents-new", member="M004", auto_accept="on")
    for admin in (origin, destination):
        post(admin, "give-up-links-enable")

    bought(chamber, buyer="M003", buyer_give_up=secret("M003", "M004"))
    assert chamber.positions("M004") == {"T0101": TEN}
    assert GiveInLimit.objects.get().per_day == 10
    post(chamber.staff("risk"), "admin:operations_giveinsuspension_add", member="M004", breach="Excede en 18 %")
    assert GiveInSuspension.objects.get().number in destination.client.get(reverse("give-ins-list")).content.decode()


@pytest.mark.parametrize("action", ["keep", "send-on", "close-position"])
def test_the_origin_decides_on_the_page_of_a_refused_request(chamber, action):
    link()
    other, person = link("M001", "M003"), chamber.person("M001")
    give_up = give(chamber, bought(chamber))
    endings.refuse(OPERATOR, give_up, "Sin cupo")
    closing = chamber.trade(buyer="M005", seller="M001", seller_account="T0101")
    assert [item.count for item in inbox.to_decide(person.seat)] == [1]

    form = {"link": other.pk, "reason": "Carta", "venue": "BOLSA", "trade_date": chamber.day}
    person.client.post(page_of(give_up), form | {"action": action, "trade_ids": closing.reference})
    assert list(inbox.to_decide(person.seat)) == []


def test_a_give_up_goes_to_a_non_clearing_member_through_all_three_parties(page, chamber):
    link("M003", "M004")
    trade = bought(chamber, buyer="M003")

    def click(selector):
        with page.expect_navigation():
            page.locator(selector).click()

    sign_in(page, chamber.person("M003", "send_give_up"), reverse("holdings-list"))
    page.check(f"[name=row][value='{Part.objects.get(trade=trade, side='buy').pk}']")
    click(f"[name=send_to][value='{reverse('send-give-ups')}']")
    fill(page, **{"form-0-quantity": 6})
    click("[name=preview]")
    assert not GiveUp.objects.exists()
    click("[name=confirm]")
    give_up = GiveUp.objects.get()
    assert "M004 M001" in page.locator("#rows").inner_text()

    sign_in(page, chamber.person("M004", "approve_give_up"))
    click(f"main a[href='{reverse('give-ins-list')}']")
    click(f"text={give_up.number}")
    act(page, "accept", to_account="T0102")
    assert (state(give_up), chamber.positions("M004")) == ("pending", {})

    sign_in(page, chamber.person("M001", "approve_give_up"), reverse("cleared-give-ins-list"))
    page.check("[data-ticks-all]")
    click("[name=action][value=consent]")
    click("main form button.primary")
    assert page.locator("#rows .badge.is-executed").count() == 1
    assert (chamber.positions("M003"), chamber.positions("M004")) == ({"T0101": (4, 0, 4)}, {"T0102": (6, 0, 6)})
