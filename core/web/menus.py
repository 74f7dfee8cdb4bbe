from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.loading import Load, loads


class Section(models.TextChoices):
    """The headings of the portal's and the admin's menus, in order."""

    DAY = "day", _("The day")
    TRADES = "trades", _("Trades and positions")
    SETTLEMENT = "settlement", _("Settlement and risk")
    ACCOUNTS = "accounts", _("Accounts")
    OVERSIGHT = "oversight", _("Oversight and documents")
    PEOPLE = "people", _("People and access")
    REFERENCE = "reference", _("Reference data")
    HELP = "help", _("Help")

    @classmethod
    def arrange(
        cls, items: Iterable[tuple[Any, ...]], path: str, near: str = ""
    ) -> list[tuple[Any, list[dict[str, Any]], bool]]:
        """Groups (section, order, label, url) items. The open section is that of `path`, or `near`, or the first."""
        ordered = sorted(items, key=lambda item: (item[1], str(item[2])))
        current = max((url for *_rest, url in ordered if path.startswith(url)), key=len, default=None)
        links: dict[str, list[dict[str, Any]]] = {}
        for section, _order, label, url in ordered:
            links.setdefault(section, []).append({"label": label, "url": url, "is_current": url == current})
        sections = [section for section in cls if section in links]
        opened = [section for section in sections if any(link["is_current"] for link in links[section])]
        opened = opened or [section for section in sections if section == near] or sections[:1]
        return [(section.label, links[section], section in opened) for section in sections]


@dataclass(frozen=True)
class MenuItem:
    """For a page that is neither a `Resource` nor a model's admin. Listed as `MENU` or `STAFF_MENU` in
    a feature's `urls.py`."""

    section: str
    order: int
    label: StrOrPromise
    url_name: str
    # The role that a member's user needs in order to see it.
    needs: str = ""
    segment: str = ""


def section_near(screen: object, screens: Iterable[Any]) -> str:
    """A list with no entry of its own belongs with the lists whose code is closest to its own."""
    if screen is None:
        return ""
    own = type(screen).__module__.split(".")

    def likeness(other: object) -> int:
        return sum(mine == theirs for mine, theirs in zip(own, type(other).__module__.split("."), strict=False))

    return str(max((each for each in screens if each.menu), key=likeness).menu[0])


def upload_links(kinds: Iterable[str], url_name: str, is_offered: Callable[[Load], bool]) -> list[tuple[Any, str]]:
    """Buttons for a list, to the upload pages of those kinds of load."""
    offered = [loads()[kind] for kind in kinds if is_offered(loads()[kind])]
    label = _("Upload a file") if len(offered) == 1 else None
    return [
        (label or format_lazy("{}: {}", _("Upload a file"), load.label), reverse(url_name, args=[load.kind]))
        for load in offered
    ]
