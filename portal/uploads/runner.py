"""Checks and loads an upload, in a worker or, for a small file, in the request. Any number may run at once."""

import logging
from dataclasses import asdict
from datetime import timedelta
from functools import partial
from typing import Any

from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import translation

from core import cases, clock
from core.actors import SYSTEM, Actor
from core.errors import Problem, RowsRefused, RuleError
from core.loading import run_load
from core.tables import limits
from core.tables.reader import Table, read_table
from core.transactions import writing
from core.web.shown import readable
from portal.uploads import progress
from portal.uploads.access import require_uploader
from portal.uploads.models import Upload

logger = logging.getLogger(__name__)

ROWS_SHOWN = 10
# A dry run costs as much as the load and keeps other writers waiting, so a longer file is only read through.
MOST_ROWS_TRIED = 5000
# Unpacking a workbook is the longest that a live worker stays silent.
SILENCE = timedelta(seconds=limits.WORKBOOK_SECONDS + 30)
# A file that kills its worker must not kill every worker in turn.
MOST_ATTEMPTS = 3
DAYS_TO_CONFIRM = 7


def sweep() -> None:
    """Takes up what the broker dropped or a dead worker left, and discards what nobody confirmed."""
    for upload_id in list(Upload.objects.filter(state__in=Upload.WORKING).order_by("pk").values_list("pk", flat=True)):
        work_on(upload_id)
    stale = Upload.objects.filter(claimed_at__lt=clock.now() - timedelta(days=DAYS_TO_CONFIRM))
    for upload in list(stale.filter(state__in=Upload.WAITING)):
        with writing():
            if stale.filter(pk=upload.pk, state__in=Upload.WAITING).exists():
                cases.advance(SYSTEM, upload, "discard")


def work_on(upload_id: int) -> None:
    upload = _claim(upload_id)
    if upload is None:
        return
    if upload.attempts > MOST_ATTEMPTS:
        _conclude(upload, "fail")
        return
    with translation.override(upload.language):
        try:
            if upload.state == Upload.State.CHECKING:
                _check(upload)
            else:
                _load(upload)
        except RuleError as error:
            problems = error.problems if isinstance(error, RowsRefused) else [Problem.from_error(error, None)]
            asks = upload.state == Upload.State.CHECKING and problems[0].code == "ambiguous_number"
            step = "ask" if asks and not upload.decimal_mark else "refuse"
            _conclude(upload, step, counts=None, problems=[asdict(problem) for problem in problems])
        except Exception:  # Whatever it was, nothing was stored, and the person must not be left waiting.
            logger.exception("Upload %s failed", upload_id)
            _conclude(upload, "fail")


def _is_free(upload: Upload) -> bool:
    if upload.claimed_at is None:
        return True
    latest = progress.progress_of(upload.pk)
    return max(upload.claimed_at, latest.at if latest else upload.claimed_at) < clock.now() - SILENCE


def _claim(upload_id: int) -> Upload | None:
    working = Upload.objects.filter(pk=upload_id, state__in=Upload.WORKING)
    # Looks before it locks: on SQLite a transaction would wait here for the whole of a running load.
    if not any(map(_is_free, working)):
        return None
    with transaction.atomic():
        upload = working.select_for_update(skip_locked=True).first()
        if upload is None or not _is_free(upload):
            return None
        upload.claimed_at, upload.attempts = clock.now(), upload.attempts + 1
        upload.save(update_fields=["claimed_at", "attempts"])
    progress.report(upload.pk, 0, 0)
    return upload


def _still_mine(upload: Upload) -> Any:
    return Upload.objects.filter(pk=upload.pk, state__in=Upload.WORKING, claimed_at=upload.claimed_at)


def _conclude(upload: Upload, step: str, **findings: Any) -> None:
    """Unless another worker has taken the upload over."""
    read = {"rows": upload.rows, "understood": upload.understood, "first_rows": upload.first_rows}
    with writing():
        if _still_mine(upload).exists():
            cases.advance(SYSTEM, upload, step, **read, **findings)


def _check(upload: Upload) -> None:
    actor, load = Actor(**upload.requester), upload.load
    require_uploader(actor, load)
    with default_storage.open(upload.file.path) as file:
        report = partial(progress.report, upload.pk)
        table = read_table(file, load.columns, number_style=upload.decimal_mark or None, progress=report)
        upload.understood = table.understood
        total = _read_through(upload, table)
        counts = None
        if total <= MOST_ROWS_TRIED:
            # It meets the unreadable rows again, and adds what the rules refuse in the others.
            rows = progress.reporting(upload.pk, table.rows(), total)
            counts = dict(run_load(actor, load, rows, dry_run=True).counts)
    _conclude(upload, "pass", counts=counts)


def _read_through(upload: Upload, table: Table) -> int:
    columns = [column for column in upload.load.columns if column.name in table.present]
    total, upload.first_rows = 0, []
    try:
        for total, (number, record) in enumerate(table.rows(), 1):
            if total <= ROWS_SHOWN:
                cells = {column.name: readable(column, record[column.name]) for column in columns}
                upload.first_rows.append({"row": number, "cells": cells})
    except RowsRefused:
        if not 0 < total <= MOST_ROWS_TRIED:
            raise
        return total
    if not total:
        raise RuleError("no_rows", translation.gettext("The file has a header and no rows. Fill it in first."))
    upload.rows = total
    return total


def _load(upload: Upload) -> None:
    """The rows and the upload's new state commit together, which is what makes it happen exactly once.

    This holds the upload's own row and not `writing()`, so that members keep working during a load of trades.
    """
    actor, load = Actor(**upload.requester), upload.load
    with default_storage.open(upload.file.path) as file:
        table = read_table(file, load.columns, number_style=upload.decimal_mark or None)
        with transaction.atomic():
            if _still_mine(upload).select_for_update().first() is None:
                return
            require_uploader(actor, load)
            result = run_load(actor, load, progress.reporting(upload.pk, table.rows(), upload.rows or 0))
            cases.advance(actor, upload, "finish", counts=dict(result.counts))
