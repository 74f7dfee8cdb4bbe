from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.duties import Duty
from core.staff.base import StaffAdmin
from core.web.actions import Action
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown
from operations.position_transfers import booking, forms, panels, review
from operations.position_transfers.columns import COLUMNS, DETAILS, NUMBER
from operations.position_transfers.models import PositionTransfer

State = PositionTransfer.State


@admin.register(PositionTransfer)
class PositionTransferAdmin(StaffAdmin):
    menu = (Section.ACCOUNTS, 50)
    in_search = True
    columns = [NUMBER, *shown(PositionTransfer, "member"), *COLUMNS]
    facts = [Shown("member", _("Member")), *COLUMNS, *DETAILS]
    list_filter = ["state", "cause"]
    search_fields = ["=member__code", "holder_name", "^holder_id"]
    detail_template = "position_transfers/failure.html"
    row_actions = [
        Action(
            "accept",
            _("Accept the request"),
            review.accept,
            forms.AcceptForm,
            Duty.OPERATIONS,
            help=_("Read the documents first. Accepting starts the term for booking it and certifying the closure."),
        ),
        Action(
            "book",
            _("Book it now"),
            booking.book_now,
            needs=Duty.OPERATIONS,
            when=lambda _actor, transfer: transfer.state == State.FAILED,
            help=_("In today's session, at the previous closing price."),
            pauses_intake=True,
        ),
        Action(
            "reschedule",
            _("Reschedule"),
            review.reschedule,
            forms.RescheduleForm,
            Duty.OPERATIONS,
            lambda _actor, transfer: transfer.state == State.FAILED or not transfer.keeps_holder,
        ),
        Action("ask", _("Ask for more information"), review.ask_for_more, forms.RemarkForm, Duty.OPERATIONS),
        Action("refuse", _("Refuse"), review.refuse, forms.RemarkForm, Duty.OPERATIONS, danger=True),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[PositionTransfer]:
        return super().get_queryset(request).prefetch_related("origins")

    def panels(self, transfer: PositionTransfer) -> list[Panel]:
        return [
            panels.requirements(transfer, lambda document: reverse("admin:download_document", args=[document.pk])),
            panels.verification(transfer),
            *panels.parties(transfer),
            *panels.positions(transfer),
        ]
