"""The demo's sent mail, readable in the browser. Outside the demo these pages do not exist."""

import email
import email.policy
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.clickjacking import xframe_options_sameorigin

NEWEST = 150


def _files() -> dict[str, Path]:
    if not settings.DEMO:
        raise Http404
    return {path.stem: path for path in sorted(Path(settings.EMAIL_FILE_PATH).glob("*.eml"), reverse=True)}


def _read(name: str) -> Any:
    if (path := _files().get(name)) is None:
        raise Http404
    return email.message_from_bytes(path.read_bytes(), policy=email.policy.default)


def _envelope(path: Path) -> tuple[str, str]:
    """The subject and the address, without reading the attachments."""
    with path.open("rb") as file:
        head = b"".join(takewhile(lambda line: line not in (b"\n", b"\r\n"), file))
    headers = email.message_from_bytes(head, policy=email.policy.default)
    return str(headers["Subject"]), str(headers["To"])


def mailbox(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()
    every = ((name, *_envelope(path)) for name, path in _files().items())
    mails = list(islice((mail for mail in every if text.casefold() in " ".join(mail[1:]).casefold()), NEWEST))
    return render(request, "demo/mailbox.html", {"title": _("Sent mail"), "mails": mails, "text": text})


def mail(request: HttpRequest, name: str) -> HttpResponse:
    message = _read(name)
    attachments = [part.get_filename() for part in message.iter_attachments()]
    context = {"title": message["Subject"], "mail": message, "name": name, "attachments": attachments}
    return render(request, "demo/mail.html", context)


@xframe_options_sameorigin
def body(request: HttpRequest, name: str) -> HttpResponse:
    part = _read(name).get_body(("html", "plain"))
    response = HttpResponse(part.get_content(), content_type=f"{part.get_content_type()}; charset=utf-8")
    # An email's styles are inline. It gets those, and nothing else.
    response["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'self'"
    return response


def attachment(request: HttpRequest, name: str, pk: int) -> HttpResponse:
    parts = list(_read(name).iter_attachments())
    if pk >= len(parts):
        raise Http404
    response = HttpResponse(parts[pk].get_payload(decode=True), content_type=parts[pk].get_content_type())
    response["Content-Disposition"] = content_disposition_header(True, parts[pk].get_filename()) or ""
    return response
