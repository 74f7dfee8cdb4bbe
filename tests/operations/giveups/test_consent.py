from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.approvals import services as four_eyes
from accounts.members.models import Member
from accounts.registry.models import Account
from core.actors import OPERATOR
from core.outbox.models import Notice
from core.verification import find_faults
from operations.annulments.loads import load_annulments
from operations.giveups import consent, endings, limits, links, suspensions
from operations.giveups.models import ClientNotice, GiveUp, GiveUpLink, UnsentGiveUp
from operations.giveups.routine import give_up_on_arrival
from operations.trades.models import Batch
from tests.operations.giveups.support import TEN, bought, give, link, reserved, secret, state
from tests.support.chamber import ANA, refused


@pytest.fixture
def to_m004(chamber):
    """M003 gives to M004, in an account that M001 clears."""
    link("M003", "M004")
    return give(chamber, bought(chamber, buyer="M003"), "M004", member="M003")


@pytest.mark.parametrize("order", [1, -1])
def test_a_non_clearing_destination_needs_its_clearing_member_too(chamber, to_m004, order):
    steps = [(consent.accept, chamber.person("M004")), (consent.consent, chamber.person("M001"))][::order]
    (first, one), (second, other) = steps
    first(one.actor, to_m004)
    assert (to_m004.awaited, chamber.positions("M004")) == ([other.member], {})
    with refused("already_accepted"):
        first(one.actor, to_m004)

    second(other.actor, to_m004)
    assert (state(to_m004), reserved(to_m004.trade)) == ("executed", 0)
    assert (chamber.positions("M003"), chamber.positions("M004")) == ({}, {"T0101": TEN})


def test_each_consent_takes_the_approving_role_at_the_right_member(chamber, to_m004):
    origin, destination, clearer, other_clearer = (chamber.person(code) for code in ("M003", "M004", "M001", "M002"))
    for step, people in {
        consent.accept: [origin, clearer, chamber.person("M004", "send_give_up"), chamber.staff()],
        consent.consent: [origin, destination, other_clearer],
        endings.withdraw: [destination, clearer],
        lambda actor, give_up: endings.refuse(actor, give_up, "No"): [origin, other_clearer],
    }.items():
        for person in people:
            with refused("role_required"):
                step(person.actor, to_m004)


def test_another_account_needs_the_consent_of_whoever_clears_that_one(chamber, to_m004):
    chamber.open_account("M004", "T0103", clearing_member="M002", **ANA)
    consent.consent(chamber.person("M001").actor, to_m004)
    with refused("no_route"):
        consent.accept(OPERATOR, to_m004, "T0201")

    consent.accept(OPERATOR, to_m004, "T0103")
    assert [member.code for member in to_m004.awaited] == ["M002"]
    consent.consent(chamber.person("M002").actor, to_m004)
    assert chamber.positions("M004") == {"T0103": TEN}


def test_automatic_consents_stop_at_their_limits(chamber):
    link("M003", "M004", auto_accept=True, auto_accept_limit=Decimal(5))
    admin = chamber.person("M001", "administer")
    links.set_clearing_consent(admin.actor, admin.member, chamber.member("M004"), True, Decimal(4))
    trade = bought(chamber, 20, buyer="M003")

    awaited = [give(chamber, trade, "M004", quantity, member="M003").awaited for quantity in (4, 5, 6)]
    assert [[member.code for member in each] for each in awaited] == [[], ["M001"], ["M004", "M001"]]
    with refused("no_agreement", "1.4.2.6"):
        links.set_clearing_consent(admin.actor, admin.member, chamber.member("M005"), True)


CHANGES = {
    "not_enabled": lambda chamber: links.set_enabled(OPERATOR, chamber.member("M003"), False),
    "link_ended": lambda chamber: links.end(OPERATOR, GiveUpLink.objects.get()),
    "member_excluded": lambda chamber: Member.objects.filter(code="M003").update(status="excluded"),
    "destination_unavailable": lambda chamber: chamber.admit("M004", status="suspended"),
    "give_ins_suspended": lambda chamber: suspensions.suspend(OPERATOR, chamber.member("M001"), "Límite"),
    "no_agreement": lambda chamber: chamber.member("M003").clients.update(has_agreement=False),
    "no_route": lambda chamber: Account.objects.filter(member__code="M004", code="T0101").update(status="closed"),
    "over_limit": lambda chamber: limits.set_limit(
        OPERATOR, chamber.member("M004"), chamber.member("M003"), per_request=Decimal(9)
    ),
}


