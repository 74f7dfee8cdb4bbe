from datetime import date

import pytest
from django.core.management import CommandError

from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from core.outbox.models import Notice
from settlement.fx import payins
from settlement.fx.models import PayIn
from tests.support.chamber import refused, run


def test_a_payment_counts_only_once_a_second_person_approves_it(chamber, published):
    payment = published.payment("M001", "COP", 4_000_000)
    for stranger in (chamber.staff("risk"), chamber.person("M001")):
        with refused("duty_required"):
            payins.record_pay_in(stranger.actor, **payment)
    approval = payins.record_pay_in(published.actor, **payment)
    with refused("own_request"):
        four_eyes.approve(published.actor, approval)
    assert (published.held(), PayIn.objects.count()) == ((0, 0), 0)

    published.approve(approval)
    assert (published.held(), published.states()) == ((4_000_000, 0), ["met", "due", "due"])


@pytest.mark.parametrize(
    ("terms", "columns", "cause"),
    [
        (("M001", "COP", "3999999.99"), {}, "short"),
        (("M001", "COP", "4000000.01"), {}, "excess"),
        (("M001", "USD", 1000), {}, "not_owed"),
        (("M009", "COP", 4_000_000), {}, "unknown"),
        (("M001", "COP", 4_000_000), {"reference": None}, "unknown"),
        (("M001", "COP", 4_000_000), {"reference": "FX20250627-M001 FX20250627-M003"}, "unknown"),
        (("M001", "COP", 4_000_000), {"value_date": date(2025, 7, 1)}, "not_yet_valued"),
    ],
)
def test_a_payment_that_is_not_the_whole_debt_is_kept_and_not_counted(published, terms, columns, cause):
    pay_in = published.pay(*terms, **columns)
    assert (pay_in.state, pay_in.cause) == ("exception", cause)
    assert (published.held(), published.states()) == ((0, 0), ["due"] * 3)
    assert Notice.objects.filter(kind="fx_exception", member="M001").count() == (cause != "unknown")


def test_halves_do_not_add_up_and_a_second_whole_payment_is_an_exception(published):
    causes = [published.pay("M001", "COP", amount).cause for amount in (2_000_000, 2_000_000, 4_000_000, 4_000_000)]
    assert (causes, published.held()) == (["short", "short", "", "repeated"], (4_000_000, 0))


def test_the_reference_is_found_among_the_banks_words(published):
    assert published.pay("M001", "COP", 4_000_000, reference="pago ref. fx20250627-m001/gracias").state == "matched"


def test_the_banks_id_keeps_a_payment_from_being_recorded_twice(published):
    payment = published.payment("M001", "COP", 4_000_000)
    first = payins.record_pay_in(published.actor, **payment)
    twin = payins.record_pay_in(published.actor, **payment, payer="Typed by a colleague")
    published.approve(first)
    published.approve(twin)
    assert PayIn.objects.count() == 1
    with refused("already_recorded"):
        payins.record_pay_in(published.actor, **payment)
    for change in ({"amount": 5}, {"reference": "FX20250627-M003"}):
        with refused("conflicting_duplicate") as caught:
            payins.record_pay_in(published.actor, **payment | change)
        assert [caught.value.field] == list(change)


def test_the_operators_file_waits_for_staff_and_loading_it_again_changes_nothing(published, tmp_path):
    file = tmp_path / "pagos.csv"
    header = "reference,currency,amount,value_date,bank_reference\n"
    rows = "FX20250627-M001,COP,4000000.00,2025-06-27,C1\nFX20250627-M002,USD,1500.00,2025-06-27,F1\n"
    file.write_text(header + rows + "FX20250627-M003,COP,0,2025-06-27,C2\n")
    with pytest.raises(CommandError):
        run("load", "fx-pay-ins", file)
    assert not Approval.objects.exists()

    file.write_text(header + rows)
    run("load", "fx-pay-ins", file)
    run("load", "fx-pay-ins", file)
    approval = Approval.objects.get()
    assert published.held() == (0, 0)
    assert "COP 4.000.000,00 + USD 1.500,00" in approval.summary
    assert "4.000.000,00" in approval.guarded.detail(approval.payload).cells()[0][-1][1]
    published.approve(approval)
    run("load", "fx-pay-ins", file)
    assert (published.held(), PayIn.objects.count(), Approval.objects.count()) == ((4_000_000, 1500), 2, 1)


def test_a_payment_that_came_before_publication_is_matched_by_hand_but_only_whole(desk):
    desk.usual_trades()
    early = desk.pay("M001", "COP", 4_000_000)
    desk.publish()
    with refused("excess", "6.5.3.4"):
        payins.match(desk.actor, early, "FX20250627-M003", "Llegó antes")
    with refused("unknown", "6.5.3.4"):
        payins.match(desk.actor, early, "FX20250627-M009", "Llegó antes")
    approval = payins.match(desk.actor, early, "FX20250627-M001", "Llegó antes")
    assert (desk.held(), "PG-" in approval.summary) == ((0, 0), True)

    desk.approve(approval)
    assert (desk.held(), desk.obligation("M001").state) == ((4_000_000, 0), "met")
    with refused("wrong_state"):
        payins.set_aside(desk.actor, early, "return", "Ya no")


@pytest.mark.parametrize(("step", "state"), [("return", "returned"), ("dismiss", "dismissed")])
def test_an_exception_leaves_the_list_only_with_a_reason_and_four_eyes(published, step, state):
    short = published.pay("M001", "COP", 1)
    with refused("reason_required"):
        payins.set_aside(published.actor, short, step, " ")
    approval = payins.set_aside(published.actor, short, step, "CUD 778")
    assert PayIn.objects.get().state == "exception"
    published.approve(approval)
    assert (PayIn.objects.get().state, published.held()) == (state, (0, 0))


def test_a_mistyped_payment_once_set_aside_makes_room_for_the_true_one(published):
    mistyped = published.pay("M001", "COP", 400_000, bank_reference="CUD-1")
    published.approve(payins.set_aside(published.actor, mistyped, "dismiss", "Faltó un cero"))
    with refused("already_recorded"):
        published.pay("M001", "COP", 400_000, bank_reference="CUD-1")
    assert published.pay("M001", "COP", 4_000_000, bank_reference="CUD-1").state == "matched"
    with refused("conflicting_duplicate"):
        published.pay("M001", "COP", 5, bank_reference="CUD-1")
    assert (published.held(), PayIn.objects.count()) == ((4_000_000, 0), 2)
