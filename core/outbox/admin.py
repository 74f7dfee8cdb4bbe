from collections.abc import Callable

from django import forms
from django.contrib import admin
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.duties import Duty, duties_of
from core.outbox.models import Delivery, Notice
from core.outbox.progress import Progress, progress_of
from core.outbox.queue import resend
from core.staff.base import StaffAdmin
from core.staff.pages import admin_url
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ActionForm
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown

DELIVERY_COLUMNS = shown(Delivery, "address", "state", "attempts", "sent_at", "next_attempt_at", "last_error")


def deliveries_panel(notices: QuerySet[Notice]) -> Panel:
    """For the page of a record that several notices are about."""
    deliveries = Delivery.objects.filter(notice__in=notices.values("pk")).select_related("notice")
    columns = [Shown("notice", _("Notice"), link=lambda row: admin_url(row.notice))]
    columns += shown(Delivery, "address", "state", "sent_at", "last_error")
    return Panel(_("Email deliveries"), columns, deliveries.defer("notice__content").order_by("pk"))


class ResendForm(ActionForm):
    address = forms.EmailField(
        label=_("Address"), required=False, help_text=_("Leave it empty to use the same addresses.")
    )


def _resend_action(run: Callable[..., None]) -> Action:
    def may_resend(actor: Actor, _row: Model) -> bool:
        return bool(duties_of(actor) & {Duty.OPERATIONS, Duty.COMPLIANCE})

    return Action("resend", _("Send again"), run, ResendForm, when=may_resend)


def _resend_one(actor: Actor, delivery: Delivery, address: str) -> None:
    resend(actor, delivery.notice, address or delivery.address, instead_of=delivery)


@admin.register(Notice)
class NoticeAdmin(StaffAdmin):
    menu = (Section.OVERSIGHT, 70)
    in_search = True
    columns = shown(Notice, "subject", "number", "addressee", "created_at")
    columns.append(Shown("state", _("State"), Kind.CHOICE, choices=Progress, source=lambda row: progress_of([row])))
    facts = [*columns, *shown(Notice, "verification_code", "attempts", "next_attempt_at", "last_error")]
    list_filter = ["state", "created_at"]
    search_fields = ["=number", "subject", "addressee", "=member"]
    detail_template = "notices/text.html"
    row_actions = [_resend_action(resend)]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Notice]:
        return super().get_queryset(request).defer("content").prefetch_related("deliveries")

    def panels(self, notice: Model) -> list[Panel]:
        columns = [DELIVERY_COLUMNS[0].but(link=admin_url), *DELIVERY_COLUMNS[1:]]
        return [Panel(_("Email deliveries"), columns, Delivery.objects.filter(notice=notice.pk).order_by("pk"))]


@admin.register(Delivery)
class DeliveryAdmin(StaffAdmin):
    menu = (Section.OVERSIGHT, 75)
    columns = [Shown("notice", _("Notice")), *DELIVERY_COLUMNS]
    facts = [columns[0].but(link=lambda row: admin_url(row.notice)), *DELIVERY_COLUMNS, *shown(Delivery, "message_id")]
    list_select_related = ["notice"]
    list_filter = ["state"]
    search_fields = ["address", "=notice__number"]
    row_actions = [_resend_action(_resend_one)]
