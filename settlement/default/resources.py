from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.web.resources import Resource
from core.web.menus import Section
from settlement.default.columns import SHARE_COLUMNS
from settlement.default.models import CloseOutShare


class CloseOuts(Resource):
    name = "close-outs"
    model = CloseOutShare
    title = _("Close-outs")
    intro = _("What the chamber registered in your own accounts to close out a clearing member in default.")
    empty = _("No close-out has touched your accounts.")
    menu = (Section.SETTLEMENT, 90)
    has_page = False
    in_search = False
    columns = SHARE_COLUMNS
    filter_by = ["business_date", "segment", "instrument"]

    def queryset(self, seat: Seat) -> QuerySet[CloseOutShare]:
        return seat.own(CloseOutShare.objects.all(), segment="close_out__segment")

    def is_for(self, seat: Seat) -> bool:
        return seat.member.is_clearing


RESOURCES = [CloseOuts()]
