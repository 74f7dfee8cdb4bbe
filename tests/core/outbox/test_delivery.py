"""Against a real SMTP server on loopback."""

import smtplib
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from django.urls import reverse

from core import clock
from core.actors import OPERATOR
from core.outbox import dispatch, mailing, pdf
from core.outbox.dispatch import dispatch_due
from core.outbox.inbox import undelivered
from core.outbox.letters import Addressee, Letter
from core.outbox.models import Delivery, Notice
from core.outbox.progress import progress_of
from core.outbox.queue import queue_notice, resend
from core.transactions import rehearsal
from tests.support.chamber import refused
from tests.support.processes import free_port

pytestmark = pytest.mark.django_db
START = clock.now()


class Server:
    def __init__(self):
        self.port, self.controller = free_port(), None
        self.received, self.offered = [], []
        self.answer_to, self.answer_to_data = {}, "250 OK"

    def start(self):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, server_hostname="localhost")
        self.controller.start()

    def stop(self):
        if self.controller:
            self.controller.stop()
            self.controller = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.answer_to:
            envelope.rcpt_tos.append(address)
        return self.answer_to.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        message = message_from_bytes(envelope.content, policy=policy.default)
        self.offered.append(message)
        if self.answer_to_data.startswith("250"):
            self.received.append((envelope.rcpt_tos, message))
        return self.answer_to_data


@pytest.fixture
def server(settings, monkeypatch):
    server = Server()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    monkeypatch.setattr(pdf, "to_pdf", lambda html: b"%PDF-1.4 " + html.encode())
    server.start()
    yield server
    server.stop()


def queue(key="test:1", emails=("a@firm.example",), subject="Asunto", name="Firma", **options):
    return queue_notice(key, Addressee(name, emails), lambda: Letter(subject, [subject], link="/x/"), **options)


def work_after(seconds):
    with clock.stopped(START + timedelta(days=1, seconds=seconds)):
        dispatch_due()


def states():
    return list(Delivery.objects.order_by("pk").values_list("state", flat=True))


def test_each_address_gets_one_email_with_text_html_and_the_pdf(server):
    notice = queue(emails=["a@firm.example", "A@firm.example", "b@firm.example", ""])
    assert queue() == notice
    dispatch_due()
    dispatch_due()
    assert [to for to, _message in server.received] == [["a@firm.example"], ["b@firm.example"]]
    parts = [part.get_content_type() for part in server.received[0][1].walk() if not part.is_multipart()]
    assert parts == ["text/plain", "text/html", "application/pdf"]


def test_numbers_are_consecutive_whatever_is_rolled_back_or_informal(server):
    first = queue("test:1")
    with rehearsal():
        queue("test:2")
    assert queue("test:3", formal=False).number == ""
    assert queue("test:4").serial == first.serial + 1


def test_a_server_that_is_down_loses_nothing_and_is_tried_ever_less_often(server, monkeypatch):
    server.stop()
    first, _second = queue("test:1"), queue("test:2")
    connections, connect = [], smtplib.SMTP.connect
    monkeypatch.setattr(smtplib.SMTP, "connect", lambda *call: connections.append(1) or connect(*call))
    attempts = []
    for seconds in (0, 29, 30, 89, 90, 209, 210):
        work_after(seconds)
        attempts.append(first.deliveries.get().attempts)
    assert attempts == [1, 1, 2, 2, 3, 3, 4]
    assert len(connections) == 4, "one connection a round, however many emails wait"
    assert set(Notice.objects.values_list("state", flat=True)) == {"issued"}
    assert "ConnectionRefused" in first.deliveries.get().last_error
    assert [item.count for item in undelivered({"operations"})] == [2]

    server.start()
    work_after(450)
    assert (states(), len(server.received)) == (["sent", "sent"], 2)


def test_a_refused_address_blocks_no_other_and_is_not_retried(server):
    server.answer_to["a@firm.example"] = "550 5.1.1 No such user"
    notice = queue(emails=["a@firm.example", "b@firm.example", "not an address"])
    queue("test:2", ["c@firm.example"])
    work_after(0)
    work_after(86_400)
    assert states() == ["failed", "sent", "failed", "sent"]
    failed = Delivery.objects.get(address="a@firm.example")
    assert (failed.attempts, failed.last_error) == (1, "550 5.1.1 No such user")
    assert progress_of([Notice.objects.get(pk=notice.pk)]) == "failed"


