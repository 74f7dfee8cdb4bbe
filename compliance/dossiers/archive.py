"""A ZIP that lists the SHA-256 of everything in it."""

import hashlib
import tempfile
import zipfile
from collections.abc import Iterable, Sequence
from typing import IO, Any

from django.core.files.storage import default_storage
from django.utils import timezone
from django.utils.translation import gettext as _

from core import clock
from core.documents.models import Document
from core.errors import RuleError
from core.tables import writer
from core.tables.columns import Column

MANIFEST = "MANIFEST.sha256"


class Archive:
    """Written piece by piece to a temporary file, so its size costs no memory."""

    def __init__(self) -> None:
        self.file: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
        self._zip = zipfile.ZipFile(self.file, "w", zipfile.ZIP_DEFLATED)
        self.hashes: dict[str, str] = {}

    def add(self, path: str, chunks: Iterable[bytes]) -> str:
        entry = zipfile.ZipInfo(path, timezone.localtime(clock.now()).timetuple()[:6])
        entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
        digest = hashlib.sha256()
        with self._zip.open(entry, "w") as target:
            for chunk in chunks:
                digest.update(chunk)
                target.write(chunk)
        self.hashes[path] = digest.hexdigest()
        return self.hashes[path]

    def add_table(self, path: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]]) -> None:
        self.add(path, writer.excel_csv(columns, rows))

    def add_document(self, folder: str, document: Document) -> None:
        try:
            with default_storage.open(document.path) as stored:
                # The id keeps apart two documents of the same name.
                found = self.add(f"{folder}/{document.pk}-{document.filename}", stored.chunks())
        except FileNotFoundError:
            found = ""
        if found != document.sha256:
            message = _("Document %(id)s is missing or does not match its SHA-256.") % {"id": document.pk}
            raise RuleError("document_damaged", message)

    def finish(self) -> str:
        """Adds the manifest, as `sha256sum --check` reads it, and gives the manifest's own hash."""
        lines = [f"{digest}  {path}\n".encode() for path, digest in sorted(self.hashes.items())]
        manifest_hash = self.add(MANIFEST, lines)
        self._zip.close()
        self.file.seek(0)
        return manifest_hash

    def discard(self) -> None:
        self._zip.close()
        self.file.close()
