import uuid

import pytest
from django.db import connection

from core.actors import OPERATOR
from core.documents.store import file_upload
from tests.support.chamber import pdf_upload, run

pytestmark = pytest.mark.slow


@pytest.fixture
def elsewhere(stack, tmp_path):
    """The variables of a second, empty installation."""
    env = {"CRCC_DATA_DIR": str(tmp_path / "elsewhere")}
    if connection.vendor != "postgresql":
        yield env
        return
    name = f"crcc_restore_{uuid.uuid4().hex[:8]}"
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name}")
        yield env | {"DATABASE_URL": stack.env["DATABASE_URL"].replace(connection.settings_dict["NAME"], name)}
        cursor.execute(f"DROP DATABASE {name} WITH (FORCE)")


def test_a_backup_restores_database_and_documents_together(stack, chamber, elsewhere, tmp_path):
    chamber.move(chamber.trade(), "T0101", 4)
    chamber.next_day()
    document, backup = file_upload(OPERATOR, pdf_upload()), tmp_path / "backup.tar"
    assert stack.run("backup", backup).returncode == 0

    restored = stack.run("restore", backup, **elsewhere)

    assert restored.returncode == 0, restored.stderr
    assert stack.run("export", "positions", **elsewhere).stdout.split() == run("export", "positions").split()
    copy = tmp_path / "elsewhere" / "documents" / document.path
    assert copy.read_bytes() == pdf_upload().read()
    assert stack.run("restore", backup, **elsewhere).returncode == 1
    copy.unlink()
    assert stack.run("verify", **elsewhere).returncode == 1
