from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from accounts.approvals import services as four_eyes
from accounts.members.models import Member
from accounts.segments.models import Segment
from core.actors import OPERATOR
from core.calendar.days import DAY
from core.outbox.models import Notice
from core.verification import find_faults
from operations.annulments.models import Annulment
from operations.annulments.services import request_annulment
from operations.journal.models import Entry, Move, Part
from settlement.daily.models import AccountSettlement
from settlement.default import notices, services
from settlement.default.exports import plan_rows
from settlement.default.models import CloseOut, CloseOutShare, MemberDefault
from settlement.fx.delays import declare_delays
from settlement.guarantees import services as guarantees
from tests.settlement.fx.desk import Desk
from tests.support import equities
from tests.support.chamber import refused, run

OWN = {"buyer_account": "P0101", "seller_account": "P0101"}


def equity(member, amount, day=date(2025, 5, 31), actor=OPERATOR):
    return services.save_equity(actor, {"member": member, "date": day, "amount": Decimal(amount)})


def plan(method, member="M003"):
    return {code: quantity for code, _instrument, quantity in plan_rows(member, "derivatives", method)}


@pytest.fixture
def market(chamber):
    """M003 is long 20. M001 is short 9 and M002 short 3; the rest is with M004, which does not clear."""
    for seller, quantity in (("M001", 9), ("M002", 3), ("M004", 8)):
        chamber.trade(quantity, buyer="M003", seller=seller, **OWN)
    equity("M001", 100)
    equity("M002", 200)
    equity("M004", 900)
    chamber.next_day(TRM="4010")
    return chamber


@pytest.fixture
def risk(chamber):
    return chamber.staff("risk")


@pytest.fixture
def default(market, risk):
    return services.declare(risk.actor, market.member("M003"), "Did not pay")


def close_out(chamber, risk, default, method, segment="derivatives"):
    four_eyes.approve(chamber.staff("risk").actor, services.execute(risk.actor, default, segment, method))


def terms(risk, default, method):
    asked = services.execute(risk.actor, default, "derivatives", method)
    return {term[0]: f"{Decimal(term[3]):.0f}" for term in asked.payload["terms"] if term[0] != default.member.code}


def test_both_plans_are_exported_without_a_default_and_book_nothing(market, tmp_path):
    file = tmp_path / "equity.csv"
    file.write_text("member,date,amount\nM001,2025-06-30,600\nM002,2025-04-30,5\nM002,2025-12-31,5\n")
    run("load", "technical-equity", file)
    options = ("export", "close-out-plan", "--member", "M003", "--segment", "derivatives", "--method")
    assert run(*options, "opposite").split() == ["member,instrument,quantity", "M001,TRM,9", "M002,TRM,3"]
    assert run(*options, "equity").split()[1:] == ["M001,TRM,15", "M002,TRM,5"]
    assert not Entry.objects.filter(kind="C").exists()
    assert Member.with_chamber.count() == 5


def test_the_opposite_position_is_the_net_of_own_accounts_only(market):
    market.trade(13, buyer="M004", seller="M003", **OWN)
    market.trade(4, buyer="M001", seller="M002", buyer_account="P0102", seller_account="T0101")
    # 7 × 5/8 = 4.375 and 7 × 3/8 = 2.625
    assert plan("opposite") == {"M001": 4, "M002": 3}
    assert plan("opposite", member="M002") == {"M003": -3}


def test_by_equity_takes_a_firm_own_account_trade_in_the_six_months_and_a_published_equity(market, risk):
    for code in ("M006", "M007", "M008"):
        market.admit(code)
    equity("M006", 300)
    equity("M007", 300)
    market.trade(1, buyer="M006", seller="M008", seller_account="P0101")
    Annulment.objects.create(trade=market.trade(1, buyer="M007", seller="M004", **OWN), business_date=market.day)
    assert plan("equity") == {"M001": 7, "M002": 13}
    default = services.declare(risk.actor, market.member("M003"), "Did not pay")
    # They traded on 27 June: within the six months before these two days, and before no others.
    first, last = date(2025, 6, 28), date(2025, 12, 27)
    for day, expected in ((first - DAY, 0), (first, 2), (last, 2), (last + DAY, 0)):
        MemberDefault.objects.filter(pk=default.pk).update(date=day)
        assert len(plan("equity")) == expected


