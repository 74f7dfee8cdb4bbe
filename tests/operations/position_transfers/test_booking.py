from datetime import date
from decimal import Decimal

from core.actors import OPERATOR
from core.outbox.models import Notice
from operations.account_closing.services import close_holding
from operations.charges.models import Charge
from operations.giveups import consent
from operations.journal.models import Entry, Move, Part
from operations.position_transfers import booking, inbox, review
from portal.day.services import close_day, open_day
from tests.operations.giveups.support import give, link, reserved, state
from tests.support.chamber import ANA, BETO, FIRST_DAY, refused, run, send_mail
from tests.support.position_transfers import CARLA, TO_BETO, TO_CARLA
from tests.support.registry import group

NEXT_DAY = date(2025, 7, 1)
BOTH = ["derivatives", "equities"]
SYSTEM_A = {"holder_id_type": "FOREIGN", "holder_id": "PE20999", "holder_name": "Depósito Andino"}
SYSTEM_B = {"holder_id_type": "FOREIGN", "holder_id": "CL30999", "holder_name": "Depósito Austral"}


def buy(chamber, quantity, account="T0101", **columns):
    return chamber.trade(quantity, seller="M003", buyer_account=account, seller_account="P0101", **columns)


def sell(chamber, quantity, account="T0101", **columns):
    return chamber.trade(quantity, buyer="M003", seller="M001", seller_account=account, **columns)


def test_it_is_booked_as_the_day_opens_at_the_previous_close(chamber, z):
    buy(chamber, 10, price="3990")
    transfer = z.booked(prices={"TRM": "4012.5"})

    entries = Entry.objects.filter(kind="Z").order_by("pk")
    assert list(entries.values_list("member__code", "quantity", "price", "business_date")) == [
        ("M001", -10, Decimal("4012.5"), NEXT_DAY),
        ("M002", 10, Decimal("4012.5"), NEXT_DAY),
    ]
    assert (chamber.positions("M001"), chamber.positions("M002")) == ({}, {"T0101": (10, 0, 10)})
    assert (transfer.state, chamber.account("M001", "T0101").status) == ("booked", "closed")
    assert (transfer.book_on, transfer.deadline) == (NEXT_DAY, None)
    assert Move.objects.get(kind="Z").reference == f"crcc:{transfer.number}/1"
    charge = Charge.objects.get()
    assert (charge.member.code, charge.concept, charge.quantity) == ("M001", "position_transfer", 10)
    chamber.close()
    run("verify")


def test_the_new_holder_settles_from_the_previous_close_and_the_origin_nothing(chamber, z):
    buy(chamber, 10, price="3990")
    z.booked(prices={"TRM": "4012.5"})
    chamber.close(TRM="4020")
    rows = [line.split(",") for line in run("export", "daily-settlement", "--date", NEXT_DAY).splitlines()[1:]]
    settled = {row[1]: Decimal(row[3]) for row in rows if Decimal(row[3])}
    # 50,000 × 10 × (4,020 − 4,012.50)
    assert settled == {"M002": 3_750_000, "M003": -3_750_000}


def test_what_it_brought_moves_on_at_its_price(chamber, z):
    trade = buy(chamber, 10, price="3990")
    z.booked(prices={"TRM": "4012.5"})
    move = chamber.move(trade, "T0102", 4, member="M002", from_account="T0101")
    assert set(move.entries.values_list("price", flat=True)) == {Decimal("4012.5")}


def test_it_waits_for_the_day_that_staff_chose(chamber, z):
    buy(chamber, 10)
    assert z.booked("donation", TO_BETO, book_on=date(2025, 7, 2)).state == "accepted"
    buy(chamber, 2)
    chamber.next_day(TRM="4100")
    assert chamber.positions("M001") == {"T0201": (12, 0, 12)}
    assert set(Entry.objects.filter(kind="Z").values_list("price", flat=True)) == {4100}


def test_heirs_share_the_net_position_and_take_offsetting_trades_in_pairs(chamber, z):
    """Sharing 11 buys and 10 sells apart, 1 to 2, would give 4 and 3 to Beto: he would be the long one."""
    chamber.open_account("M002", "T0301", **CARLA)
    buy(chamber, 6), buy(chamber, 5), sell(chamber, 10)
    z.booked("inheritance", TO_BETO, TO_CARLA | {"share": 2})
    assert (chamber.positions("M001"), chamber.positions("M002")) == ({}, {"T0301": (1, 0, 1)})
    assert not Part.objects.filter(account=chamber.account("M001", "T0101")).exists()
    assert Charge.objects.get().quantity == 1
    run("verify")


