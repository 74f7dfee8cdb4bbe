from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode
from core.tables.columns import Kind
from core.web.shown import Shown, shown
from operations.position_transfers.models import PositionTransfer

NUMBER = Shown("number", _("Number"), Kind.CODE)
COLUMNS = [
    *shown(PositionTransfer, "state", "cause", "holder_name"),
    Shown("segments", _("Segments"), Kind.CHOICES, choices=SegmentCode, source="segment_codes"),
    *shown(PositionTransfer, "book_on", "deadline"),
]
DETAILS = [
    Shown("document", _("Holder's document"), Kind.CODE),
    *shown(PositionTransfer, "reason", "filed_by", "filed_at", "signed_by", "signed_at", "verified_on", "remark"),
]

# For a `sharing.Line` and a `BookedLine` alike.
LINE_COLUMNS = [
    Shown("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode, source="destination.segment_id"),
    Shown("destination", _("Destination"), Kind.CODE, source="destination.address"),
    Shown("holder", _("Holder"), source="destination.holder_name"),
    Shown("instrument", _("Instrument"), Kind.CODE),
    Shown("long", _("Long"), Kind.NUMBER),
    Shown("short", _("Short"), Kind.NUMBER),
    Shown("offsetting", _("Offsetting buys and sells"), Kind.NUMBER),
    Shown("price", _("Closing price"), Kind.NUMBER, places=6, shown_places=2),
]
