"""The `crcc` command, which is also `manage.py`."""

import gc
import os
import sys


def main() -> None:
    # A load makes millions of short-lived tuples and no cycles, so collecting them often is wasted.
    gc.set_threshold(200_000)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    if sys.argv[1:2] == ["demo"]:
        os.environ["CRCC_DEMO"] = "1"
    from django.core.management import execute_from_command_line

    arguments = list(sys.argv)
    if len(arguments) > 1 and not arguments[1].startswith("-"):
        # Operators type `run-due`; a Python module cannot have a hyphen in its name.
        arguments[1] = arguments[1].replace("-", "_")
    execute_from_command_line(arguments)
