import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal

from python_calamine import CalamineWorkbook

from accounts.segments.models import Window
from core.actors import OPERATOR
from core.calendar.services import change_calendar
from core.documents import store
from core.documents.models import Document
from core.outbox.dispatch import dispatch_due
from core.outbox.models import Notice
from core.verification import find_faults
from operations.fxlimits.services import set_in_netting
from settlement.fx.models import FxObligation
from settlement.fx.publishing import publish
from tests.support.chamber import pdf_text, refused, run

TUESDAY = date(2025, 7, 1)


def exported(day):
    rows = csv.DictReader(io.StringIO(run("export", "fx-obligations", "--date", day)))
    return {row["clearing_member"]: (row["cop"], row["usd"]) for row in rows}


def test_netting_is_per_clearing_member_and_date_and_publishing_changes_no_figure(desk):
    desk.trade("M001", "M002", 1000, "4000")
    desk.trade("M005", "M004", 300, "4010")  # M005 clears through M002, and M004 through M001
    desk.trade("M003", "M001", "0.01", "4000.5")  # 40.005 pesos
    desk.trade("M001", "M003", 999, settlement_date=TUESDAY)
    expected = {"M001": ("-2796959.99", "699.99"), "M002": ("2797000.00", "-700.00"), "M003": ("-40.01", "0.01")}

    assert exported(desk.day) == expected
    frozen = {each.clearing_member.code: (str(each.cop), str(each.usd)) for each in desk.publish()}
    assert frozen == exported(desk.day) == expected
    assert desk.obligation("M001").gross_usd == Decimal("300.01")


def test_publishing_ends_acceptance_and_withdrawals_for_that_date_only(chamber, desk):
    trade = desk.trade("M001", "M002", 1000)
    desk.publish()

    today, later = chamber.send(
        *(chamber.ticket(instrument="USDCOP", settlement_date=day) for day in (desk.day, TUESDAY))
    )
    assert (today.cause, later.status) == ("outside_session", "accepted")
    with refused("obligations_published", "6.3.3.1"):
        set_in_netting(trade, False)
    with refused("already_published"):
        desk.publish()


def test_the_notice_says_who_pays_in_words_and_lists_the_trades(desk):
    desk.trade("M004", "M001", 1000)
    desk.trade("M001", "M004", 1000, "4002")
    desk.trade("M001", "M002", 250)
    set_in_netting(desk.trade("M001", "M003", 77), False)
    desk.publish()
    assert [notice.member for notice in Notice.objects.filter(kind="fx_obligation")] == ["M001", "M002"]
    dispatch_due()

    documents = Document.objects.filter(member="M001")
    text = pdf_text(documents.get(purpose="notice"))
    for phrase in ("Paga COP 1.000.000,00", "Recibe USD 250,00", "FX20250627-M001", "6200"):
        assert phrase in text
    assert "M002" not in text
    annex = io.BytesIO(store.read(documents.get(purpose="annex")))
    _header, *rows = CalamineWorkbook.from_filelike(annex).get_sheet_by_index(0).to_python()
    assert [row[-1] for row in rows] == [4_000_000, 4_000_000, 4_002_000, 4_002_000, 1_000_000]


def test_only_operations_publish_on_the_date_and_in_the_stage(chamber, desk):
    desk.trade("M001", "M002", 1000, settlement_date=TUESDAY)
    for stranger in (chamber.staff("auditor"), chamber.person("M001")):
        with refused("duty_required"):
            publish(stranger.actor, desk.day)
    with refused("not_yet_due", "6.5.3.1"):
        publish(desk.actor, TUESDAY)
    with refused("nothing_to_publish", "6.5.3.1"):
        publish(desk.actor, date(2025, 6, 26))
    chamber.close_window("fx_publication", "fx")
    with refused("window_closed", "6.5.3.4"):
        desk.publish()


def test_a_date_that_becomes_a_us_holiday_settles_on_the_next_one_and_makes_nobody_late(chamber, desk):
    desk.usual_trades()
    change_calendar(OPERATOR, None, market="FED", date=desk.day, is_open=False, reason="Duelo nacional")
    with refused("not_in_both_currencies", "6.5.3.4"):
        desk.publish()
    chamber.next_day()
    assert not FxObligation.objects.exists()

    assert {(each.state, each.deadline) for each in desk.publish()} == {("due", TUESDAY)}


def test_a_member_whose_trades_cancel_out_is_settled_at_once(desk):
    desk.trade("M001", "M002", 1000)
    desk.trade("M002", "M001", 1000)
    desk.publish()
    assert desk.states() == ["settled", "settled"]


def test_totals_of_ten_to_the_fourteen_pesos_keep_their_centavos(chamber, desk):
    for member in ("M001", "M003"):
        chamber.set_limit(member, "COP", 10**15)
    chamber.set_limit("M002", "USD", 10**11)
    desk.trade("M001", "M002", "30000000000.01", "4001")
    desk.trade("M003", "M002", "0.01", "4002")
    desk.publish()
    total = Decimal("120030000000080.03")

    desk.pay("M001", "COP", "120030000000040.01")
    desk.pay_all_owed("M002", "M003")
    assert desk.held() == (total, Decimal("30000000000.02"))
    assert exported(desk.day)["M002"] == (str(total), "-30000000000.02")
    assert desk.pay_out()["M002", "COP"] == total
    assert (desk.held(), find_faults()) == ((0, 0), [])


def test_the_notice_says_by_when_to_pay(desk):
    desk.usual_trades()
    Window.objects.filter(name="fx_pay_in").update(closes_at=datetime(2025, 6, 27, 19, 30, tzinfo=UTC))
    desk.publish()
    assert "27/06/2025 14:30" in str(Notice.objects.get(kind="fx_obligation", member="M001").content)
