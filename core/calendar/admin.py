from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.calendar.models import CalendarChange
from core.calendar.services import change_calendar, undo_change
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.web.actions import Action
from core.web.forms import model_form
from core.web.shown import shown

ChangeForm = model_form(CalendarChange, ["date", "market", "is_open", "reason"])


@admin.register(CalendarChange)
class CalendarChangeAdmin(StaffAdmin):
    intro = _("The calendar already has the usual holidays. Add here an unplanned closure, or open a holiday.")
    columns = shown(CalendarChange, "date", "market", "is_open", "reason")
    ordering = ["-date"]
    create = Action("add", _("Add or lift a closure"), change_calendar, ChangeForm, needs=Duty.OPERATIONS)
    row_actions = [Action("undo", _("Undo this change"), undo_change, needs=Duty.OPERATIONS, danger=True)]
