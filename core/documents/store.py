"""Filing documents privately, and handing them out with a trace."""

import hashlib
import mimetypes
import re
import uuid
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import models
from django.http import FileResponse
from django.utils.translation import gettext_lazy as _
from PIL import Image

from core import subjects
from core.actors import Actor
from core.audit import log
from core.documents.models import Document
from core.errors import RuleError
from core.features import collect
from core.transactions import writing

LARGEST_UPLOAD = 25 * 1024 * 1024
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Stored(NamedTuple):
    path: str
    sha256: str
    size: int


def put_away(content: IO[bytes], filename: str) -> Stored:
    """Stores the bytes alone. Called before `writing()`, it keeps a large file from holding up other writers."""
    digest, size = _digest(content)
    return Stored(_save(content, f"{digest[:2]}/{uuid.uuid4().hex}{PurePosixPath(filename).suffix}"), digest, size)


def judge_upload(file: Any) -> str:
    """The extension that the file's content deserves, whatever its name says."""
    if file.size > LARGEST_UPLOAD:
        raise RuleError("file_too_large", _("The file is larger than 25 MB. Send a smaller one."))
    file.seek(0)
    start = file.read(8)
    file.seek(max(0, file.size - 2048))
    if start.startswith(b"%PDF-") and b"%%EOF" in file.read():
        return ".pdf"
    file.seek(0)
    try:
        with Image.open(file, formats=["PNG", "JPEG"]) as image:
            image.verify()
            return ".png" if image.format == "PNG" else ".jpg"
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        message = _("The file is not a complete PDF, PNG or JPEG. Save it in one of those formats.")
        raise RuleError("file_not_supported", message) from None


def file_upload(actor: Actor, upload: Any, *, title: str = "", **filing: Any) -> Document:
    """Files what a person sent. `filing` is as in `file_document`."""
    filename = PurePosixPath(upload.name or "document").stem[:150] + judge_upload(upload)
    return file_document(actor, upload, filename=filename, title=title or filename, **filing)


def file_document(
    actor: Actor,
    content: IO[bytes] | Stored,
    *,
    filename: str,
    title: str,
    about: models.Model | None = None,
    member: str = "",
    segment: str = "",
    purpose: str = "",
    supersedes: Document | None = None,
) -> Document:
    stored = content if isinstance(content, Stored) else put_away(content, filename)
    extension = PurePosixPath(filename).suffix
    with writing():
        if supersedes and Document.objects.filter(supersedes=supersedes).exists():
            raise RuleError("already_superseded", _("A newer document has already superseded that one."))
        document = Document.objects.create(
            **subjects.about(about),
            member=member,
            segment=segment,
            title=title[:300],
            purpose=purpose,
            filename=re.sub(r"[^\w .()-]", "_", filename),
            content_type=_XLSX if extension == ".xlsx" else mimetypes.guess_type(filename)[0] or "text/plain",
            **stored._asdict(),
            supersedes=supersedes,
        )
        _record(actor, "document.filed", _("Document filed"), document)
    return document


def documents_of(subject: models.Model) -> models.QuerySet[Document]:
    return Document.objects.filter(**subjects.about(subject)).select_related("superseded_by").order_by("pk")


def read(document: Document) -> bytes:
    with default_storage.open(document.path) as file:
        return bytes(file.read())


def is_intact(document: Document) -> bool:
    try:
        with default_storage.open(document.path) as file:
            return _digest(file)[0] == document.sha256
    except OSError:
        return False


def hand_out(actor: Actor, document: Document) -> FileResponse:
    """The caller has checked access. Opening a document can be evidence that it was received."""
    file = default_storage.open(document.path)
    with writing():
        _record(actor, "document.downloaded", _("Document downloaded"), document)
        for observe in collect("routine", "ON_DOCUMENT_OPENED"):
            observe(actor, document)
    response = FileResponse(file, as_attachment=True, filename=document.filename, content_type=document.content_type)
    response["Cache-Control"] = "private, no-store"
    return response


def _record(actor: Actor, action: str, summary: Any, document: Document) -> None:
    members = [document.member] if document.member else []
    detail = {"sha256": document.sha256}
    log.record(actor, action, summary, document, members=members, segment=document.segment, detail=detail)


def _save(content: IO[bytes], path: str) -> str:
    content.seek(0)
    try:
        return default_storage.save(path, File(content))
    except Exception as error:  # Each storage backend has errors of its own.
        message = _("The document could not be stored, and nothing was saved. Try again shortly.")
        raise RuleError("storage_unavailable", message) from error


def _digest(content: IO[bytes]) -> tuple[str, int]:
    digest, size = hashlib.sha256(), 0
    content.seek(0)
    while chunk := content.read(1 << 20):
        digest.update(chunk)
        size += len(chunk)
    return digest.hexdigest(), size
