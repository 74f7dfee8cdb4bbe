import io
from datetime import date

import pytest
from django.core import mail
from django.core.management.base import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pypdf import PdfReader

from accounts.members.models import Authority
from accounts.members.services import save_authority
from compliance.explanations.models import ExplanationCase
from compliance.reports import services
from compliance.reports.grid import lines_of
from compliance.reports.inbox import months_to_report, owed_to_the_amv
from compliance.reports.models import MonthlyReport
from core.actors import OPERATOR
from core.outbox.letters import MOST_ROWS
from core.outbox.models import Delivery, Notice
from operations.moves.services import submit
from portal.day.services import close_day, open_day
from tests.compliance.story import (
    JULY,
    JUNE,
    add_venue,
    addresses,
    annex_rows,
    case_of,
    cells,
    notices,
    on,
    report_june,
    tick,
    to_other_client,
    to_own,
)
from tests.support.browser import sign_in
from tests.support.chamber import refused, run, send_mail


def report_of(member="M001", month=JUNE):
    return MonthlyReport.objects.filter(member__code=member, month=month).latest("version")


def counts(report):
    return report.allocations, report.swept, report.daily_to_own, report.transfers, report.explainable


def test_a_report_counts_the_members_moves_with_the_sweep(chamber, quick_pdfs):
    split = chamber.trade(10)
    chamber.move(split, "T0101", 6)
    chamber.move(split, "T0102", 2, from_account="T0101")
    to_own(chamber)
    to_other_client(chamber)
    report_june(chamber)

    assert counts(report_of("M001")) == (3, 1, 1, 2, 1)
    assert counts(report_of("M002")) == (1, 1, 0, 0, 0)
    (allocations,) = notices("allocation_report", member="M001")
    assert [row[-2:] for row in cells(allocations)] == [["1", "6"], ["1", "10"], ["1", "4"]]
    assert [row[-3:] for row in cells(allocations, 1)] == [["D0001", "P0101", "Orden propia sin cuenta"]]
    moved = [(row[9], row[11], row[12]) for row in annex_rows(allocations)]
    assert moved == [(6, "D0001", "T0101"), (10, "D0001", "P0101"), (4, "D0001", "R0001")]
    (transfers,) = notices("transfer_report", member="M001")
    assert [(row[12], row[14]) for row in annex_rows(transfers)] == [("T0102", "Ana Gómez"), ("T0201", "Beto S.A.S.")]


def test_the_command_sends_nil_reports_too_and_nothing_twice(chamber, quick_pdfs):
    chamber.close()
    run("monthly_reports", "2025-06")
    assert sorted(email.to[0] for email in mail.outbox) == [f"legal@m00{n}.example" for n in range(1, 6) for _ in "DT"]
    assert all(len(email.attachments) == 1 for email in mail.outbox)
    assert not ExplanationCase.objects.exists()

    chamber.admit("M009")
    run("monthly_reports", "2025-06")
    tick()
    assert send_mail() == []
    assert len(mail.outbox) == 10


def test_each_venue_is_told_only_of_its_own_trades(chamber, quick_pdfs):
    add_venue()
    add_venue("AJENA")
    to_own(chamber, trade_id="AT-BOLSA", reason="Secreto del miembro")
    to_own(chamber, trade_id="AT-OTRA", venue="OTRA")
    to_other_client(chamber, trade_id="NOT-TO-OWN", venue="AJENA")
    report_june(chamber)

    told = {addresses(notice)[0]: notice for notice in notices("daily_to_own")}
    assert {address: [row[2] for row in cells(notice)] for address, notice in told.items()} == {
        "legal@m001.example": ["AT-BOLSA", "AT-OTRA"],
        "amv@authority.example": ["AT-BOLSA", "AT-OTRA"],
        "bolsa@venue.example": ["AT-BOLSA"],
        "otra@venue.example": ["AT-OTRA"],
    }
    for_venue = f"{told['bolsa@venue.example'].content} {annex_rows(told['bolsa@venue.example'])}"
    assert "OTRA" not in for_venue
    assert "Secreto" not in for_venue
    assert [notice.member for notice in told.values()] == ["M001", "", "", ""]


