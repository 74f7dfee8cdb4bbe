"""A notice as an email, and what a mail server's answer means."""

import smtplib
from contextlib import suppress

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMultiAlternatives, get_connection
from django.core.validators import validate_email
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from core.documents import store
from core.documents.models import Document
from core.outbox.letters import secret_link
from core.outbox.models import Delivery, Notice

# Mail servers refuse large messages. What does not fit stays in the portal.
LARGEST_ATTACHMENTS = 10 * 1024 * 1024
_MESSAGE_TOO_LARGE = 552


class Courier:
    """Sends the emails of one round of work.

    Once the server has proved unreachable the rest fail at once, instead of each waiting out the timeout.
    """

    def __init__(self) -> None:
        self.outage: Exception | None = None

    def send(self, notice: Notice, delivery: Delivery) -> None:
        validate_email(delivery.address)
        if self.outage:
            raise self.outage
        message, connection = compose(notice, delivery), get_connection()
        try:
            try:
                connection.open()
            except OSError as error:
                self.outage = error
                raise
            connection.send_messages([message])
        finally:
            # A server that hangs up rudely has still taken the message.
            with suppress(OSError):
                connection.close()


def is_final(error: Exception) -> bool:
    """A 5xx about the address or the message will not change. Anything else is retried without end."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _reply in error.recipients.values())
    if isinstance(error, smtplib.SMTPSenderRefused):
        return error.smtp_code == _MESSAGE_TOO_LARGE
    if isinstance(error, smtplib.SMTPDataError):
        return error.smtp_code >= 500
    return isinstance(error, ValidationError)


def describe(error: BaseException) -> str:
    """The cause for staff to read: the server's own words, where it said any."""
    replies: list[tuple[int, bytes | str]] = []
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        replies = list(error.recipients.values())
    elif isinstance(error, smtplib.SMTPResponseException):
        replies = [(error.smtp_code, error.smtp_error)]
    said = [f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}" for code, text in replies]
    if isinstance(error, ValidationError):
        said = error.messages
    return ("; ".join(said) or f"{type(error).__name__}: {error}")[:1000].replace("\0", "")


def compose(notice: Notice, delivery: Delivery) -> EmailMultiAlternatives:
    attached, too_large = _share_room(list(store.documents_of(notice)))
    secret = secret_link(notice.kind)
    path = secret.build(notice) if secret else notice.content["link"]
    context = {
        "letter": notice.content,
        "notice": notice,
        "chamber": settings.CHAMBER_NAME,
        "link": settings.SITE_URL + path if path else "",
        "link_label": secret.label if secret else _("Open in the portal"),
        "too_large": too_large,
    }
    message = EmailMultiAlternatives(
        # A mail reader would decode "=?…?=" in a name into text that nobody typed.
        str(notice).replace("=?", "= ?"),
        render_to_string("notices/email.txt", context),
        to=[delivery.address],
        headers={"Message-ID": delivery.message_id, "Auto-Submitted": "auto-generated"},
    )
    message.attach_alternative(render_to_string("notices/email.html", context), "text/html")
    for document in attached:
        message.attach(document.filename, store.read(document), document.content_type)
    return message


def _share_room(documents: list[Document]) -> tuple[list[Document], list[Document]]:
    attached, too_large, room = [], [], LARGEST_ATTACHMENTS
    for document in documents:
        if document.size <= room:
            attached.append(document)
            room -= document.size
        else:
            too_large.append(document)
    return attached, too_large