def test_members_that_have_not_met_their_obligations_are_left_out(market, risk, default):
    desk = Desk(market)
    desk.trade("M001", "M002", 1000)
    desk.publish()
    desk.pay_all_owed("M002")
    declare_delays(desk.actor, desk.day)
    assert terms(risk, default, "equity") == {"M002": "20"}
    assert terms(risk, default, "opposite") == {"M002": "3"}
    assert plan("opposite") == {"M001": 9, "M002": 3}
    desk.pay_all_owed("M001")
    assert terms(risk, default, "equity") == {"M001": "7", "M002": "13"}
    market.admit("M001", status="suspended")
    assert plan("opposite") == {"M002": 3}
    services.declare(risk.actor, market.member("M002"), "Did not pay", suspend=False)
    assert plan("opposite") == plan("equity") == {}
    with refused("nothing_to_place", "1.7.2.7"):
        services.execute(risk.actor, default, "derivatives", "opposite")


@pytest.mark.parametrize(
    ("member", "segment", "method", "code"),
    [
        ("M003", "equities", "equity", "segment_not_designated"),
        ("M003", "fx", "opposite", "not_in_fx"),
        ("M003", "fixed_income", "opposite", "not_admitted"),
        ("M003", "derivatives", "other", "unknown_method"),
        ("M004", "derivatives", "opposite", "not_clearing"),
        ("M099", "derivatives", "opposite", "unknown_member"),
    ],
)
def test_a_plan_outside_the_articles_is_refused(chamber, member, segment, method, code):
    with refused(code):
        plan_rows(member, segment, method)


def test_what_the_first_method_cannot_place_goes_by_the_second(market, risk, default):
    close_out(market, risk, default, "opposite")
    assert [market.positions(code) for code in ("M001", "M002", "M003")] == [{}, {}, {"P0101": (8, 0, 8)}]
    (left,) = risk.client.get(reverse("admin:settlement_memberdefault_change", args=[default.pk])).context[
        "comparisons"
    ]
    assert left["unplaced"] == [8, 0]
    close_out(market, risk, default, "equity")
    assert [market.positions(code) for code in ("M001", "M002", "M003")] == [
        {"P0101": (3, 0, 3)},
        {"P0101": (5, 0, 5)},
        {},
    ]
    assert set(Entry.objects.filter(kind="C").values_list("price", flat=True)) == {4010}

    market.close(TRM="4012")
    amounts = AccountSettlement.objects.filter(business_date=market.day).values_list("member__code", "amount")
    assert dict(amounts) == {"M001": 300_000, "M002": 500_000, "M003": 0, "M004": -800_000}
    assert find_faults() == []


def test_by_equity_goes_through_the_chambers_account_which_is_no_member(market, risk, default):
    close_out(market, risk, default, "equity")
    routes = set(Move.objects.filter(kind="C").values_list("from_account__code", "to_account__code"))
    assert routes == {("P0101", "CIERR"), ("CIERR", "P0101")}
    assert not Part.objects.filter(account__code="CIERR").exists()
    assert Member.objects.count() == 5
    assert "CÁMARA" not in risk.client.get(reverse("admin:accounts_member_changelist")).text
    market.close()
    assert "CIERR" not in run("export", "positions") + run("export", "daily-settlement", "--date", market.day)


def test_a_short_position_in_several_own_accounts_is_offset_first(chamber, risk):
    chamber.trade(10, buyer="M001", seller="M003", **OWN)
    chamber.trade(4, buyer="M003", seller="M004", buyer_account="P0102", seller_account="P0101")
    chamber.trade(2, buyer="M002", seller="M003", buyer_account="T0101", seller_account="T0101")
    chamber.next_day()
    close_out(chamber, risk, services.declare(risk.actor, chamber.member("M003"), "Did not pay"), "opposite")
    assert chamber.positions("M003") == {"T0101": (0, 2, 2)}
    assert chamber.positions("M001") == {"P0101": (4, 0, 4)}


