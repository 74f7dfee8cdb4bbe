from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.approvals import inbox, services
from accounts.approvals.guarded import guarded_actions
from accounts.approvals.models import Approval
from accounts.people import posts
from core import transactions
from operations.journal.models import Move
from operations.moves.services import submit
from portal.uploads.models import Upload
from tests.support.browser import act, sign_in
from tests.support.chamber import refused, send_mail


@pytest.fixture
def admin(chamber):
    person = chamber.person("M001", "administer")
    services.set_four_eyes(person.actor, person.member, ["allocate"])
    return person


@pytest.fixture
def maker(chamber, admin):
    return chamber.person("M001", "allocate")


@pytest.fixture
def checker(chamber):
    return chamber.person("M001", "allocate")


def ask(chamber, maker, trade=None, quantity=None):
    order = chamber.order(trade or chamber.trade(), "T0101", quantity)
    (approval,) = submit(maker.actor, [(1, order)]).approvals
    return approval


def rules_of(member):
    return set(member.four_eyes_rules.values_list("action", flat=True))


def by_browser(maker, trade, order):
    line = {"chosen": "on", "trade": trade.pk, "side": "buy", "origin": "D0001", "quantity": 10}
    form = {"form-TOTAL_FORMS": 1, "form-INITIAL_FORMS": 1, **{f"form-0-{key}": value for key, value in line.items()}}
    maker.client.post(reverse("allocate"), form | {"destination": "T0101", "token": "A1B2C3D4E5F6", "confirm": "1"})


def by_file(maker, trade, order):
    text = f"{','.join(order)}\n{','.join(map(str, order.values()))}\n"
    maker.client.post(reverse("upload", args=["allocations"]), {"file": SimpleUploadedFile("a.csv", text.encode())})
    assert not Approval.objects.exists()
    maker.client.post(reverse("upload_step", args=[Upload.objects.get().pk]), {"action": "confirm"})


def by_api(maker, trade, order):
    maker.api.post("/api/v1/allocations/", {"moves": [order]}, format="json")


@pytest.mark.parametrize("send", [by_browser, by_file, by_api])
def test_four_eyes_hold_however_the_order_comes(chamber, maker, checker, send):
    trade = chamber.trade(10)
    send(maker, trade, chamber.order(trade, "T0101"))
    approval = Approval.objects.get()
    assert not Move.objects.exists()
    assert trade.reference in checker.client.get(reverse("approvals-detail", args=[approval.pk])).text
    assert checker.api.post(f"/api/v1/approvals/{approval.pk}/approve/").status_code == 200
    move = Move.objects.get()
    assert (move.to_account.code, move.quantity) == ("T0101", 10)
    assert (move.actor_label, move.approved_by) == (maker.user.signature, checker.user.signature)


def test_the_approver_sees_what_was_traded_and_no_internal_name(chamber, maker, checker):
    approval = ask(chamber, maker)
    page = checker.client.get(reverse("approvals-detail", args=[approval.pk])).text
    assert (">TRM<" in page, ">allocate<" in page) == (True, False)
    shown = checker.api.get(f"/api/v1/approvals/{approval.pk}/").json()
    assert (shown["action"], shown["related"]["orders"][0]["instrument"]) == ("allocate", "TRM")


def test_nobody_approves_their_own(chamber, maker):
    approval = ask(chamber, maker)
    answer = maker.api.post(f"/api/v1/approvals/{approval.pk}/approve/")
    assert (answer.status_code, answer.data["code"]) == (403, "own_request")
    page = reverse("approvals-detail", args=[approval.pk])
    assert [action.name for action, _form in maker.client.get(page).context["forms"]] == ["withdraw"]
    maker.client.post(page, {"action": "approve"})
    maker.client.post(reverse("approvals-list"), {"action": "approve", "row": approval.pk, "confirmed": "1"})
    assert (Approval.objects.get().state, Move.objects.count()) == ("pending", 0)


def test_the_approver_needs_the_same_role_in_that_segment(chamber, admin, maker):
    approval, stranger = ask(chamber, maker), chamber.person("M002")
    elsewhere = chamber.person("M001", "allocate", segments=["equities"])
    for other in (admin, elsewhere, stranger, chamber.staff()):
        with refused("role_required"):
            services.approve(other.actor, approval)
    for other in (elsewhere, stranger):
        assert other.api.get(f"/api/v1/approvals/{approval.pk}/").status_code == 404