@pytest.mark.parametrize("code", CHANGES)
def test_the_last_consent_checks_every_rule_again(chamber, to_m004, code):
    consent.accept(OPERATOR, to_m004)
    CHANGES[code](chamber)
    with refused(code):
        consent.consent(OPERATOR, to_m004)
    assert (state(to_m004), to_m004.consented_at, chamber.positions("M004")) == ("pending", None, {})


def test_four_eyes_on_both_consents(chamber, to_m004):
    for code, step in (("M004", consent.accept), ("M001", consent.consent)):
        maker, checker = chamber.person(code), chamber.person(code)
        four_eyes.set_four_eyes(maker.actor, maker.member, ["approve_give_up"])
        approval = step(maker.actor, to_m004)
        assert state(to_m004) == "pending"
        assert maker.member in to_m004.awaited
        assert to_m004.number in approval.summary
        four_eyes.approve(checker.actor, approval)
    assert chamber.positions("M004") == {"T0101": TEN}


def _annul(chamber, give_up):
    trade = give_up.trade
    load_annulments(OPERATOR, [(1, {"venue": "BOLSA", "trade_date": trade.trade_date, "trade_id": trade.reference})])


@pytest.mark.parametrize(
    ("end", "ending", "left"),
    [
        (lambda chamber, give_up: endings.withdraw(chamber.person("M003").actor, give_up), "withdrawn", TEN),
        (lambda chamber, give_up: endings.refuse(chamber.person("M001").actor, give_up, "Cupo"), "refused", TEN),
        (lambda chamber, give_up: chamber.close_window("management"), "lapsed", TEN),
        (lambda chamber, give_up: chamber.next_day(), "lapsed", TEN),
        (_annul, "cancelled", None),
    ],
)
def test_a_request_that_ends_frees_its_quantity_and_cannot_be_accepted(chamber, to_m004, end, ending, left):
    consent.accept(OPERATOR, to_m004)
    end(chamber, to_m004)
    assert (state(to_m004), reserved(to_m004.trade), chamber.positions("M003").get("T0101")) == (ending, 0, left)
    with refused("wrong_state"):
        consent.consent(OPERATOR, to_m004)
    assert find_faults() == []


def test_another_segments_close_cancels_nothing(chamber, to_m004):
    chamber.close_window("management", "equities")
    assert state(to_m004) == "pending"


def test_risk_staff_suspend_give_ins_and_lift_that(chamber):
    link()
    trade, member, risk = bought(chamber), chamber.member("M002"), chamber.staff("risk").actor
    pending = give(chamber, trade, quantity=5)
    with refused("duty_required"):
        suspensions.suspend(chamber.staff().actor, member, "Límite")
    with refused("breach_required", "1.4.2.7"):
        suspensions.suspend(risk, member, " ")
    suspensions.suspend(risk, member, "Otro segmento", "equities")
    give(chamber, trade, quantity=1)

    suspension = suspensions.suspend(risk, member, "Excede en 18 %", "derivatives")
    with refused("give_ins_suspended", "1.4.2.7"):
        consent.accept(OPERATOR, pending)
    with refused("destination_unavailable"):
        give(chamber, trade, quantity=1)
    suspensions.lift(risk, suspension, "Constituyó garantías")
    consent.accept(OPERATOR, pending)
    assert chamber.positions("M002") == {"T0101": (5, 0, 5)}
    assert list(Notice.objects.filter(kind="give_in_suspension").values_list("member", flat=True)) == ["M002"] * 3


def test_written_limits_are_notified_and_bind_only_what_they_name(chamber):
    link()
    admin, origin = chamber.person("M002", "administer"), chamber.member("M001")
    terms = {"holder_id": "9.990.001", "instrument": "TRM", "per_request": Decimal(6), "per_day": Decimal(10)}
    with refused("role_required", "1.4.2.9"):
        limits.set_limit(chamber.person("M001").actor, admin.member, origin, **terms)
    limit = limits.set_limit(admin.actor, admin.member, origin, **terms)
    assert {notice.addressee for notice in Notice.objects.exclude(serial=None)} == {"Miembro M001", "Ana Gómez"}

    trade = bought(chamber, 30)
    with refused("over_limit", "1.4.2.9"):
        give(chamber, trade, quantity=7)
    first, second = give(chamber, trade, quantity=6), give(chamber, trade, quantity=4)
    with refused("over_limit"):
        give(chamber, trade, quantity=1)
    give(chamber, bought(chamber, 30, "T0201"), from_account="T0201", to_account="T0201")
    for give_up in (first, second):
        consent.accept(OPERATOR, give_up)
    chamber.next_day()
    give(chamber, trade, quantity=6)
    limits.lift_limit(admin.actor, limit)
    assert give(chamber, trade, quantity=14).is_pending


