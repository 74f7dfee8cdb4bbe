from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.library.resources import Documents
from core.web.shown import Panel


def latest_documents(seat: Seat) -> Panel:
    documents = Documents()
    columns = [documents.columns[0], documents.columns[2]]
    return Panel(_("Latest documents"), columns, documents.rows(seat)[:5], more=documents.list_url)


MEMBER_PANELS = [latest_documents]