@pytest.mark.parametrize(
    ("method", "shares", "differences"),
    [
        # At 2,010, the 60 bought at 2,000 have gained 600 and the 40 bought at 2,030 have lost 800.
        ("opposite", {"M001": 60, "M002": 40}, {"M001": -600, "M002": 800, "M003": -200}),
        ("equity", {"M001": 25, "M002": 75}, {"M001": -250, "M002": -350 + 800, "M003": -200}),
    ],
)
def test_a_cash_trade_moves_with_its_price_difference_and_leaves_on_delivery(
    chamber, risk, method, shares, differences
):
    def nets():
        held = {code: chamber.positions(code, instrument="ECO") for code in ("M001", "M002", "M003")}
        return {code: accounts["P1301"][0] - accounts["P1301"][1] for code, accounts in held.items() if accounts}

    Segment.objects.update(closes_out_by_equity=True)
    sold, prices, own = {"M001": 60, "M002": 40}, {"M001": "2000", "M002": "2030"}, dict.fromkeys(OWN, "P1301")
    cash = [chamber.trade(quantity, prices[code], "ECO", "M003", code, **own) for code, quantity in sold.items()]
    equity("M001", 100)
    equity("M002", 300)
    chamber.next_day(ECO="2010")
    default = services.declare(risk.actor, chamber.member("M003"), "Did not pay")
    asked = services.execute(risk.actor, default, "equities", method)
    assert {row.member: row.difference for row in asked.guarded.detail(asked.payload).rows} == differences
    four_eyes.approve(chamber.staff("risk").actor, asked)

    assert nets() == {code: net for code in sold if (net := shares[code] - sold[code])}
    assert dict(CloseOutShare.objects.values_list("member__code", "difference")) == differences
    (row,) = chamber.person("M003").api.get("/api/v1/close-outs/").json()["results"]
    assert (row["side"], row["direction"], Decimal(row["difference"])) == ("sell", "pays", 200)
    assert Notice.objects.get(kind="close_out", member="M003").content["tables"][0]["rows"][0][-1]["text"] == "200,00"
    chamber.next_day()
    for trade in cash:
        equities.report(trade, "settled")
    assert (nets(), find_faults()) == ({}, [])


def test_repos_and_loans_are_not_closed_out_and_the_page_says_so(chamber, risk):
    own = dict.fromkeys(OWN, "P1201")
    equities.repo(chamber, buyer="M003", **own)
    equities.loan(chamber, "accepted", buyer="M003", **own)
    default = services.declare(risk.actor, chamber.member("M003"), "Did not pay")
    with refused("repos_and_loans_stay", "1.7.2.7"):
        services.execute(risk.actor, default, "equities", "opposite")
    page = risk.client.get(reverse("admin:settlement_memberdefault_change", args=[default.pk]))
    assert "ECO-REPO, ECO-TTV" in page.text


def test_each_member_affected_is_told_of_its_own_share_only(market, risk, default):
    close_out(market, risk, default, "equity")
    told = {notice.member: notice.content["tables"][0]["rows"] for notice in Notice.objects.filter(kind="close_out")}
    assert {code: [(row[2]["text"], row[3]["text"]) for row in rows] for code, rows in told.items()} == {
        "M001": [("Compra", "7")],
        "M002": [("Compra", "13")],
        "M003": [("Venta", "20")],
    }
    taker = market.person("M001", "read")
    assert [row["quantity"] for row in taker.api.get("/api/v1/close-outs/").json()["results"]] == ["7"]
    assert reverse("close-outs-list") in [item.url for item in taker.client.get("/").context["waiting"]]


def test_a_close_out_takes_two_people_in_risk(market, risk, default):
    with refused("duty_required"):
        services.execute(market.staff().actor, default, "derivatives", "opposite")
    approval = services.execute(risk.actor, default, "derivatives", "opposite")
    with refused("own_request"):
        four_eyes.approve(risk.actor, approval)
    with refused("duty_required"):
        four_eyes.approve(market.staff().actor, approval)
    assert not CloseOut.objects.exists()


def test_only_the_shares_that_were_approved_are_booked(market, risk, default):
    approval = services.execute(risk.actor, default, "derivatives", "opposite")
    market.trade(1, buyer="M001", seller="M002", **OWN)
    with refused("plan_changed"):
        four_eyes.approve(market.staff("risk").actor, approval)
    assert not Entry.objects.filter(kind="C").exists()


