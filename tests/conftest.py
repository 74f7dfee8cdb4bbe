import os
import shutil

import pytest
from django.core.cache import cache
from django.core.management.commands import flush
from django.db import connection
from django.utils import translation

from tests.support.chamber import Chamber
from tests.support.database import Snapshot, drop_triggers

pytest_plugins = ["tests.support.browser"]

_ONCE_BUILT = Snapshot()
_flush = flush.Command.handle


def _flush_past_the_triggers(self, **options):
    """Django empties the tables after a transactional test. The flush's post_migrate restores the triggers."""
    drop_triggers()
    return _flush(self, **options)


flush.Command.handle = _flush_past_the_triggers


def pytest_collection_modifyitems(config, items):
    """Tests for PostgreSQL alone are not collected on SQLite. A missing tool is a skip."""
    if connection.vendor != "postgresql":
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("postgres")])
        items[:] = [item for item in items if not item.get_closest_marker("postgres")]
    for item in items:
        if "page" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)
        if item.get_closest_marker("redis") and not shutil.which("redis-server"):
            item.add_marker(pytest.mark.skip(reason="redis-server is not installed"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _clean_slate():
    cache.clear()
    translation.activate("es")


@pytest.fixture
def chamber(db):
    """Five members, two venues and a few instruments, with the session of Friday 2025-06-27 open."""
    _ONCE_BUILT.restore_or(Chamber.build)
    return Chamber()
