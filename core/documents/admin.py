from django.contrib import admin
from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path

from core.actors import Actor
from core.documents.models import Document
from core.documents.store import hand_out
from core.staff.base import StaffAdmin
from core.tables.columns import Kind
from core.web.menus import Section
from core.web.shown import shown


@admin.register(Document)
class DocumentAdmin(StaffAdmin):
    menu = (Section.OVERSIGHT, 80)
    columns = shown(Document, "title", "member", "filename", "filed_at")
    facts = [*columns[1:], *shown(Document, "size"), shown(Document, "sha256")[0].but(kind=Kind.CODE)]
    search_fields = ["title", "=member", "=sha256"]
    list_filter = ["filed_at"]

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.download)
        return [path("<id:pk>/download/", view, name="download_document"), *super().get_urls()]

    def download(self, request: HttpRequest, pk: int) -> FileResponse:
        return hand_out(Actor.staff(request.user), get_object_or_404(Document, pk=pk))

    def documents(self, document: Document) -> list[Document]:
        return [document]
