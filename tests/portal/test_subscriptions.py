import io
from datetime import date

import pytest
from django.urls import reverse
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from accounts.people import posts
from accounts.users.grants import set_grants
from accounts.users.models import User
from core.actors import OPERATOR
from core.documents.models import Document
from core.outbox.dispatch import due_notices, issue
from core.outbox.models import Notice
from portal.day.services import close_day, open_day
from portal.subscriptions import services
from portal.subscriptions.models import Mailing, Subscription
from portal.subscriptions.reports import Report, offered_to
from portal.subscriptions.sending import send_due
from tests.support.chamber import refused, send_mail


@pytest.fixture
def reader(chamber):
    return chamber.person("M001", "read")


def subscribe(person, frequency="daily", file_format="csv", report="trade-sides", language="es"):
    return services.subscribe(person.actor, person.member, report, frequency, file_format, language)


def reports():
    """Does the worker's part, and leaves the day's other notices unmade."""
    send_due()
    Notice.objects.exclude(kind="scheduled_report").update(next_attempt_at=None)
    return [email for email in send_mail() if " · M001 · " in email.subject]


def text(email):
    content = email.attachments[0].content
    return content.decode() if isinstance(content, bytes) else content


def test_a_daily_report_goes_once_after_the_close_with_only_that_days_own_rows(chamber, reader):
    old = chamber.trade()
    chamber.next_day()
    subscribe(reader, language="en")
    mine, theirs = chamber.trade(), chamber.trade(buyer="M003")
    assert reports() == []
    chamber.close()

    (email,) = reports()
    assert (email.to, email.subject) == ([reader.user.email], "Trades · M001 · 01/07/2025")
    assert [trade.reference in text(email) for trade in (old, mine, theirs)] == [False, True, False]
    assert "Quantity" in text(email)
    assert email.alternatives[0].mimetype == "text/html"
    assert reports() == []
    assert not reader.seat.filed(Document.objects.filter(filename__startswith="trade-sides")).exists()
    assert not reader.seat.filed(Notice.objects.filter(kind="scheduled_report")).exists()


def test_missed_periods_are_caught_up_and_weeks_and_months_wait_for_their_last_session(chamber, reader):
    daily, weekly, monthly = (subscribe(reader, frequency) for frequency in ("daily", "weekly", "monthly"))
    for _day in range(3):
        chamber.next_day()

    def periods(subscription):
        return [str(mailing) for mailing in subscription.mailings.order_by("pk")]

    assert len(reports()) == 5
    assert periods(daily) == ["27/06/2025", "01/07/2025", "02/07/2025"]
    assert periods(weekly) == ["23/06/2025 – 29/06/2025"]
    assert periods(monthly) == ["01/06/2025 – 30/06/2025"]


def test_it_waits_for_every_segment_that_the_person_reads(chamber, reader):
    narrow = chamber.person("M001", "read", segments=["derivatives"])
    chamber.trade(instrument="ECO")
    subscribe(reader), subscribe(narrow)
    close_day(OPERATOR, ["derivatives"])
    (email,) = reports()
    assert (email.to, "ECO" in text(email)) == ([narrow.user.email], False)

    chamber.set_price("ECO", 4000)
    close_day(OPERATOR)
    (email,) = reports()
    assert (email.to, "ECO" in text(email)) == ([reader.user.email], True)


def test_a_segment_that_is_no_longer_opened_holds_reports_back_for_a_week_at_most(chamber, reader):
    chamber.close()
    subscribe(reader)
    for day, mailed in ((1, 0), (2, 0), (3, 0), (4, 0), (7, 5)):
        open_day(OPERATOR, date(2025, 7, day), ["derivatives"])
        close_day(OPERATOR)
        send_due()
        assert Mailing.objects.count() == mailed


LOSSES = {
    "user": lambda person: User.objects.filter(pk=person.user.pk).update(is_active=False),
    "post": lambda person: posts.deactivate(OPERATOR, person.user.memberships.get()),
    "roles": lambda person: set_grants(OPERATOR, person.user, person.member, []),
}