def test_the_schedule_waits_for_the_month_to_end_and_its_last_close(chamber):
    with on(7, 1):
        tick()
        (waiting,) = months_to_report({"compliance"})
    assert waiting.deadline == date(2025, 7, 5)
    chamber.close()
    with on(6, 30):
        tick()
    assert not MonthlyReport.objects.exists()
    with on(7, 1):
        tick()
        assert not list(months_to_report({"compliance"}))
    assert MonthlyReport.objects.count() == 5


def test_missed_months_are_caught_up_but_not_those_the_books_have_not_reached(chamber):
    while chamber.day < date(2025, 8, 1):
        close_day(OPERATOR, ["derivatives"] if chamber.day > date(2025, 6, 27) else [])
        chamber.day = services.months.Calendar().add(chamber.day, 1)
        open_day(OPERATOR, chamber.day, ["derivatives"], open_windows=False)
    with on(12, 1):
        tick()
    assert sorted(MonthlyReport.objects.values_list("month", flat=True)) == [JUNE] * 5 + [JULY] * 5


def test_moves_booked_after_an_early_report_bring_a_new_version_and_a_new_case(chamber):
    first = to_other_client(chamber)
    to_own(chamber, "M002")
    with on(7, 1):
        services.report_month(OPERATOR, JUNE)
        assert report_of().is_early
        later = to_other_client(chamber)
        chamber.trade(buyer="M002", seller="M003", seller_account="P0101")
        chamber.close()
        tick()
        tick()
    assert [
        (each.version, each.state, each.transfers)
        for each in MonthlyReport.objects.filter(member__code="M001").order_by("pk")
    ] == [
        (1, "replaced", 1),
        (2, "active", 2),
    ]
    assert [list(case.moves()) for case in ExplanationCase.objects.filter(member__code="M001").order_by("pk")] == [
        [first],
        [later],
    ]
    assert (report_of("M002").version, report_of("M004").version) == (2, 1)
    assert len(notices("daily_to_own")) == 3


def test_a_running_month_is_reported_only_on_request_and_a_future_one_never(chamber, quick_pdfs):
    with on(6, 27):
        with refused("month_not_over", "1.4.2.2"):
            services.report_month(OPERATOR, JUNE)
        with refused("month_not_begun"):
            services.report_month(OPERATOR, JULY, so_far=True)
        with pytest.raises(CommandError):
            run("monthly_reports", "2025-13")
        assert not Notice.objects.exists()
        run("monthly_reports", "2025-06", "--so-far")
    assert len(mail.outbox) == 10


def test_only_compliance_makes_corrects_or_resends_reports(chamber, case):
    for person in (chamber.staff("auditor"), chamber.staff("operations"), chamber.person("M001")):
        with refused("duty_required"):
            services.report_month(person.actor, JUNE)
        with refused("duty_required"):
            services.correct(person.actor, report_of(), "Error")
        with refused("duty_required"):
            services.resend_report(person.actor, report_of())


def test_a_correcting_version_names_the_notice_it_replaces(chamber, case, officer):
    first = report_of()
    with refused("reason_required"):
        services.correct(officer.actor, first, " ")
    chamber.admit("M001", name="Nuevo Nombre 100%")
    second = services.correct(officer.actor, first, "Razón social 100% nueva")
    with refused("already_corrected"):
        services.correct(officer.actor, first, "Otra vez")

    old, new = notices("transfer_report", member="M001")
    assert (old.addressee, new.addressee) == ("Miembro M001", "Nuevo Nombre 100%")
    assert old.number in new.content["paragraphs"][-1]
    assert (ExplanationCase.objects.count(), len(notices("daily_to_own"))) == (1, 3)
    services.correct(officer.actor, second, "También a terceros", tell_others=True)
    assert len(notices("daily_to_own")) == 6


