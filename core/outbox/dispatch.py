"""Turns queued notices into documents and emails. Any number of workers may run this at once."""

import io
import logging
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from datetime import datetime, timedelta
from typing import IO, Any

from django.db import models
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from core import clock
from core.actors import SYSTEM
from core.audit import log
from core.documents import store
from core.documents.models import Document
from core.features import collect
from core.outbox import pdf
from core.outbox.mailing import Courier, describe, is_final
from core.outbox.models import Attempted, Delivery, Notice
from core.tables import writer
from core.transactions import writing

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=5)
FIRST_RETRY = timedelta(seconds=30)
SLOWEST_RETRY = timedelta(minutes=30)


def due_notices() -> list[int]:
    now = clock.now()
    to_issue = Notice.objects.filter(next_attempt_at__lte=now).values_list("pk", flat=True)
    to_send = Delivery.objects.filter(next_attempt_at__lte=now, notice__state=Notice.State.ISSUED)
    return sorted({*to_issue, *to_send.values_list("notice_id", flat=True)})


def dispatch_due() -> None:
    dispatch_all(due_notices())


def dispatch_all(notice_ids: Iterable[int]) -> None:
    courier = Courier()
    for notice_id in notice_ids:
        dispatch(notice_id, courier)


def dispatch(notice_id: int, courier: Courier | None = None) -> None:
    notice = Notice.objects.filter(pk=notice_id).first()
    if notice is None or not _may_go(notice) or not issue(notice):
        return
    courier = courier or Courier()
    with translation.override(notice.language):
        for delivery in notice.deliveries.filter(next_attempt_at__isnull=False).order_by("pk"):
            if _claim(delivery):
                _deliver(courier, notice, delivery)


def _may_go(notice: Notice) -> bool:
    """A feature's `NOTICE_GUARDS` withhold what its addressee may no longer have. What was sent stays so."""
    try:
        if all(may_go(notice) for may_go in collect("notices", "NOTICE_GUARDS")):
            return True
    except Exception:  # In doubt it waits, and the other notices go on.
        logger.exception("Notice %s could not be checked", notice.pk)
        return False
    with writing():
        _row(notice).filter(state=Notice.State.QUEUED).update(state=Notice.State.WITHDRAWN, next_attempt_at=None)
        unsent = notice.deliveries.filter(next_attempt_at__isnull=False)
        if unsent.update(state=Delivery.State.WITHDRAWN, next_attempt_at=None):
            log.record(SYSTEM, "notice.withheld", _("Email withheld"), notice)
    return False


def issue(notice: Notice) -> bool:
    """Makes and files the notice's documents, if that is due. Says whether they now exist."""
    if notice.state == Notice.State.QUEUED and _claim(notice):
        try:
            with translation.override(notice.language):
                _issue(notice)
        except Exception as error:  # One notice that cannot be made must not hold up the others.
            logger.exception("Notice %s could not be issued", notice.pk)
            _postpone(notice, error.__cause__ or error)
            return False
    return notice.state == Notice.State.ISSUED


def _row(work: Attempted) -> models.QuerySet[Any]:
    return type(work)._default_manager.filter(pk=work.pk)


def _claim(work: Attempted) -> bool:
    """Takes a lease. If this worker dies, the lease runs out and the sweep hands the work on."""
    now = clock.now()
    due = _row(work).filter(next_attempt_at__lte=now)
    claimed = due.update(next_attempt_at=now + LEASE, attempts=models.F("attempts") + 1)
    work.refresh_from_db()
    return bool(claimed)


def _postpone(work: Attempted, error: BaseException, **changes: Any) -> None:
    retry_at: datetime = clock.now() + min(FIRST_RETRY * 2 ** min(work.attempts - 1, 10), SLOWEST_RETRY)
    pending = _row(work).filter(next_attempt_at__isnull=False)
    pending.update(**{"next_attempt_at": retry_at, "last_error": describe(error), **changes})


def _issue(notice: Notice) -> None:
    with ExitStack() as stack:
        annexes = [
            (annex["filename"], _write_annex(annex, stack.enter_context(tempfile.TemporaryFile())))
            for annex in notice.content["annexes"]
        ]
        letter = None
        if notice.number:
            issued_on = timezone.localdate(notice.created_at)
            letter = pdf.to_pdf(pdf.letter_html(notice.content, issued_on, notice.number, notice.verification_code))
        with writing():
            notice.refresh_from_db()
            if notice.state != Notice.State.QUEUED:
                return
            if letter:
                notice.pdf = _file(notice, io.BytesIO(letter), f"{notice.number}.pdf", "notice")
            for filename, content in annexes:
                _file(notice, content, filename, "annex")
            notice.state, notice.next_attempt_at, notice.last_error = Notice.State.ISSUED, None, ""
            notice.save()
            members = [notice.member] if notice.member else []
            log.record(SYSTEM, "notice.issued", _("Notice issued"), notice, members=members, segment=notice.segment)


def _write_annex(annex: dict[str, Any], file: IO[bytes]) -> IO[bytes]:
    source = next(source for source in collect("notices", "ANNEXES") if source.name == annex["source"])
    if annex["filename"].endswith(".pdf"):
        file.write(source.build(**annex["options"]))
        return file
    columns, rows = source.build(**annex["options"])
    if annex["filename"].endswith(".csv"):
        file.writelines(writer.excel_csv(columns, rows))
    else:
        writer.write_xlsx(file, columns, rows)
    return file


def _file(notice: Notice, content: IO[bytes], filename: str, purpose: str) -> Document:
    return store.file_document(
        SYSTEM,
        content,
        filename=filename,
        title=str(notice) if purpose == "notice" else f"{notice.number} · {filename}".lstrip(" ·"),
        about=notice,
        member=notice.member,
        segment=notice.segment,
        purpose=purpose,
    )


def _deliver(courier: Courier, notice: Notice, delivery: Delivery) -> None:
    try:
        courier.send(notice, delivery)
    except Exception as error:  # Whatever the mail server does, the delivery stays on record.
        logger.warning("Delivery %s failed: %s", delivery.pk, type(error).__name__)
        if not is_final(error):
            _postpone(delivery, error, state=Delivery.State.RETRYING)
            return
        outcome = {"state": Delivery.State.FAILED, "last_error": describe(error)}
        action, summary = "notice.refused", _("Email refused")
    else:
        outcome = {"state": Delivery.State.SENT, "last_error": "", "sent_at": clock.now()}
        action, summary = "notice.sent", _("Email sent")
    with writing():
        _row(delivery).update(next_attempt_at=None, **outcome)
        log.record(SYSTEM, action, summary, notice, note=delivery.address)
