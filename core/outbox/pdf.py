"""A letter as PDF/A."""

from datetime import date
from functools import cache
from typing import Any

import qrcode
from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse
from qrcode.image.svg import SvgPathImage


def verification_url(code: str) -> str:
    return f"{settings.SITE_URL}{reverse('verify_notice')}?code={code}"


def letter_html(content: dict[str, Any], issued_on: date, number: str = "", code: str = "") -> str:
    """Without a number the letter is marked as a draft."""
    context = {
        "letter": content,
        "issued_on": issued_on,
        "number": number,
        "code": "-".join(code[start : start + 4] for start in range(0, len(code), 4)),
        "chamber": settings.CHAMBER_NAME,
        "address": settings.CHAMBER_ADDRESS,
        "demo": settings.DEMO,
    }
    if code:
        image = qrcode.make(verification_url(code), image_factory=SvgPathImage, border=0, mask_pattern=0)
        context |= {
            "qr_path": image.path.get("d"),
            "qr_size": image.width,
            "verify_at": settings.SITE_URL + reverse("verify_notice"),
        }
    return render_to_string("notices/letter.html", context)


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
