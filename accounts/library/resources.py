"""A member's documents and its part of the audit log."""

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.web.resources import Resource
from core.audit.models import Audience
from core.documents.models import Document
from core.tables.columns import Kind
from core.web.menus import Section
from core.web.shown import Shown, shown


def download_url(document: Document) -> str:
    return reverse("download_document", args=[document.pk])


class Documents(Resource):
    name = "documents"
    model = Document
    title = _("Documents")
    empty = _("The chamber's notices and the documents that you file will be kept here.")
    intro = _("The XLSX and the CSV give each document's SHA-256 in full.")
    menu = (Section.OVERSIGHT, 80)
    has_page = False
    columns = [
        Shown("title", _("Title"), link=download_url),
        *shown(Document, "filename", "filed_at"),
        Shown("sha256", "SHA-256", Kind.CODE, reads=lambda digest: f"{digest[:12]}…"),
    ]
    filter_by = ["filed_at"]
    search = ["title__icontains"]

    def queryset(self, seat: Seat) -> QuerySet[Document]:
        return seat.filed(Document.objects.all())


class Activity(Resource):
    name = "activity"
    model = Audience
    title = _("Audit log")
    empty = _("Everything done for or to your member is recorded here.")
    menu = (Section.OVERSIGHT, 90)
    has_page = False
    ordering = ["-event_id"]
    columns = [
        *shown(Audience, "event.at"),
        Shown("what", _("What"), source="event.what"),
        *shown(Audience, "event.about_label"),
        Shown("who", _("Who"), source=lambda told: told.event.who_for(told.member)),
        *shown(Audience, "event.channel", "event.note"),
    ]
    filter_by = ["at", "about_label", "channel"]

    def queryset(self, seat: Seat) -> QuerySet[Audience]:
        return seat.filed(Audience.objects.all())


RESOURCES = [Documents(), Activity()]