def test_with_no_amv_its_notice_waits_and_staff_are_told(chamber):
    Authority.objects.all().delete()
    to_own(chamber)
    report_june(chamber)
    tick()
    assert [item.count for item in owed_to_the_amv({"compliance"})] == [1]

    save_authority(OPERATOR, None, name="AMV", email="nuevo@amv.example", is_amv=True)
    tick()
    tick()
    assert Delivery.objects.filter(address="nuevo@amv.example").count() == 1
    assert not list(owed_to_the_amv({"compliance"}))


def test_queries_do_not_grow_with_moves_and_the_pdf_is_bounded(chamber, quick_pdfs):
    def cost_of_a_version():
        with CaptureQueriesContext(connection) as queries:
            services.correct(OPERATOR, report_of(), "De nuevo")
            rows = annex_rows(notices("allocation_report", member="M001")[-1])
        return len(queries), len(rows)

    trade = chamber.trade(200)
    chamber.move(trade, "T0101", 1)
    services.report_month(OPERATOR, JUNE)
    few, _rows = cost_of_a_version()
    submit(OPERATOR, [(row, chamber.order(trade, "T0101", 1)) for row in range(MOST_ROWS + 4)])
    assert cost_of_a_version() == (few, MOST_ROWS + 5)
    table = notices("allocation_report", member="M001")[-1].content["tables"][2]
    assert (len(table["rows"]), table["left_out"]) == (MOST_ROWS, 5)


def test_the_grid_shows_each_members_state_and_staff_resend_from_it(chamber, officer, quick_pdfs):
    chamber.close()
    url = f"{reverse('admin:monthly_grid')}?month=2025-06"
    assert chamber.staff("auditor").client.post(url).status_code == 403
    assert {line.state for line in lines_of(JUNE)} == {"draft"}
    preview = officer.client.get(
        reverse("admin:monthly_preview"), {"month": "2025-06", "member": "M001", "kind": "transfer_report"}
    )
    assert "BORRADOR" in preview.getvalue().decode()
    assert not Notice.objects.exists()

    assert officer.client.post(url).status_code == 302
    assert {line.state for line in lines_of(JUNE)} == {"queued"}
    send_mail()
    Delivery.objects.filter(address="legal@m002.example").update(state="failed")
    assert [line.member.code for line in officer.client.get(f"{url}&state=failed").context["lines"]] == ["M002"]
    page = reverse("admin:compliance_monthlyreport_change", args=[report_of("M002").pk])
    officer.client.post(page, {"action": "resend", "address": "otro@m002.example"})
    assert [email.to for email in send_mail()] == [["otro@m002.example"]] * 2
    assert {line.state for line in lines_of(JUNE)} == {"sent"}
    assert officer.client.get(reverse("admin:monthly_grid"), {"month": "0001-01"}).status_code == 404


def test_a_member_sees_its_own_reports_and_none_of_the_outsiders_notices(chamber, case, quick_pdfs):
    send_mail()
    reader, rival = chamber.person("M001", "read"), chamber.person("M002")
    url = reverse("api-monthly-reports-detail", args=[report_of().pk])
    record = reader.api.get(url).json()
    assert (record["month"], record["daily_to_own"], len(record["documents"])) == ("2025-06", "1", 6)
    assert rival.api.get(url).status_code == 404
    assert case_of().state == "requested"


def test_staff_send_the_month_and_the_member_opens_its_pdf(page, chamber, officer):
    to_own(chamber, trade_id="000777")
    chamber.close()
    sign_in(page, officer, f"{reverse('admin:monthly_grid')}?month=2025-06")
    assert page.locator("tbody .is-draft").count() == 5
    with page.expect_navigation():
        page.locator("#issue button").click()
    assert page.locator("tbody .is-queued").count() == 5
    (notice,) = notices("allocation_report", member="M001")
    annex_rows(notice)

    sign_in(page, chamber.person("M001", "read"), reverse("monthly-reports-list"))
    page.get_by_role("link", name="Junio de 2025").click()
    with page.expect_download() as download:
        page.get_by_role("link", name=str(notice)).click()
    text = PdfReader(io.BytesIO(download.value.path().read_bytes())).pages[0].extract_text()
    assert all(part in text for part in (notice.number, "000777", "Miembro M001"))
