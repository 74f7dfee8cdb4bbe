from collections.abc import Iterator

from django.utils.translation import gettext as _

from core.audit.models import AuditEvent


def audit_chain_holds() -> Iterator[str]:
    previous = ""
    for event in AuditEvent.objects.order_by("pk").iterator():
        if event.chained_to(previous) != event.chain:
            yield _("Audit event %(id)s was altered, or the one before it was removed.") % {"id": event.pk}
        previous = event.chain


CHECKS = [audit_chain_holds]
