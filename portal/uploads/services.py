"""What people do with an upload. `runner` does the reading and the loading."""

from dataclasses import asdict, replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from accounts.users.models import User
from core import cases, work
from core.actors import Actor, Channel
from core.documents.store import file_document, put_away
from core.errors import RuleError
from core.loading import Load
from core.tables import limits
from core.transactions import writing
from portal.uploads.access import require_handler, require_uploader
from portal.uploads.models import DecimalMark, Upload
from portal.uploads.runner import work_on

EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
# A few hundred rows: done before a worker would have woken.
LARGEST_DONE_AT_ONCE = 24 * 1024


def send_file(actor: Actor, load: Load, file: Any, decimal_mark: str = "") -> Upload:
    """Keeps the file and has it checked. Nothing is loaded until `confirm`."""
    require_uploader(actor, load)
    _check_mark(decimal_mark)
    if file.size > limits.FILE_BYTES:
        message = _("The file is larger than %(most)s MB. Split it into smaller files.")
        raise RuleError("file_too_large", message % {"most": limits.FILE_BYTES // limits.MEGABYTE}, field="file")
    name = _safe_name(file.name)
    stored = put_away(file, name)
    with writing():
        upload = Upload.objects.create(
            kind=load.kind,
            member=find_member(actor.member_code) if actor.member_code else None,
            user=User.objects.get(pk=actor.user_id or 0),
            decimal_mark=decimal_mark,
            **_asked_by(actor),
        )
        # Not among the member's documents, which users of any segment can open. The upload's page gives it out.
        upload.document = file_document(actor, stored, filename=name, title=name, about=upload, purpose="upload")
        upload.save(update_fields=["document"])
        cases.record_opening(actor, upload, _("File received"))
    return _start(actor, upload)


def recheck(actor: Actor, upload: Upload, decimal_mark: str = "") -> Upload:
    """With the decimal mark that was asked for, or once what stood in the way has been mended."""
    with writing():
        require_handler(actor, upload)
        _check_mark(decimal_mark)
        cases.require_step(upload, "recheck")
        blank: dict[str, Any] = {"rows": None, "counts": None, "understood": [], "first_rows": [], "problems": []}
        mark = decimal_mark or upload.decimal_mark
        cases.advance(actor, upload, "recheck", decimal_mark=mark, **blank, **_asked_by(actor))
    return _start(actor, upload)


def confirm(actor: Actor, upload: Upload) -> Upload:
    with writing():
        require_handler(actor, upload)
        cases.advance(actor, upload, "confirm", **_asked_by(actor))
    return _start(actor, upload)


def discard(actor: Actor, upload: Upload) -> Upload:
    with writing():
        require_handler(actor, upload)
        cases.advance(actor, upload, "discard")
    return upload


def _check_mark(decimal_mark: str) -> None:
    if decimal_mark not in ("", *DecimalMark.values):
        raise RuleError("bad_decimal_mark", _("The decimal mark is a comma or a point."), field="decimal_mark")


def _safe_name(name: str) -> str:
    path = PurePosixPath(name or "file")
    suffix = path.suffix.lower()
    return path.stem[:150] + suffix if suffix in EXTENSIONS else f"{path.name[:150]}.txt"


def _asked_by(actor: Actor) -> dict[str, Any]:
    return {
        "requester": asdict(replace(actor, channel=Channel.FILE)),
        "language": (get_language() or settings.LANGUAGE_CODE)[:2],
        "claimed_at": None,
        "attempts": 0,
    }


def _start(actor: Actor, upload: Upload) -> Upload:
    if upload.file.size > LARGEST_DONE_AT_ONCE:
        work.after_commit("portal.tasks.run_upload", upload.pk)
    elif actor.channel == Channel.API:
        # An Idempotency-Key keeps `writing()` open around the request, and a load must take its own locks.
        transaction.on_commit(partial(work_on, upload.pk))
    else:
        work_on(upload.pk)
    upload.refresh_from_db()
    return upload
