"""Whatever fails around a real worker, every notice that is due goes out, and under one Message-ID."""

import email
import shutil
from collections import Counter

import pytest
import redis
from aiosmtpd.controller import Controller
from django.conf import settings

from core import clock
from core.documents.models import Document
from core.outbox.letters import Addressee, Letter
from core.outbox.models import Delivery, Notice
from core.outbox.queue import queue_notice
from core.verification import find_faults
from tests.support.processes import free_port, wait_until

pytestmark = pytest.mark.slow


def queue(count, start=0, formal=False):
    """The test's own broker reaches no worker, so each of these is a wake-up call that got lost."""
    for number in range(start, start + count):
        to = Addressee("Miembro", [f"m{number}@member.example"])
        queue_notice(f"test:{number}", to, lambda: Letter("Asunto", ["Texto"]), formal=formal)


def all_sent():
    return not Delivery.objects.exclude(state="sent").exists()


def let_the_wait_run_out():
    for model in (Notice, Delivery):
        model.objects.exclude(next_attempt_at=None).update(next_attempt_at=clock.now())


def message_ids(stack):
    return Counter(
        email.message_from_bytes(path.read_bytes())["Message-ID"] for path in stack.mail_folder.glob("*.eml")
    )


def once_each():
    return Counter(Delivery.objects.values_list("message_id", flat=True))


def test_a_killed_worker_leaves_its_work_to_the_next(stack):
    queue(6, formal=True)
    worker = stack.worker()
    stack.beat()
    wait_until(lambda: Notice.objects.filter(state="queued", attempts=1, serial__gt=1).exists())
    stack.kill(worker)
    assert not all_sent()
    let_the_wait_run_out()
    assert stack.run("run-due").returncode == 0
    assert (set(message_ids(stack)), Document.objects.count(), find_faults()) == (set(once_each()), 6, [])
    assert message_ids(stack).total() <= 7


@pytest.mark.redis
def test_two_beats_and_two_workers_outlive_a_flushed_and_a_restarted_redis(stack):
    port = free_port()
    server = stack.redis(port)
    queue(20)
    for start in (stack.worker, stack.worker, stack.beat, stack.beat):
        start()
    wait_until(all_sent)
    redis.Redis("127.0.0.1", port).flushall()
    stack.kill(server)
    queue(20, start=20)
    stack.redis(port)
    wait_until(all_sent)
    assert (message_ids(stack), find_faults()) == (once_each(), [])


def test_a_stopped_mail_server_delays_mail_and_loses_none(stack):
    received, port = [], free_port()

    class Mailbox:
        async def handle_DATA(self, server, session, envelope):
            received.append(email.message_from_bytes(envelope.content)["Message-ID"])
            return "250 OK"

    stack.env["EMAIL_URL"] = f"smtp://127.0.0.1:{port}"
    queue(3)
    stack.run("run-due")
    assert set(Delivery.objects.values_list("state", flat=True)) == {"retrying"}
    server = Controller(Mailbox(), hostname="127.0.0.1", port=port)
    server.start()
    let_the_wait_run_out()
    stack.run("run-due")
    server.stop()
    assert (Counter(received), find_faults()) == (once_each(), [])


def test_unwritable_storage_delays_a_notice_and_files_nothing_by_halves(stack):
    folder = settings.DATA_DIR / "documents"
    shutil.rmtree(folder, ignore_errors=True)
    # A file where the folder should be stops even root.
    folder.touch()
    try:
        queue(1, formal=True)
        stack.run("run-due")
    finally:
        folder.unlink()
    assert (bool(Notice.objects.get().last_error), Document.objects.count(), message_ids(stack)) == (True, 0, {})
    let_the_wait_run_out()
    stack.run("run-due")
    assert (message_ids(stack), Document.objects.count(), find_faults()) == (once_each(), 1, [])
