from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.library.resources import Documents
from core.web.shown import Panel


def latest_documents(seat: Seat) -> Panel:
    documents = Documents()
    return Panel(_("Latest documents"), [documents.columns[0], documents.columns[2]], documents.rows(seat)[:5])


MEMBER_PANELS = [latest_documents]
