"""A throwaway installation: its own data folder and, on PostgreSQL, its own database."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg


class Site:
    def __init__(self, folder: Path, database: str) -> None:
        self.folder, self.database = folder, database
        inherited = {name: value for name, value in os.environ.items() if not name.endswith("_URL")}
        self.env = inherited | {
            "CRCC_DATA_DIR": str(folder),
            "CRCC_SITE_URL": "http://127.0.0.1",
            "CRCC_ALLOWED_HOSTS": "testserver",
            "DJANGO_SETTINGS_MODULE": "portal.settings",
        }

    def timed(self, *arguments: object) -> tuple[float, int]:
        """Seconds and peak megabytes of a whole `manage.py` process."""
        started = time.perf_counter()
        command = [sys.executable, "manage.py", *map(str, arguments)]
        process = subprocess.Popen(command, env=self.env, stdout=subprocess.DEVNULL)
        _pid, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{command} failed")
        return time.perf_counter() - started, usage.ru_maxrss // 1024

    manage = timed

    def step_command(self, name: str, *arguments: object) -> list[str]:
        return [sys.executable, "-m", "benchmark.step", name, *map(str, arguments)]

    def step(self, name: str, *arguments: object) -> Any:
        """Runs `benchmark.<name>.run` in a process of its own, and gives what it returned."""
        command = self.step_command(name, *arguments)
        return json.loads(subprocess.run(command, env=self.env, stdout=subprocess.PIPE, check=True).stdout)


@contextmanager
def scratch_site(server: str | None, copy_of: Site | None = None) -> Iterator[Site]:
    with tempfile.TemporaryDirectory(prefix="crcc-bench-") as folder:
        site = Site(Path(folder), f"crcc_bench_{uuid.uuid4().hex[:8]}")
        if copy_of:
            shutil.copytree(copy_of.folder, folder, dirs_exist_ok=True)
        if server is None:
            yield site
            return
        site.env["DATABASE_URL"] = f"{server.rpartition('/')[0]}/{site.database}"
        with psycopg.connect(server, autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {site.database}" + (f" TEMPLATE {copy_of.database}" if copy_of else ""))
            try:
                yield site
            finally:
                admin.execute(f"DROP DATABASE {site.database} WITH (FORCE)")
