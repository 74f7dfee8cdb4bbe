"""The guides under docs/, as HTML."""

import re
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt

from portal.environment import IN_CHECKOUT, PACKAGE_DIR

# A wheel carries the guides inside the `portal` package.
FOLDER = PACKAGE_DIR.parent / "docs" if IN_CHECKOUT else PACKAGE_DIR / "docs"


class Page(NamedTuple):
    title: str
    body: SafeString


@cache
def guide(name: str, language: str) -> Page:
    suffix = ".md" if language == "en" else f".{language}.md"
    return to_page((FOLDER / f"{name}{suffix}").read_text(encoding="utf-8"))


def to_page(text: str) -> Page:
    """The first line is the title, which the page frame shows."""
    title, _newline, body = text.partition("\n")
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(body)
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", anchor(following.content))
    return Page(title.removeprefix("# "), mark_safe(markdown.renderer.render(tokens, markdown.options, {})))


def anchor(heading: str) -> str:
    """GitHub's, so that a link to a heading works both there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
