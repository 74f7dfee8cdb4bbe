from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import Segment
from accounts.segments.services import SWITCHES, change_segment
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.web.actions import Action
from core.web.forms import model_form
from core.web.shown import shown


@admin.register(Segment)
class SegmentAdmin(StaffAdmin):
    columns = shown(Segment, "code", "has_allocation", "has_transfer", "has_position_transfer", "has_give_up")
    facts = shown(Segment, *SWITCHES)
    ordering = ["code"]
    row_actions = [Action("change", _("Change"), change_segment, model_form(Segment, SWITCHES), needs=Duty.OPERATIONS)]