@pytest.mark.parametrize("stage", ["recipient", "data"])
def test_a_4xx_is_retried_with_the_same_message_id(server, stage):
    if stage == "data":
        server.answer_to_data = "451 Try later"
    else:
        server.answer_to["a@firm.example"] = "450 Greylisted"
    notice = queue()
    work_after(0)
    assert states() == ["retrying"]
    server.answer_to, server.answer_to_data = {}, "250 OK"
    work_after(30)
    assert (states(), len(server.received)) == (["sent"], 1)
    assert {message["Message-ID"] for message in server.offered} == {notice.deliveries.get().message_id}


def test_a_message_refused_for_good_fails(server):
    server.answer_to_data = "554 Rejected"
    queue()
    dispatch_due()
    assert states() == ["failed"]


def test_hostile_text_stays_text(server):
    hostile = "Año\r\nBcc: other@firm.example\r\n\r\n<script>x</script>\0\u202e =?utf-8?b?WFla?= \ud800" + "w" * 1200
    queue(subject=hostile, name=hostile, formal=False)
    dispatch_due()
    ((to, message),) = server.received
    assert (to, message["Bcc"]) == (["a@firm.example"], None)
    assert message["Subject"].strip().startswith("Año Bcc: other@firm.example <script>x</script> = ?utf-8?b?WFla?=")
    assert "<script>" not in message.get_body(["html"]).get_content()
    assert "<script>x</script> " in message.get_body(["plain"]).get_content()


def test_what_is_too_large_to_attach_is_named_instead(server, monkeypatch):
    monkeypatch.setattr(mailing, "LARGEST_ATTACHMENTS", 10)
    notice = queue()
    dispatch_due()
    ((_to, message),) = server.received
    assert message.get_content_type() == "multipart/alternative"
    assert f"{notice.number}.pdf" in message.get_body(["plain"]).get_content()


def test_a_notice_that_cannot_be_made_waits_without_holding_up_the_next(server, monkeypatch):
    make = pdf.to_pdf
    monkeypatch.setattr(pdf, "to_pdf", lambda html: 1 / 0 if "Roto" in html else make(html))
    queue("test:1", subject="Roto")
    queue("test:2")
    work_after(0)
    assert states() == ["queued", "sent"]
    assert [item.count for item in undelivered({"compliance"})] == [1]
    monkeypatch.setattr(pdf, "to_pdf", make)
    work_after(30)
    assert states() == ["sent", "sent"]


def test_work_that_a_dead_worker_took_is_handed_on_when_its_lease_ends(server):
    with clock.stopped(START + timedelta(days=1)):
        assert dispatch._claim(queue())
    work_after(299)
    assert states() == ["queued"]
    work_after(300)
    assert states() == ["sent"]


def test_a_guard_withholds_a_notice(server, monkeypatch):
    monkeypatch.setattr(dispatch, "collect", lambda _module, _name: [lambda notice: notice.key != "test:1"])
    withheld, _other = queue("test:1"), queue("test:2")
    dispatch_due()
    assert (states(), dispatch.due_notices()) == (["withdrawn", "sent"], [])
    with refused("notice_withheld"):
        resend(OPERATOR, withheld)


def test_staff_replace_one_refused_address_and_the_other_stays_in_view(server, chamber):
    server.answer_to = {"a@firm.example": "550 No", "b@firm.example": "550 No"}
    notice = queue(emails=list(server.answer_to))
    dispatch_due()
    with refused("duty_required"):
        resend(chamber.staff("auditor").actor, notice)
    staff = chamber.staff()
    url = reverse("admin:core_delivery_change", args=[Delivery.objects.get(address="a@firm.example").pk])
    staff.client.post(url, {"action": "resend", "address": "new@firm.example"})
    dispatch_due()
    assert states() == ["replaced", "failed", "sent"]
    assert "is-failed" in staff.client.get(reverse("admin:core_notice_changelist")).text
    assert "550 No" in staff.client.get(reverse("admin:core_notice_change", args=[notice.pk])).text
    resend(staff.actor, notice)
    assert sorted(notice.deliveries.filter(state="queued").values_list("address", flat=True)) == [
        "b@firm.example",
        "new@firm.example",
    ]
