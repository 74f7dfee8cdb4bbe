from datetime import date, time

import pytest
from django.urls import reverse

from accounts.members.models import Authority
from accounts.members.services import save_authority
from compliance.explanations import asking
from compliance.explanations.inbox import to_answer, to_attend
from compliance.reports.inbox import owed_to_the_amv
from core.actors import OPERATOR
from core.audit.log import history
from core.calendar.services import change_calendar, undo_change
from core.outbox.models import Delivery
from tests.compliance.story import (
    addresses,
    annex_rows,
    answer,
    case_of,
    cells,
    notices,
    on,
    report_june,
    tick,
    to_other_client,
)
from tests.support.chamber import pdf_upload, refused, send_mail


def receive(chamber, case, *day):
    with on(*day):
        asking.note_opening(chamber.person("M001", "read").actor, case)


def test_the_request_lists_only_the_moves_to_explain(chamber, quick_pdfs):
    chamber.move(chamber.trade(), "T0101")
    starred = to_other_client(chamber)
    report_june(chamber)
    (request,) = notices("explanation_request")
    assert (request.member, request.content["article"]) == ("M001", "1.4.2.3")
    assert [row[0] for row in annex_rows(request)] == [str(starred)]


def test_emails_lists_staff_and_rivals_start_no_term(chamber, case, officer, quick_pdfs):
    send_mail()
    document, member, rival = case_of().request.pdf, chamber.person("M001"), chamber.person("M002")
    for page in ("home", "explanations-list", "moves-to-explain-list", "documents-list"):
        assert member.client.get(reverse(page)).status_code == 200
    assert officer.client.get(reverse("admin:compliance_explanationcase_change", args=[case.pk])).status_code == 200
    assert officer.client.get(reverse("admin:download_document", args=[document.pk])).status_code == 200
    assert rival.client.get(reverse("explanations-detail", args=[case.pk])).status_code == 404
    assert rival.client.get(reverse("download_document", args=[document.pk])).status_code == 404
    assert rival.api.get(reverse("api-moves-to-explain-list")).json()["results"] == []
    with on(9, 1):
        tick()
    assert (case_of().state, case_of().deadline) == ("requested", None)


@pytest.mark.parametrize(
    ("way", "page", "evidence"),
    [
        ("client", "explanations-detail", "opened"),
        ("api", "api-explanations-detail", "opened"),
        ("client", "download_document", "downloaded"),
        ("api", "api-documents-download", "downloaded"),
    ],
)
def test_a_users_first_opening_is_receipt(chamber, case, quick_pdfs, way, page, evidence):
    annex_rows(case.request)
    url = reverse(page, args=[case.pk if evidence == "opened" else case.request.pdf_id])
    reader = getattr(chamber.person("M001", "read"), way)
    for day in (2, 4):
        with on(7, day):
            assert reader.get(url).status_code == 200
    case.refresh_from_db()
    assert (case.received_on, case.deadline, case.evidence) == (date(2025, 7, 2), date(2025, 7, 9), evidence)
    assert history(case).filter(action="explanationcase.receive").count() == 1


def test_staff_record_another_proof_and_the_term_runs_from_its_day(chamber, case, officer):
    with on(7, 4):
        with refused("duty_required"):
            asking.record_receipt(chamber.staff("operations").actor, case, date(2025, 7, 2), "Guía")
        for day in (date(2025, 6, 30), date(2025, 7, 5)):
            with refused("impossible_date", "1.4.2.3"):
                asking.record_receipt(officer.actor, case, day, "Guía")
        with refused("proof_required"):
            asking.record_receipt(officer.actor, case, date(2025, 7, 2), " ")
        asking.record_receipt(officer.actor, case, date(2025, 7, 2), "Guía 123", pdf_upload())
        assert (case.deadline, case.days_left) == (date(2025, 7, 9), 3)
        with refused("wrong_state"):
            asking.record_receipt(officer.actor, case, date(2025, 7, 3), "Otra guía")


def test_a_request_unreceived_after_two_business_days_is_put_before_staff(case):
    with on(7, 3, hour=time(23, 59)):
        assert not list(to_attend({"compliance"}))
    with on(7, 4):
        tick()
        tick()
        (item,) = to_attend({"compliance"})
    assert case.number in item.title
    assert len(notices("explanation_unopened")) == 1