@pytest.mark.parametrize("loss", LOSSES)
def test_whoever_has_lost_access_gets_nothing(chamber, reader, loss):
    subscribe(reader)
    chamber.close()
    LOSSES[loss](reader)
    assert reports() == []
    assert Mailing.objects.get().notice is None


@pytest.mark.parametrize("is_made", [False, True])
@pytest.mark.parametrize("grants", [[], [("read", "fx")]])
def test_access_lost_after_the_mail_was_queued_stops_it_for_good(chamber, reader, grants, is_made):
    subscribe(reader)
    chamber.close()
    send_due()
    notice = Mailing.objects.get().notice
    assert not is_made or issue(notice)
    set_grants(OPERATOR, reader.user, reader.member, grants)

    assert reports() == []
    assert notice.pk not in due_notices()


def test_a_long_pdf_comes_with_the_whole_list_as_xlsx(chamber, reader):
    chamber.send(*(chamber.ticket(buyer_account="T0101", seller_account="P0101") for _ in range(61)))
    subscribe(reader, file_format="pdf")
    chamber.close()

    pdf, xlsx = reports()[0].attachments
    assert (pdf.filename, xlsx.filename) == ("trade-sides_M001_2025-06-27.pdf", "trade-sides_M001_2025-06-27.xlsx")
    assert "".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf.content)).pages).count("T0101") == 60
    assert len(CalamineWorkbook.from_filelike(io.BytesIO(xlsx.content)).get_sheet_by_index(0).to_python()) == 62


def test_every_report_can_be_made(chamber, reader):
    chamber.trade()
    chamber.close()
    found = {
        name: len(list(Report(resource, reader.seat, chamber.day, chamber.day).rows()))
        for name, resource in offered_to(reader.seat).items()
    }
    assert [found[name] for name in ("closing-positions", "trade-sides", "moves")] == [1, 1, 1]


def test_a_subscription_is_its_owners_alone(chamber, reader):
    subscription, colleague = subscribe(reader), chamber.person("M001")
    assert colleague.client.get(reverse("subscriptions-detail", args=[subscription.pk])).status_code == 404
    with refused("not_your_subscription"):
        services.cancel(colleague.actor, subscription)
    with refused("already_subscribed"):
        subscribe(reader)
    with refused("report_not_offered"):
        subscribe(reader, report="documents")
    with refused("report_not_offered"):
        services.subscribe(reader.actor, chamber.member("M002"), "moves", "daily", "csv")
    with refused("invalid"):
        subscribe(reader, frequency="hourly")


def test_subscribing_downloading_and_cancelling_in_the_portal(chamber, reader):
    terms = {"report": "trade-sides", "frequency": "daily", "file_format": "xlsx", "language": "es"}
    page = reader.client.post(reverse("subscriptions-new"), terms).url
    reader.client.post(page, {"action": "change", "file_format": "csv", "language": "en"})
    trade = chamber.trade()
    chamber.next_day()
    assert "Quantity" in text(reports()[0])

    assert "27/06/2025" in reader.client.get(page).text
    again = reader.client.post(page, {"action": "download", "period": "2025-06-27", "file_format": "csv"})
    assert trade.reference.encode() in again.getvalue()
    staff_page = reverse("admin:portal_subscription_change", args=[Subscription.objects.get().pk])
    assert chamber.staff("auditor").client.get(staff_page).status_code == 200
    reader.client.post(page, {"action": "cancel"})
    chamber.close()
    assert reports() == []


def test_subscribing_by_api(reader):
    answer = reader.api.post("/api/v1/subscriptions/", {"report": "moves", "frequency": "weekly"}, format="json")
    assert answer.status_code == 201
    record = f"/api/v1/subscriptions/{answer.json()['id']}/"
    assert reader.api.get(record).json()["file_format"] == "xlsx"
    assert reader.api.post(f"{record}download/", {"period": "never"}, format="json").status_code == 400
    assert [reader.api.post(f"{record}cancel/").status_code for _ in range(2)] == [200, 409]