def test_a_gross_account_shares_each_side(chamber, z):
    gross = {"segment": "equities", "registration": "gross"}
    chamber.open_account("M001", "M0101", **gross, **SYSTEM_A)
    chamber.open_account("M002", "M0201", **gross, **SYSTEM_B)
    chamber.open_account("M001", "T0201", segment="equities", **BETO)
    chamber.trade(101, instrument="ECO", seller="M003", buyer_account="M0101")
    sell(chamber, 40, "M0101", instrument="ECO")
    heirs = ({"member": "M002", "account": "M0201", **SYSTEM_B}, TO_BETO)
    z.booked("subrogation", *heirs, segments=["equities"], account="M0101", prices={"ECO": "2000"}, **SYSTEM_A)
    assert chamber.positions("M002", instrument="ECO") == {"M0201": (51, 20, 71)}
    assert chamber.positions("M001", instrument="ECO") == {"T0201": (30, 0, 30)}


def test_offsetting_trades_cannot_enter_a_gross_account(chamber, z):
    chamber.open_account("M002", "M0201", registration="gross", **SYSTEM_B)
    buy(chamber, 10), sell(chamber, 4)
    with refused("offsetting_into_gross", "1.4.1.6"):
        z.accepted("subrogation", {"member": "M002", "account": "M0201", **SYSTEM_B})


def test_for_a_grouped_party_only_its_positions_move_and_only_its_grouping_closes(chamber, z):
    ana, beto, there = group(chamber, **ANA), group(chamber, **BETO), group(chamber, "M002", **ANA)
    buy(chamber, 10, "O0101", buyer_party=ana.code), buy(chamber, 3, "O0101", buyer_party=beto.code)
    z.booked("merger", {"member": "M002", "account": "O0101", "party": there.code}, account="O0101", party=ana.code)
    assert (chamber.positions("M001"), Part.objects.get(party=there).quantity) == ({"O0101": (3, 0, 3)}, 10)
    omnibus = chamber.account("M001", "O0101")
    assert [omnibus.status, *omnibus.parties.order_by("pk").values_list("status", flat=True)] == [
        "active",
        "closed",
        "active",
    ]


def test_whatever_reserves_a_part_is_ended_first(chamber, z):
    """Give-ups lapse overnight, so one can be pending only when a failed transfer is booked during the day."""
    link("M001", "M003")
    trade, other = buy(chamber, 10), buy(chamber, 5, "T0102")
    chamber.trade(500, instrument="ECO", seller="M003", buyer_account="T0101")
    transfer = z.booked(segments=BOTH)
    claim, unrelated = give(chamber, trade, "M003", 4), give(chamber, other, "M003", from_account="T0102")

    with refused("missing_price"):
        booking.book_now(z.staff.actor, transfer)
    assert (state(claim), reserved(trade)) == ("pending", 4)
    chamber.set_price("ECO", "2000", FIRST_DAY)
    booking.book_now(z.staff.actor, transfer)

    assert (state(claim), reserved(trade), state(unrelated), reserved(other)) == ("cancelled", 0, "pending", 5)
    assert chamber.positions("M002") == {"T0101": (10, 0, 10)}
    with refused("wrong_state"):
        consent.accept(OPERATOR, claim)
    run("verify")


def test_a_commission_follows_each_heir_and_goes_on_with_a_give_up_at_the_z_price(chamber, z):
    for member in ("M002", "M003"):
        chamber.open_account(member, "T0301", **CARLA)
    trade = buy(chamber, 3, price="3990", buyer_commission=Decimal(100))
    z.booked("inheritance", TO_BETO, TO_CARLA | {"share": 2}, prices={"TRM": "4012.5"})
    link("M001", "M003", auto_accept=True), link("M002", "M003", auto_accept=True)

    carlas = {"member": "M002", "from_account": "T0301", "to_account": "T0301"}
    given = [give(chamber, trade, "M003", 1, **carlas) for _ in range(2)]
    given.append(give(chamber, trade, "M003", 1, from_account="T0201", to_account="T0201"))

    # Carla's two thirds are 66.67, of which the first half rounds up.
    assert [each.commission for each in given] == [Decimal("33.34"), Decimal("33.33"), Decimal("33.33")]
    assert {(each.state, each.price) for each in given} == {("executed", Decimal("4012.5"))}


