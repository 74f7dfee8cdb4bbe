import gc
import os
import shutil

import pytest
from django.core.cache import cache
from django.core.management.commands import flush
from django.db import connection
from django.utils import translation

from tests.support.chamber import Chamber
from tests.support.database import Snapshot, drop_triggers

pytest_plugins = ["tests.support.browser", "tests.support.processes"]

_ONCE_BUILT = Snapshot()
_flush = flush.Command.handle


def _flush_past_the_triggers(self, **options):
    """Django empties the tables after a transactional test. The flush's post_migrate restores the triggers."""
    drop_triggers()
    return _flush(self, **options)


flush.Command.handle = _flush_past_the_triggers


def pytest_collection_modifyitems(config, items):
    """A test for another database, or for material that is absent, is not collected. A missing tool is a skip."""
    applies = {
        "postgres": connection.vendor == "postgresql",
        "shared": "CRCC_SHARED" in os.environ,
        "install": "CRCC_TEST_ALL" in os.environ,
        "fuzz": "CRCC_TEST_ALL" in os.environ,
        "exhaustive": "CRCC_TEST_ALL" in os.environ,
    }
    left_out = [item for item in items if not all(applies.get(mark.name, True) for mark in item.iter_markers())]
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if item not in left_out]
    for item in items:
        if "page" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)
        if item.get_closest_marker("redis") and not shutil.which("redis-server"):
            item.add_marker(pytest.mark.skip(reason="redis-server is not installed"))


def pytest_collection_finish():
    """Everything is imported by now, and need not be searched for garbage again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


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


@pytest.fixture(scope="session")
def django_db_modify_db_settings_xdist_suffix():
    """Each process already has a database of its own, under the name that its child processes open."""
