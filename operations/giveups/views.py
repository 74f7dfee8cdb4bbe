"""Sending give-ups in the browser."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from accounts.access import Seat
from accounts.web.seats import member_page
from core.tables.columns import Record, Row
from operations.giveups.forms import SendForm
from operations.giveups.links import active_links
from operations.giveups.preview import preview
from operations.giveups.sending import SEND, submit
from operations.moves.pages import OrdersPage
from operations.moves.preview import Preview


class GiveUpPage(OrdersPage):
    role = SEND
    title = _("Send give-ups")
    form = SendForm
    not_yet = _("This is a preview. Nothing is sent yet.")
    not_done = _("Nothing was sent. Mend what is marked below.")

    def respond(self) -> HttpResponseBase:
        if self.request.method != "POST" and not active_links(self.seat.member).exists():
            text = _("Your administrator must first agree a reference with the destination member.")
            messages.info(self.request, text)
            return redirect("give-up-links-list")
        return super().respond()

    def shared_terms(self, common: Record) -> Record:
        link = common["link"]
        return super().shared_terms(common) | {"to_member": link.destination.code, "link_reference": link.reference}

    def preview(self, rows: list[Row]) -> Preview:
        return preview(self.seat, rows)

    def confirm(self, rows: list[Row]) -> HttpResponseBase:
        done = submit(self.seat.actor, rows)
        count = len(done.sent) + len(done.repeated)
        text = ngettext("%(count)s give-up was sent.", "%(count)s give-ups were sent.", count)
        self.announce(done.approvals, text % {"count": count} if count else "")
        return redirect("give-outs-list")


@member_page
def send_give_ups(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    return GiveUpPage(request, seat).respond()