def test_a_request_whose_email_failed_is_put_before_staff_at_once(case):
    case.request.deliveries.update(state=Delivery.State.FAILED)
    with on(7, 1):
        assert [item.urgent for item in to_attend({"compliance"})] == [True]


@pytest.mark.parametrize(
    ("received", "deadline"),
    [
        # Holy Thursday and Good Friday are 2 and 3 April.
        ((3, 30, 2026), date(2026, 4, 8)),
        # Christmas, the exchange's closure on the 31st, and New Year's Day.
        ((12, 23, 2025), date(2026, 1, 2)),
        ((12, 26, 2025), date(2026, 1, 6)),
        # Received on a Saturday.
        ((7, 5, 2025), date(2025, 7, 11)),
    ],
)
def test_the_term_is_five_business_days(chamber, case, received, deadline):
    receive(chamber, case, *received)
    assert case.deadline == deadline
    assert [item.deadline for item in to_answer(chamber.person("M001", "represent").seat)] == [deadline]


def test_a_closure_added_mid_term_moves_the_deadline(chamber, case):
    receive(chamber, case, 7, 2)
    with on(7, 3):
        change_calendar(OPERATOR, None, date=date(2025, 7, 15), reason="Después del plazo")
        closure = change_calendar(OPERATOR, None, date=date(2025, 7, 7), reason="Día cívico")
    with on(7, 10):
        tick()
    assert (case_of().state, case_of().deadline) == ("received", date(2025, 7, 10))
    assert len(notices("explanation_deadline")) == 1

    with on(7, 10):
        undo_change(OPERATOR, closure)
    assert case_of().deadline == date(2025, 7, 10), "a deadline never moves into the past"


def test_reminders_come_once_a_day_in_the_last_days(chamber, case):
    receive(chamber, case, 7, 2)
    sent = []
    for day in range(3, 10):
        with on(7, day):
            tick()
            tick()
        sent.append(len(notices("explanation_reminder")))
    assert sent == [0, 0, 0, 0, 1, 2, 3]


def test_silence_is_reported_once_after_the_last_day_ends(chamber, case):
    receive(chamber, case, 7, 2)
    with on(7, 9, hour=time(23, 59, 59)):
        tick()
    assert case_of().state == "received"
    for day in (10, 10, 11):
        with on(7, day, hour=time(0, 0, 1)):
            tick()

    assert case_of().state == "unanswered"
    assert [(addresses(each), [row[2] for row in cells(each)]) for each in notices("explanation_referral")] == [
        (["bolsa@venue.example"], ["AT-BOLSA"]),
        (["otra@venue.example"], ["AT-OTRA"]),
        (["amv@authority.example"], ["AT-BOLSA", "AT-OTRA"]),
    ]
    assert len(notices("explanation_outcome", member="M001")) == 1


def test_a_letter_in_time_is_never_reported_for_silence(chamber, case):
    receive(chamber, case, 7, 2)
    answer(chamber, case, (7, 9, 2025, time(23, 59)))
    with on(8, 1):
        tick()
    assert (case_of().state, case_of().is_late, notices("explanation_referral")) == ("answered", False, [])


@pytest.mark.parametrize("job_ran", [True, False])
def test_a_late_letter_is_kept_and_marked_and_the_report_stands(chamber, case, job_ran):
    receive(chamber, case, 7, 2)
    with on(7, 10):
        if job_ran:
            tick()
        answer(chamber, case, (7, 10))
        tick()
    late = case_of()
    assert (late.state, late.is_late, late.letter.filename) == ("unanswered", True, "carta.pdf")
    assert len(notices("explanation_referral")) == 3
    assert [item.count for item in to_attend({"compliance"})] == [1]


def test_a_report_for_the_amv_waits_until_it_is_on_record(chamber, case):
    Authority.objects.all().delete()
    receive(chamber, case, 7, 2)
    with on(7, 10):
        tick()
        assert [item.count for item in owed_to_the_amv({"compliance"})] == [1]
        save_authority(OPERATOR, None, name="AMV", email="nuevo@amv.example", is_amv=True)
        tick()
        tick()
    assert [addresses(each) for each in notices("explanation_referral")][2:] == [["nuevo@amv.example"]]
