"""How features plug in without a lower folder importing a higher one.

A feature is a package inside an app, such as `operations/giveups`. It offers things by declaring a list
in a module with an agreed name: `LOADS` in `loads.py`, `STEPS` in `routine.py`. docs/architecture.md has
the table.
"""

import pkgutil
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from django.conf import settings


def import_from_features(app: str, module: str) -> list[ModuleType]:
    packages = pkgutil.iter_modules(import_module(app).__path__)
    names = sorted(f"{app}.{package.name}.{module}" for package in packages if package.ispkg)
    return [import_module(name) for name in names if find_spec(name)]


def import_everywhere(module: str) -> list[ModuleType]:
    return [found for app in settings.DOMAIN_APPS for found in import_from_features(app, module)]


@cache
def collect(module: str, declaration: str) -> tuple[Any, ...]:
    """All the features' lists of that name, lower apps first."""
    return tuple(item for found in import_everywhere(module) for item in getattr(found, declaration, ()))
