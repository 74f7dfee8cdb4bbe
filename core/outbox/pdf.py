"""A letter as PDF/A."""

from datetime import date
from functools import cache
from typing import Any

import qrcode
from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from qrcode.image.svg import SvgPathImage

from core import clock
from core.outbox.layout import fitted
from core.outbox.letters import Addressee, Letter


def verification_url(code: str) -> str:
    return f"{settings.SITE_URL}{reverse('verify_notice')}?code={code}"


def letter_context(content: dict[str, Any], issued_on: date) -> dict[str, Any]:
    """What `notices/letter.html`, or a template that extends it, needs."""
    tables = [fitted(table) for table in content["tables"] if table["rows"]]
    return {
        "letter": content,
        "tables": tables,
        # Turning the paper back would leave the signature alone on a page.
        "ends_sideways": bool(tables) and "sideways" in tables[-1]["css"],
        "issued_on": issued_on,
        "chamber": settings.CHAMBER_NAME,
        "address": settings.CHAMBER_ADDRESS,
        "demo": settings.DEMO,
    }


def letter_html(content: dict[str, Any], issued_on: date, number: str = "", code: str = "") -> str:
    """Without a number the letter is marked as a draft."""
    context = letter_context(content, issued_on) | {"number": number}
    if code:
        # Trying all eight masks would cost more than the rest of the template.
        image = qrcode.make(verification_url(code), image_factory=SvgPathImage, border=0, mask_pattern=0)
        context |= {
            "code": "-".join(code[start : start + 4] for start in range(0, len(code), 4)),
            "qr_path": image.path.get("d"),
            "qr_size": image.width,
            "verify_at": settings.SITE_URL + reverse("verify_notice"),
            "verify_url": verification_url(code),
        }
    return render_to_string("notices/letter.html", context)


def copy_pdf(letter: Letter, to: Addressee) -> bytes:
    """An unnumbered copy made on demand, marked as informative. Nothing is stored, and it has no annexes.

    Its frame is in `to.language`, so write `letter` in that language too.
    """
    with translation.override(to.language):
        context = letter_context(letter.frozen(to) | {"annexes": []}, clock.today())
        html = render_to_string("notices/letter.html", context | {"copied_at": clock.now()})
    return to_pdf(html)


def to_pdf(html: str) -> bytes:
    # Imported late: it is slow, needs system libraries, and most commands never make a PDF.
    import weasyprint

    # Everything a letter shows is inline, so it may fetch nothing at all.
    fetcher = weasyprint.URLFetcher(allowed_protocols=["data"])
    document = weasyprint.HTML(string=html, url_fetcher=fetcher)
    return bytes(document.write_pdf(pdf_variant="pdf/a-3b", font_config=_fonts()))


@cache
def _fonts() -> Any:
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()
