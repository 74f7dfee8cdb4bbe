from collections.abc import Iterator

from django.utils.translation import gettext as _

from core.documents.models import Document
from core.documents.store import is_intact


def documents_are_intact() -> Iterator[str]:
    for document in Document.objects.iterator():
        if not is_intact(document):
            yield _("Document %(id)s is missing or does not match its SHA-256.") % {"id": document.pk}


CHECKS = [documents_are_intact]