def test_a_general_limit_reaches_past_third_parties_at_once_and_new_ones_with_their_first_request(chamber):
    link()
    give(chamber, bought(chamber))
    limits.set_limit(OPERATOR, chamber.member("M002"), chamber.member("M001"), conditions="Solo por escrito")
    told = ClientNotice.objects.filter(topic="limit").order_by("pk").values_list("client__name", flat=True)
    assert list(told.all()) == ["Ana Gómez"]
    for account in ("T0101", "T0201"):
        give(chamber, bought(chamber, account=account), from_account=account, to_account=account)
    assert list(told.all()) == ["Ana Gómez", "Beto S.A.S."]


def test_a_link_needs_both_administrators(chamber):
    one, other = chamber.person("M001", "administer"), chamber.person("M002", "administer")
    trade = bought(chamber)
    with refused("role_required", "1.4.2.6"):
        links.enter_reference(chamber.person("M001", "send_give_up").actor, one.member, one.member, other.member, "X")
    proposed = links.enter_reference(one.actor, one.member, one.member, other.member, secret("M001", "M002"))
    with refused("role_required"):
        links.agree(one.actor, proposed)
    with refused("unknown_link", "1.4.2.6"):
        give(chamber, trade)

    links.agree(other.actor, proposed)
    for admin in (one, other):
        with refused("not_enabled", "1.4.2.6"):
            give(chamber, trade)
        links.set_enabled(admin.actor, admin.member, True)
    with refused("role_required"):
        links.set_acceptance(one.actor, proposed, True)
    assert give(chamber, trade).is_pending


def test_a_reference_joins_only_two_members_and_a_third_cannot_fish_for_it(chamber):
    taken, third, origin = link(), chamber.person("M003"), chamber.person("M001")
    guess = links.enter_reference(third.actor, third.member, origin.member, third.member, taken.reference)
    assert guess.state == "proposed"
    with refused("reference_shared", "1.4.2.6"):
        links.agree(origin.actor, guess)


def test_a_trade_that_arrives_with_the_reference_is_given_up(chamber):
    link(auto_accept=True)
    link("M003", "M004")
    references = {"buyer_give_up": secret("M001", "M002"), "seller_give_up": secret("M003", "M004")}
    ticket = chamber.ticket(seller="M003", buyer_account="T0102", seller_account="T0201", **references)
    chamber.send(ticket)
    chamber.send(ticket, chamber.ticket(seller="M005", buyer="M005"))

    assert list(GiveUp.objects.order_by("pk").values_list("side", "state", "to_account__code")) == [
        ("buy", "executed", "T0101"),
        ("sell", "pending", "T0201"),
    ]
    assert chamber.positions("M002") == {"T0101": TEN}


def test_each_automatic_give_up_costs_a_bounded_number_of_queries(chamber):
    reference = link(auto_accept=True).reference

    def queries(count):
        tickets = [chamber.ticket(seller="M005", buyer_account="T0101", buyer_give_up=reference) for _ in range(count)]
        with CaptureQueriesContext(connection) as made:
            chamber.send(*tickets)
        return len(made)

    queries(1)
    assert queries(2) - queries(1) <= 65


@pytest.mark.parametrize(
    ("settings", "columns", "code"),
    [
        ({}, {"buyer_give_up": "OTRA"}, "unknown_link"),
        ({}, {"account": None}, "not_a_give_up_account"),
        ({}, {"account": "P0101"}, "no_route"),
        ({"auto_send": False}, {}, "sending_is_manual"),
        ({"auto_send_limit": Decimal(9)}, {}, "over_sending_limit"),
    ],
)
def test_a_give_up_that_cannot_be_sent_leaves_the_trade_and_tells_the_member(chamber, settings, columns, code):
    agreed = link(auto_accept=True, **settings)
    bought(chamber, **{"buyer_give_up": agreed.reference} | columns)

    assert list(chamber.positions("M001").values()) == [TEN]
    assert (GiveUp.objects.count(), UnsentGiveUp.objects.get().code) == (0, code)
    assert Notice.objects.get(kind="give_up_unsent").member == "M001"


def test_trades_without_a_reference_cost_one_query(chamber, django_assert_num_queries):
    chamber.send(*(chamber.ticket(buyer_commission=Decimal(1)) for _ in range(50)))
    batch = Batch.objects.get()
    with django_assert_num_queries(1):
        give_up_on_arrival(OPERATOR, batch)
