from collections.abc import Callable

from django import forms
from django.contrib import admin
from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.duties import Duty, duties_of
from core.outbox.models import Delivery, Notice
from core.outbox.queue import resend
from core.staff.base import StaffAdmin
from core.web.actions import Action
from core.web.forms import ActionForm
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown

DELIVERY_COLUMNS = shown(Delivery, "address", "state", "attempts", "sent_at", "next_attempt_at", "last_error")


class ResendForm(ActionForm):
    address = forms.EmailField(
        label=_("Address"), required=False, help_text=_("Leave it empty to use the same addresses.")
    )


def _resend_action(run: Callable[..., None]) -> Action:
    def may_resend(actor: Actor, _row: Model) -> bool:
        return bool(duties_of(actor) & {Duty.OPERATIONS, Duty.COMPLIANCE})

    return Action("resend", _("Send again"), run, ResendForm, when=may_resend)


@admin.register(Notice)
class NoticeAdmin(StaffAdmin):
    menu = (Section.OVERSIGHT, 70)
    in_search = True
    columns = shown(Notice, "subject", "number", "addressee", "created_at", "state")
    facts = [*columns, *shown(Notice, "verification_code", "attempts", "next_attempt_at", "last_error")]
    list_filter = ["state", "created_at"]
    search_fields = ["=number", "subject", "addressee", "=member"]
    row_actions = [_resend_action(resend)]

    def panels(self, notice: Model) -> list[Panel]:
        return [Panel(_("Email deliveries"), DELIVERY_COLUMNS, Delivery.objects.filter(notice=notice.pk))]


@admin.register(Delivery)
class DeliveryAdmin(StaffAdmin):
    menu = (Section.OVERSIGHT, 75)
    columns = [Shown("notice", _("Notice")), *DELIVERY_COLUMNS]
    facts = [*columns, *shown(Delivery, "message_id")]
    list_select_related = ["notice"]
    list_filter = ["state"]
    search_fields = ["address", "=notice__number"]
    row_actions = [_resend_action(lambda actor, row, address: resend(actor, row.notice, address or row.address))]
