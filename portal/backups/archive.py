"""The database and the documents in one tar file.

Documents are never changed or deleted, and each is stored before its row commits. So copying the database
first and the documents after gives a whole backup while the chamber keeps working.
"""

import os
import shutil
import sqlite3
import subprocess
import tarfile
import tempfile
from contextlib import closing
from pathlib import Path

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection
from django.utils.translation import gettext as _

from core.documents.models import Document
from core.errors import RuleError

DOCUMENTS = "documents/"


def _dump_name() -> str:
    return f"database.{connection.vendor}"


def back_up(target: Path) -> int:
    """Gives the number of documents. The file appears only once it is complete."""
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        dump, draft = Path(folder, _dump_name()), Path(folder, "backup.tar")
        _dump_database(dump)
        documents = list(Document.objects.values_list("path", "size"))
        with tarfile.open(draft, "w") as archive:
            archive.add(dump, dump.name)
            for path, _size in documents:
                entry = tarfile.TarInfo(DOCUMENTS + path)
                entry.size = default_storage.size(path)
                with default_storage.open(path) as content:
                    archive.addfile(entry, content)
        draft.chmod(0o600)
        draft.replace(target)
    return len(documents)


def restore(source: Path) -> None:
    if connection.introspection.table_names():
        raise RuleError("not_empty", _("Restore needs an empty database, on which `migrate` has not run."))
    with tarfile.open(source) as archive, tempfile.NamedTemporaryFile() as dump:
        if _dump_name() not in archive.getnames():
            raise RuleError("other_database", _("That backup is not of this kind of database."))
        for entry in archive:
            content, path = archive.extractfile(entry), entry.name.removeprefix(DOCUMENTS)
            if content and entry.name == _dump_name():
                shutil.copyfileobj(content, dump)
            elif content and not default_storage.exists(path):
                default_storage.save(path, File(content))
        dump.flush()
        _load_database(Path(dump.name))


def _dump_database(dump: Path) -> None:
    if connection.vendor == "postgresql":
        _postgres_tool("pg_dump", "--format=custom", f"--file={dump}")
        return
    connection.ensure_connection()
    with closing(sqlite3.connect(dump)) as copy:
        connection.connection.backup(copy)


def _load_database(dump: Path) -> None:
    if connection.vendor == "postgresql":
        _postgres_tool("pg_restore", "--no-owner", "--no-privileges", "--single-transaction", str(dump))
        return
    with closing(sqlite3.connect(dump)) as copy:
        copy.backup(connection.connection)


def _postgres_tool(tool: str, *arguments: str) -> None:
    database = connection.settings_dict
    given = {f"PG{key}": database[key] for key in ("HOST", "PORT", "USER", "PASSWORD")}
    given["PGSSLMODE"] = database["OPTIONS"].get("sslmode")
    environment = os.environ | {name: str(value) for name, value in given.items() if value}
    done = subprocess.run(
        [tool, f"--dbname={database['NAME']}", *arguments], env=environment, capture_output=True, text=True
    )
    if done.returncode:
        raise RuleError("tool_failed", f"{tool}: {done.stderr.strip()}")
