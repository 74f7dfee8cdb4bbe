from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode, Session, Window
from core import clock
from core.calendar.days import DAY, Calendar
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.pages import admin_url
from core.web.actions import Action
from core.web.forms import ActionForm, ReasonForm, text_area
from core.web.menus import Section
from core.web.shown import Panel, shown
from portal.day import services
from portal.timetable.services import extend_window

WINDOW_COLUMNS = shown(Window, "name", "state", "opens_at", "closes_at")


def open_segments() -> list[str]:
    return list(Session.objects.filter(closed_at=None).values_list("segment", flat=True))


class SegmentsForm(ActionForm):
    segments = forms.MultipleChoiceField(
        label=_("Segments"), choices=SegmentCode.choices, widget=forms.CheckboxSelectMultiple
    )

    def prepare(self) -> None:
        self.initial["segments"] = open_segments()


class OpeningForm(SegmentsForm):
    date = forms.DateField(label=_("Business date"))

    def prepare(self) -> None:
        latest = Session.objects.exclude(closed_at=None).order_by("business_date").last()
        self.initial["date"] = Calendar().add(latest.business_date if latest else clock.today() - DAY, 1)
        self.initial["segments"] = sorted(set(SegmentCode.values) - set(open_segments()))


@admin.register(Session)
class SessionAdmin(StaffAdmin):
    menu = (Section.DAY, 10)
    columns = shown(Session, "business_date", "segment", "opened_at", "closed_at")
    facts = [*columns, *shown(Session, "seal.digest")]
    ordering = ["-business_date", "segment"]
    list_filter = ["segment", DayFilter.on("business_date")]
    tools = [
        Action(
            "open",
            _("Open the day"),
            lambda actor, _none, date, segments: services.open_day(actor, date, segments),
            OpeningForm,
            Duty.OPERATIONS,
            when=lambda _actor, _none: len(open_segments()) < len(SegmentCode),
            done=_("The day is open."),
        ),
        Action(
            "close",
            _("Close the day"),
            lambda actor, _none, segments: services.close_day(actor, segments),
            SegmentsForm,
            Duty.OPERATIONS,
            when=lambda _actor, _none: bool(open_segments()),
            danger=True,
            help=_("Unallocated trades go to the residual accounts, the day is settled, and it is sealed for good."),
            done=_("The day is closed and sealed."),
        ),
    ]

    def panels(self, session: Session) -> list[Panel]:
        name, *others = WINDOW_COLUMNS
        return [Panel(_("Windows"), [name.but(link=admin_url), *others], session.windows.order_by("pk"))]


class ExtensionForm(ActionForm):
    until = forms.DateTimeField(label=_("New closing time"))
    reason = text_area(_("Reason"))

    def prepare(self) -> None:
        self.initial["until"] = max(clock.now(), self.subject.closes_at or clock.now()) + timedelta(minutes=30)


def _can_move(state: str) -> Any:
    return lambda _actor, window: window.session.is_open and window.state != state


@admin.register(Window)
class WindowAdmin(StaffAdmin):
    menu = (Section.DAY, 20)
    columns = [WINDOW_COLUMNS[0], *shown(Window, "session.segment", "session.business_date"), *WINDOW_COLUMNS[1:]]
    ordering = ["-session__business_date", "pk"]
    list_filter = ["state", "session__segment", "name"]
    row_actions = [
        Action(
            "extend",
            _("Extend the window"),
            extend_window,
            ExtensionForm,
            Duty.OPERATIONS,
            lambda _actor, window: window.session.is_open and window.opens_at is not None,
            help=_("For today only. Windows that were to open after it, and the close of the day, wait for it."),
        ),
        Action("open", _("Open the window"), services.open_window, ReasonForm, Duty.OPERATIONS, _can_move("open")),
        Action("close", _("Close the window"), services.close_window, ReasonForm, Duty.OPERATIONS, _can_move("closed")),
    ]
