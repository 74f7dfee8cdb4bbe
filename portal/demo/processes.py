"""Keeps the demo's web server, worker and beat running together, and stops them together."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from portal.environment import PACKAGE_DIR

_CELERY = ["celery", "--quiet", "-A", "portal"]
# Advice for a server. The demo is often tried as root in a container, where it would bury the sign-ins.
_ROOT_WARNING = "ignore:You're running the worker with superuser privileges"
GRACE_SECONDS = 8


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def run(port: int, when_ready: Callable[[], None]) -> str | None:
    """Returns when told to stop or, with the reason, when one of the three has died."""
    commands = {
        "The web server": ["gunicorn", "-c", "python:portal.gunicorn", "--bind", f"127.0.0.1:{port}", "--workers", "1"],
        "The worker": [*_CELERY, "worker", "--concurrency", "2", "--without-gossip", "--without-mingle"],
        "Beat": [*_CELERY, "beat"],
    }
    stop = threading.Event()
    for signal_number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(signal_number, lambda *_frame: stop.set())
    environment = os.environ | {"PYTHONWARNINGS": _ROOT_WARNING}
    running = {
        name: subprocess.Popen(
            [sys.executable, "-m", *command], cwd=PACKAGE_DIR.parent, env=environment, process_group=0
        )
        for name, command in commands.items()
    }
    try:
        announced = False
        while not stop.wait(0.2):
            if dead := next((name for name, process in running.items() if process.poll() is not None), None):
                return f"{dead} stopped unexpectedly."
            if not announced and is_listening(port):
                announced = True
                when_ready()
        return None
    finally:
        _stop(list(running.values()))


def _stop(processes: list[subprocess.Popen[bytes]]) -> None:
    for process in processes:
        process.terminate()
    give_up = time.monotonic() + GRACE_SECONDS
    for process in processes:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(0, give_up - time.monotonic()))
        # Work cut short is not lost: its lease runs out and the next start takes it up.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
