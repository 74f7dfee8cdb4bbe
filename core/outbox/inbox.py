from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from core.duties import Duty
from core.outbox.models import Delivery, Notice
from core.waiting import Waiting


def undelivered(duties: set[str]) -> Iterator[Waiting]:
    if not duties & {Duty.OPERATIONS, Duty.COMPLIANCE}:
        return
    troubled = {
        Delivery.State.FAILED: _("Emails refused by the mail server"),
        Delivery.State.RETRYING: _("Emails that could not be sent yet"),
    }
    for state, title in troubled.items():
        if count := Delivery.objects.filter(state=state).count():
            url = reverse("admin:core_delivery_changelist") + f"?state__exact={state}"
            yield Waiting(title, url, urgent=True, count=count)
    if count := Notice.objects.filter(next_attempt_at__isnull=False).exclude(last_error="").count():
        url = reverse("admin:core_notice_changelist") + "?state__exact=queued"
        yield Waiting(_("Notices that could not be issued yet"), url, urgent=True, count=count)


STAFF_INBOX = [undelivered]