def test_rules_are_checked_again_on_approval(chamber, admin, maker, checker):
    trade = chamber.trade(10)
    first, second, third = (ask(chamber, maker, trade, quantity) for quantity in (7, 6, 3))
    services.approve(checker.actor, first)
    with refused("wrong_state"):
        services.approve(checker.actor, first)
    answer = checker.api.post(f"/api/v1/approvals/{second.pk}/approve/")
    assert (answer.status_code, answer.data["article"]) == (422, "1.4.2.2")
    posts.deactivate(admin.actor, maker.user.memberships.get())
    with refused("role_required"):
        services.approve(checker.actor, third)
    assert [approval.state for approval in Approval.objects.order_by("pk")] == ["approved", "pending", "pending"]
    assert chamber.positions("M001")["T0101"][0] == 7


def test_many_are_approved_at_once_with_one_email_each_way(chamber, maker, checker):
    rows = [ask(chamber, maker).pk for _each in range(3)]
    assert [item.count for item in inbox.to_approve(checker.seat)] == [3]
    assert list(inbox.to_approve(maker.seat)) == []
    assert [message.to for message in send_mail()] == [[checker.user.email]]
    checker.client.post(reverse("approvals-list"), {"action": "approve", "row": rows, "confirmed": "1"})
    assert Move.objects.count() == 3
    assert [message.to for message in send_mail()] == [[maker.user.email]]


def test_a_request_is_refused_withdrawn_or_lapses(chamber, maker, checker):
    first, second, _third = (ask(chamber, maker) for _each in range(3))
    with refused("reason_required"):
        services.refuse(checker.actor, first, " ")
    services.refuse(checker.actor, first, "Cuenta equivocada")
    with refused("not_requester"):
        services.withdraw(checker.actor, second)
    services.withdraw(maker.actor, second)
    chamber.close_window("management")
    assert [approval.state for approval in Approval.objects.order_by("pk")] == ["refused", "withdrawn", "lapsed"]
    told = [message for message in send_mail() if message.to == [maker.user.email] and "AP-" in message.subject]
    assert ["Cuenta equivocada" in message.body for message in told] == [True, False]


def test_turning_four_eyes_off_can_itself_need_four_eyes(chamber, admin):
    second = chamber.person("M001", "administer")
    admin.client.post(reverse("four-eyes-change"), {"actions": ["allocate", "turn_off_four_eyes"]})
    answer = admin.api.post("/api/v1/four-eyes/change/", {"actions": ["transfer"]}, format="json")
    assert answer.data["resource"] == "approvals"
    assert rules_of(admin.member) == {"allocate", "transfer", "turn_off_four_eyes"}
    services.approve(second.actor, Approval.objects.get())
    assert rules_of(admin.member) == {"transfer"}


def test_only_an_administrator_of_every_segment_turns_a_rule_off(chamber, admin, maker):
    for person in (maker, chamber.person("M001", "administer", segments=["fx"]), chamber.person("M002")):
        with refused("role_required"):
            services.set_four_eyes(person.actor, admin.member, [])
    with refused("unknown_action"):
        services.set_four_eyes(admin.actor, admin.member, ["change_staff"])
    assert services.set_four_eyes(admin.actor, admin.member, []) is None
    assert rules_of(admin.member) == set()


@pytest.mark.parametrize("pauses", [True, False])
def test_the_api_pauses_the_intake_first_for_an_approval_that_needs_it(chamber, maker, checker, monkeypatch, pauses):
    approval, taken, holding = ask(chamber, maker), [], transactions._holding
    guarded = replace(approval.guarded, pauses_intake=pauses)
    actions, api = guarded_actions() | {guarded.name: guarded}, checker.api
    monkeypatch.setattr("accounts.approvals.models.guarded_actions", lambda: actions)
    monkeypatch.setattr(transactions, "_holding", lambda *locks, **how: taken.append(locks) or holding(*locks, **how))
    answer = api.post(f"/api/v1/approvals/{approval.pk}/approve/", HTTP_IDEMPOTENCY_KEY="k")
    assert answer.status_code == 200
    assert (transactions._INTAKE_LOCK in taken[0]) == pauses


def test_in_the_browser_a_role_is_given_with_four_eyes(page, chamber, admin, maker):
    second = chamber.person("M001", "administer")
    sign_in(page, admin, reverse("four-eyes-change"))
    page.check("[value=change_people]")
    page.click("main .button.primary")
    page.goto(reverse("users-detail", args=[maker.user.memberships.get().pk]))
    page.click("#do-roles summary")
    page.check("[name=equities][value=transfer]")
    act(page, "roles")
    assert not maker.seat.can("transfer")
    sign_in(page, second)
    page.click(".inbox a[href^='/approvals/']")
    act(page, "approve")
    assert maker.seat.segments("transfer") == ["equities"]
