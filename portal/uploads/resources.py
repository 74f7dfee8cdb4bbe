from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.web.resources import Resource
from core.web.menus import Section
from core.web.shown import Panel
from portal.uploads import display
from portal.uploads.access import member_loads, visible_to
from portal.uploads.models import Upload


class Uploads(Resource):
    name = "uploads"
    model = Upload
    title = _("Uploads")
    empty = _("The files that you send are kept here, with what became of each.")
    menu = (Section.TRADES, 90)
    columns = [display.NUMBER, *display.COLUMNS]
    facts = [*display.COLUMNS, *display.DETAILS]
    filter_by = ["state", "created_at"]
    search = ["document__filename__icontains"]
    list_template = "uploads/kinds.html"
    detail_template = "uploads/detail.html"

    def queryset(self, seat: Seat) -> QuerySet[Upload]:
        return visible_to(seat)

    def is_for(self, seat: Seat) -> bool:
        return bool(member_loads(seat))

    def list_context(self, seat: Seat) -> dict[str, Any]:
        return {"loads": member_loads(seat), "upload_url": "upload"}

    def panels(self, seat: Seat, upload: Upload) -> list[Panel]:
        return display.panels(upload)

    def page_context(self, seat: Seat, upload: Upload) -> dict[str, Any]:
        return display.page_context(seat.actor, upload)


RESOURCES = [Uploads()]
