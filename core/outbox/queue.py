"""The one way to tell anybody anything."""

import secrets
import uuid
from collections.abc import Callable, Iterable
from urllib.parse import urlsplit

from django.conf import settings
from django.db import models
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from core import clock, subjects, work
from core.actors import Actor
from core.audit import log
from core.duties import Duty, duties_of, require_duty
from core.errors import NotAllowed, RuleError
from core.outbox.letters import Addressee, Letter, secret_link
from core.outbox.models import Delivery, Notice
from core.transactions import writing

# No letters that are mistaken for one another when read from paper.
_CODE_ALPHABET = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"


def queue_notice(
    key: str,
    to: Addressee,
    write: Callable[[], Letter],
    *,
    about: models.Model | None = None,
    segment: str = "",
    formal: bool = True,
) -> Notice:
    """Queues a notice in the caller's transaction. The same `key` again returns the first one.

    `key` starts with the notice's kind and a colon. `write` runs in the addressee's language. A formal
    notice is a numbered PDF letter; any other is only an email.
    """
    with writing():
        if existing := Notice.objects.filter(key=key).first():
            return existing
        with translation.override(to.language):
            content = write().frozen(to)
        notice = Notice(
            **subjects.about(about),
            key=key,
            kind=key.partition(":")[0],
            member=to.member,
            segment=segment,
            addressee=" ".join(content["to"].split())[:420],
            subject=" ".join(content["subject"].split())[:300],
            language=to.language,
            content=content,
        )
        if formal:
            notice.serial = (Notice.objects.aggregate(last=models.Max("serial"))["last"] or 0) + 1
            notice.number = f"{clock.today().year}-{notice.serial:06d}"
            notice.verification_code = "".join(secrets.choice(_CODE_ALPHABET) for _ in range(16))
        notice.save()
        _address(notice, to.emails)
        return notice


def resend(actor: Actor, notice: Notice, address: str = "", *, instead_of: Delivery | None = None) -> None:
    """Sends the same documents again: to `address`, or else to every address still in use.

    The new emails take over from those that were refused, or only from `instead_of`.
    """
    with writing():
        if Duty.COMPLIANCE not in duties_of(actor):
            require_duty(actor, Duty.OPERATIONS)
        if Notice.objects.filter(pk=notice.pk, state=Notice.State.WITHDRAWN).exists():
            raise RuleError("notice_withheld", _("This notice was withheld and never made, so it cannot be sent."))
        earlier = notice.deliveries.exclude(state=Delivery.State.REPLACED)
        if address and secret_link(notice.kind) and not earlier.filter(address=address.lower()).exists():
            message = _("This email opens its addressee's account, so it cannot go to another address.")
            raise NotAllowed("personal_notice", message, field="address")
        addresses = [address.lower()] if address else sorted(set(earlier.values_list("address", flat=True)))
        if not addresses:
            raise RuleError("address_required", _("This notice has no address yet. Give one."), field="address")
        given_up = models.Q(pk=instead_of.pk) if instead_of else models.Q(state=Delivery.State.FAILED)
        unsent = earlier.exclude(state=Delivery.State.SENT).filter(given_up | models.Q(address__in=addresses))
        unsent.update(state=Delivery.State.REPLACED, next_attempt_at=None)
        _address(notice, addresses)
        log.record(actor, "notice.resent", _("Notice sent again"), notice, note=", ".join(addresses))


def notices_of(subject: models.Model) -> models.QuerySet[Notice]:
    return Notice.objects.filter(**subjects.about(subject)).select_related("pdf").order_by("pk")


def _address(notice: Notice, addresses: Iterable[str]) -> None:
    host = urlsplit(settings.SITE_URL).hostname
    Delivery.objects.bulk_create(
        Delivery(notice=notice, address=address, message_id=f"<{uuid.uuid4().hex}@{host}>")
        for address in sorted({address.strip().lower() for address in addresses if address})
    )
    work.after_commit("core.tasks.dispatch_notice", notice.pk)
