import pytest
from django.urls import reverse

from accounts.approvals.models import Approval
from core.actors import SYSTEM
from core.documents import store
from core.outbox.models import Notice
from core.verification import find_faults
from settlement.fx import payins, payouts, reversals
from settlement.fx.models import CashMovement
from settlement.fx.progress import Progress
from tests.support.chamber import refused


@pytest.fixture
def settled(published):
    published.pay_all_owed("M001", "M002", "M003")
    published.pay_out()
    return published


def test_a_reversed_pay_in_is_owed_again_and_becomes_an_exception(published):
    pay_in = published.pay("M001", "COP", 4_000_000)
    published.reverse("M001", "pay_in")

    obligation = published.obligation("M001")
    pay_in.refresh_from_db()
    assert (obligation.state, obligation.debts, obligation.deadline) == ("due", {"COP": 4_000_000}, published.day)
    assert (pay_in.state, pay_in.cause, published.held()) == ("exception", "reversed", (0, 0))
    assert list(obligation.movements.order_by("pk").values_list("amount", flat=True)) == [4_000_000, -4_000_000]
    assert (Progress(published.day).fund("COP").paid_in, find_faults()) == (0, [])
    assert Notice.objects.get(kind="fx_reversal").member == "M001"

    published.approve(payins.match(published.actor, pay_in, obligation.reference, "It was right after all"))
    assert (published.obligation("M001").state, find_faults()) == ("met", [])


def test_a_member_that_was_late_is_late_again(one_late):
    one_late.pay_all_owed("M003")
    one_late.reverse("M003", "pay_in")
    assert one_late.obligation("M003").state == "late"


def test_a_pay_in_stands_while_its_member_or_anybody_else_is_paid_with_it(settled):
    with refused("already_paid_out", "6.5.3.5"):
        settled.reverse("M001", "pay_in")
    settled.reverse("M001", "pay_out")
    with refused("not_enough_held", "6.5.3.4"):
        settled.reverse("M001", "pay_in")
    settled.reverse("M002", "pay_out")
    settled.reverse("M001", "pay_in")
    assert (settled.states(), settled.held(), find_faults()) == (["due", "met", "settled"], (2_005_000, 1000), [])


def test_a_reversed_pay_out_waits_for_staff_and_gets_an_instruction_with_a_new_id(settled):
    settled.reverse("M001", "pay_out")
    payouts.pay_out_all_ready(SYSTEM)
    assert (settled.obligation("M001").state, Progress(settled.day).fund("USD").paid_out) == ("met", 500)

    assert settled.pay_out() == {("M001", "USD"): 1000}
    assert b"<MsgId>FX20250627-M001-2<" in store.read(settled.payment_booked("M001", "pay_out").instruction)
    assert Notice.objects.filter(kind="fx_pay_out", member="M001").count() == 2
    assert (set(settled.states()), settled.held(), find_faults()) == ({"settled"}, (0, 0), [])


def test_a_reversal_takes_two_people_and_a_reason_and_is_checked_again_on_approval(published):
    published.pay_all_owed("M001", "M002", "M003")
    payment = published.payment_booked("M001", "pay_in")
    with refused("duty_required"):
        reversals.reverse(published.chamber.staff("risk").actor, payment, "Mistyped")
    with refused("reason_required"):
        reversals.reverse(published.actor, payment, " ")
    asked = reversals.reverse(published.actor, payment, "Mistyped")
    published.pay_out()
    with refused("already_paid_out"):
        published.approve(asked)
    assert not CashMovement.objects.exclude(reverses=None).exists()


def test_nothing_is_reversed_twice_and_neither_is_a_reversal(settled):
    settled.reverse("M001", "pay_out")
    for kind in ("pay_out", "pay_out_reversal"):
        with refused("not_reversible"):
            settled.reverse("M001", kind)


def test_staff_reverse_in_the_admin_and_the_member_sees_all_but_the_reason(published):
    pay_in, other = published.pay("M001", "COP", 4_000_000), published.pay("M003", "COP", 2_005_000)
    obligation, client = published.obligation("M001"), published.maker.client
    page = reverse("admin:settlement_fxobligation_change", args=[obligation.pk])
    typed = {"action": "reverse", "reason": "It came from M002"}
    assert client.post(page, typed | {"payment": other.movements.get().pk}).status_code == 200
    client.post(page, typed | {"payment": pay_in.movements.get().pk})
    client.post(reverse("admin:settlement_payin_change", args=[other.pk]), typed)
    for approval in Approval.objects.filter(state="pending"):
        published.approve(approval)
    assert published.states() == ["due"] * 3
    assert "It came from M002" in client.get(page).text

    member = published.chamber.person("M001")
    related = member.api.get(f"/api/v1/fx-obligations/{obligation.pk}/").json()["related"]
    assert [row["kind"] for row in related["payments"]] == ["pay_in", "pay_in_reversal"]
    assert "It came from" not in member.client.get(reverse("fx-obligations-detail", args=[obligation.pk])).text