def test_a_missing_price_in_one_segment_changes_nothing_in_any_until_staff_mend_it(chamber, z):
    buy(chamber, 10), chamber.trade(500, instrument="ECO", seller="M003", buyer_account="T0101")
    transfer = z.booked(segments=BOTH)
    assert (transfer.state, "ECO" in transfer.failure) == ("failed", True)
    assert (Entry.objects.filter(kind="Z").count(), Charge.objects.count()) == (0, 0)
    assert chamber.account("M001", "T0101").is_active
    assert [item.urgent for item in inbox.for_staff({"operations"})] == [True]
    assert [email.to for email in send_mail() if transfer.failure in email.body] == [[z.staff.user.email]]

    with refused("missing_price", "1.4.2.4"):
        booking.book_now(z.staff.actor, transfer)
    chamber.set_price("ECO", "2000", date(2025, 6, 27))
    with refused("duty_required"):
        booking.book_now(z.signatory.actor, transfer)
    booking.book_now(z.staff.actor, transfer)
    assert chamber.positions("M002", instrument="ECO") == {"T0101": (500, 0, 500)}
    assert sorted(Charge.objects.values_list("segment", "quantity")) == [("derivatives", 10), ("equities", 500)]


def test_after_a_failure_and_a_trade_of_the_day_it_is_rescheduled(chamber, z):
    chamber.trade(500, instrument="ECO", seller="M003", buyer_account="T0101")
    transfer = z.booked(segments=["equities"])
    chamber.trade(20, instrument="ECO", seller="M003", buyer_account="T0101")
    with refused("traded_today", "1.4.2.5"):
        booking.book_now(z.staff.actor, transfer)
    review.reschedule(z.staff.actor, transfer, date(2025, 7, 2), "Faltó un precio")
    assert transfer.deadline == date(2025, 7, 7)
    chamber.next_day(ECO="2000")
    assert chamber.positions("M002", instrument="ECO") == {"T0101": (520, 0, 520)}


def test_a_destination_closed_since_stops_it_and_only_staff_learn_why(chamber, z):
    buy(chamber, 10)
    transfer = z.accepted()
    close_holding(z.staff.actor, chamber.account("M002", "T0101"), "Sin uso")
    chamber.next_day()
    transfer.refresh_from_db()
    assert (transfer.state, chamber.positions("M001")) == ("failed", {"T0101": (10, 0, 10)})
    assert transfer.failure in z.staff.client.get(f"/admin/operations/positiontransfer/{transfer.pk}/change/").text
    for path in ("/", "/activity/", f"/position-transfers/{transfer.pk}/"):
        assert transfer.failure not in z.signatory.client.get(path).text
    review.ask_for_more(z.staff.actor, transfer, "Confirme la cuenta de destino")
    assert (transfer.state, transfer.deadline) == ("returned", None)


def test_an_unforeseen_error_does_not_stop_the_day(chamber, z, monkeypatch):
    buy(chamber, 10)
    monkeypatch.setattr(booking, "record_charge", lambda *_arguments: 1 / 0)
    assert z.booked().state == "failed"
    assert chamber.positions("M001") == {"T0101": (10, 0, 10)}
    assert chamber.window("acceptance").session.business_date == NEXT_DAY


def test_segments_that_open_apart_are_booked_with_the_last_or_reported(chamber, z):
    transfer = z.accepted(segments=BOTH)
    chamber.close()
    open_day(OPERATOR, NEXT_DAY, ["derivatives"])
    assert chamber.account("M001", "T0101").is_active
    close_day(OPERATOR)
    transfer.refresh_from_db()
    assert transfer.state == "failed"

    review.reschedule(z.staff.actor, transfer, date(2025, 7, 2), "No abrió un segmento")
    open_day(OPERATOR, NEXT_DAY, ["equities"])
    close_day(OPERATOR)
    for segment in BOTH:
        open_day(OPERATOR, date(2025, 7, 2), [segment])
    assert [chamber.account("M001", "T0101", segment).status for segment in BOTH] == ["closed", "closed"]


def test_the_destination_and_its_clearer_hear_only_of_their_own_share(chamber, z):
    chamber.open_account("M005", "T0301", **CARLA | {"holder_name": "CARLA GOMEZ"})
    buy(chamber, 10)
    transfer = z.booked("inheritance", TO_BETO, TO_CARLA | {"member": "M005"})
    receipts = Notice.objects.filter(kind="position_transfer_received")
    assert sorted(receipts.values_list("member", flat=True)) == ["M002", "M005"]
    for notice in Notice.objects.filter(member__in=["M002", "M005"], kind__startswith="position_transfer"):
        assert not any(word in str(notice.content) for word in ("Ana", "Beto", "T0101", "T0201"))
    assert "CARLA GOMEZ" not in str(Notice.objects.get(kind="position_transfer_certificate").content)
    assert chamber.person("M005").client.get(f"/position-transfers/{transfer.pk}/").status_code == 404


def test_a_long_certificate_has_its_detail_in_an_annex(chamber, z, monkeypatch):
    monkeypatch.setattr("operations.position_transfers.notices.MOST_ROWS", 0)
    buy(chamber, 10)
    transfer = z.booked("donation", TO_BETO)
    attached = [attachment.filename for email in send_mail() for attachment in email.attachments]
    assert f"{transfer.number}.xlsx" in attached
