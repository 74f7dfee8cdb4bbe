"""Allocating and transferring in the browser."""

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.registry.places import Place, active_places
from accounts.web.lists import ticked
from accounts.web.seats import member_page
from core.tables.columns import Row
from operations.journal.models import Part
from operations.moves import holdings
from operations.moves.forms import MoveForm
from operations.moves.pages import OrdersPage
from operations.moves.preview import Preview, preview
from operations.moves.services import submit
from operations.trades.models import Trade


class TransferPage(OrdersPage):
    role = Role.TRANSFER
    title = _("Transfer")
    form = MoveForm
    not_yet = _("This is a preview. Nothing is booked yet.")
    not_done = _("Nothing was booked. Mend what is marked below.")

    def suggested_places(self, trades: list[Trade]) -> list[Place]:
        return active_places(self.seat.member, {trade.segment_id for trade in trades})

    def preview(self, rows: list[Row]) -> Preview:
        return preview(self.seat, rows)

    def confirm(self, rows: list[Row]) -> HttpResponseBase:
        done = submit(self.seat.actor, rows)
        count = len(done.booked) + len(done.repeated)
        text = ngettext("%(count)s move was booked.", "%(count)s moves were booked.", count)
        self.announce(done.approvals, text % {"count": count} if count else "")
        return redirect(self.back)


class AllocationPage(TransferPage):
    role = Role.ALLOCATE
    title = _("Allocate")
    back = "unallocated-list"

    def parts(self) -> QuerySet[Part]:
        """With none ticked, all that are waiting."""
        wanted = self.request.GET.get("segment")
        segments = [code for code in self.seat.segments(self.role) if code == wanted or not wanted]
        parts = holdings.unallocated(self.seat).filter(segment__in=segments)
        return parts.filter(pk__in=chosen) if (chosen := ticked(self.request)) else parts


@member_page
def allocate(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    return AllocationPage(request, seat).respond()


@member_page
def transfer(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    return TransferPage(request, seat).respond()