def test_a_failure_part_way_books_nothing(market, risk, default, monkeypatch):
    monkeypatch.setattr(notices, "closed_out", lambda *_arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        close_out(market, risk, default, "equity")
    assert market.positions("M003") == {"P0101": (20, 0, 20)}
    assert Member.with_chamber.count() == 5


def test_a_close_out_needs_the_previous_price_a_designated_segment_and_an_open_session(chamber, risk):
    chamber.trade(buyer="M003", **OWN)
    default = services.declare(risk.actor, chamber.member("M003"), "Did not pay")
    with refused("missing_price", "1.7.2.7"):
        services.execute(risk.actor, default, "derivatives", "opposite")
    Segment.objects.update(closes_out_by_equity=False)
    with refused("segment_not_designated", "1.7.2.8"):
        services.execute(risk.actor, default, "derivatives", "equity")
    chamber.close()
    with refused("no_open_session"):
        services.execute(risk.actor, default, "derivatives", "opposite")


def test_a_default_suspends_the_member_and_keeps_its_guarantees_until_it_ends(market, risk, default):
    account = market.account("M003", "P0102")
    guarantees.deposit(risk.actor, account, "COP", Decimal(5), "CUD")
    assert market.send(market.ticket(buyer="M003"))[0].cause == "member_not_active"
    with refused("obligations_unmet"):
        guarantees.withdraw(risk.actor, account, "COP", Decimal(5), "Asked for")
    with refused("already_in_default"):
        services.declare(risk.actor, market.member("M003"), "Again")
    services.end(risk.actor, default, "Paid")
    guarantees.withdraw(risk.actor, account, "COP", Decimal(5), "Asked for")
    with refused("wrong_state"):
        services.execute(risk.actor, default, "derivatives", "opposite")


def test_a_bad_declaration_or_equity_is_refused(chamber, risk):
    member = chamber.member("M003")
    for code, attempt in (
        ("duty_required", lambda: services.declare(chamber.staff().actor, member, "x")),
        ("not_clearing", lambda: services.declare(risk.actor, chamber.member("M004"), "x")),
        ("reason_required", lambda: services.declare(risk.actor, member, " ")),
        ("bad_date", lambda: services.declare(risk.actor, member, "x", date(2025, 6, 28))),
        ("duty_required", lambda: equity("M001", 1, actor=chamber.staff().actor)),
        ("out_of_range", lambda: equity("M001", -1)),
    ):
        with refused(code):
            attempt()


def test_staff_declare_compare_request_and_approve_in_the_admin(market, risk):
    typed = {"member": market.member("M003").pk, "day": "2025-07-01", "reason": "Did not pay"}
    url = risk.client.post(reverse("admin:settlement_memberdefault_add"), typed).url
    (compared,) = risk.client.get(url).context["comparisons"]
    assert [(member.code, [cell["basis"] for cell in cells]) for member, cells in compared["rows"]] == [
        ("M001", [9, 100]),
        ("M002", [3, 200]),
        ("M004", [None, None]),
        ("M005", [None, None]),
    ]
    page = risk.client.post(url, {"action": "execute", "segment": "derivatives", "method": "equity"}, follow=True)
    (approval,) = page.context["panels"][0].rows
    second = market.staff("risk").client
    second.post(reverse("admin:accounts_approval_change", args=[approval.pk]), {"action": "approve"})
    assert market.positions("M003") == {}
    assert len(second.get(url).context["panels"][1].rows) == 3


def test_a_close_out_cancels_the_defaulters_pending_give_ups(chamber, risk, tmp_path):
    chamber.open_account("M001", "T0900", holder_id_type="NIT", holder_id="999000100-3", holder_name="Miembro M003")
    trade = chamber.trade(buyer="M003", **OWN)
    chamber.next_day()
    files = {
        "give-up-links": "origin,destination,link_reference,auto_accept\nM003,M001,LINK0001,0\n",
        "give-ups": "member,reference,venue,trade_date,trade_id,side,from_account,to_account,quantity,to_member,"
        f"link_reference\nM003,G1,BOLSA,2025-06-27,{trade.reference},buy,P0101,T0900,4,M001,LINK0001\n",
    }
    for kind, text in files.items():
        (tmp_path / "rows.csv").write_text(text)
        run("load", kind, tmp_path / "rows.csv")
    assert Part.objects.get(side="buy").reserved == 4
    close_out(chamber, risk, services.declare(risk.actor, chamber.member("M003"), "Did not pay"), "opposite")
    assert chamber.positions("M003") == {}
    assert not Part.objects.filter(reserved__gt=0).exists()


def test_a_close_out_of_a_trade_of_today_ends_its_annulment_and_tells_the_venue(chamber, risk):
    old = chamber.trade(5, buyer="M003", **OWN)
    chamber.next_day(TRM="4010")
    new = chamber.trade(5, "4020", buyer="M003", **OWN)
    case = request_annulment(OPERATOR, equities.key(new))
    close_out(chamber, risk, services.declare(risk.actor, chamber.member("M003"), "Did not pay"), "opposite")
    assert list(Move.objects.filter(kind="C").order_by("pk").values_list("trade", flat=True)) == [old.pk, new.pk]
    assert (equities.state(case), case.cause) == ("refused", "repriced")
    assert Notice.objects.filter(kind="annulment_answer").count() == 2
