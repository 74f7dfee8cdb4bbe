from datetime import time
from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import WindowName
from core import formatting
from core.actors import Actor
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ActionForm, ReasonForm
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown
from portal.timetable import services
from portal.timetable.agenda import agenda
from portal.timetable.models import Setback, Timetable


class HoursForm(ActionForm):
    day_opens = forms.TimeField(label=_("The day opens"))
    day_closes = forms.TimeField(label=_("The day closes"))

    def prepare(self) -> None:
        self.initial = {"day_opens": self.subject.day_opens, "day_closes": self.subject.day_closes}
        for name, (opens, closes) in self.subject.windows.items():
            window = {"window": WindowName(name).label}
            self.fields[f"{name}_opens"] = forms.TimeField(label=_("%(window)s: opens") % window, initial=opens)
            self.fields[f"{name}_closes"] = forms.TimeField(label=_("%(window)s: closes") % window, initial=closes)


def _change_hours(actor: Actor, timetable: Timetable, **sent: time) -> None:
    hours = {name: hour.replace(second=0, microsecond=0) for name, hour in sent.items()}
    windows = {name: (hours[f"{name}_opens"], hours[f"{name}_closes"]) for name in timetable.windows}
    services.change_hours(actor, timetable, hours["day_opens"], hours["day_closes"], windows)


def _next_step(timetable: Timetable) -> str:
    if not timetable.is_on:
        return ""
    first = agenda(timetable)[0]
    return f"{formatting.moment(first.at)} · {Setback(step=first.step, window=first.window)}"


def _hour(name: str, label: Any, source: Any) -> Shown:
    return Shown(name, label, source=lambda row: f"{source(row):%H:%M}")


_WINDOW = Shown("window", _("Window"), Kind.CHOICE, choices=WindowName, source=lambda row: row[0])
_HOURS = [_hour("opens", _("Opens"), lambda row: row[1][0]), _hour("closes", _("Closes"), lambda row: row[1][1])]
_SETBACKS = shown(Setback, "business_date", "step", "window", "cause", "attempts", "since", "resolved_at")


@admin.register(Timetable)
class TimetableAdmin(StaffAdmin):
    menu = (Section.DAY, 25)
    intro = _("Where the timetable is on, the day and its windows open and close by themselves, every business day.")
    columns = [
        *shown(Timetable, "segment", "is_on"),
        _hour("day_opens", _("The day opens"), lambda timetable: timetable.day_opens),
        _hour("day_closes", _("The day closes"), lambda timetable: timetable.day_closes),
        Shown("next", _("Next step"), source=_next_step),
    ]
    ordering = ["segment"]
    row_actions = [
        Action(
            "switch_on",
            _("Switch the timetable on"),
            services.switch_on,
            needs=Duty.OPERATIONS,
            when=lambda _actor, timetable: not timetable.is_on,
            help=_(
                "It takes over the day that is open. Steps whose hour has passed are taken at once: that can close "
                "windows, sweep unallocated trades and seal the day."
            ),
        ),
        Action(
            "hours",
            _("Change the hours"),
            _change_hours,
            HoursForm,
            Duty.OPERATIONS,
            help=_("Bogotá time. They apply today too, except to windows that have closed or been extended."),
        ),
        Action(
            "switch_off",
            _("Switch the timetable off"),
            services.switch_off,
            ReasonForm,
            Duty.OPERATIONS,
            when=lambda _actor, timetable: timetable.is_on,
            help=_("Windows stay as they are until staff move them."),
            danger=True,
        ),
    ]

    def panels(self, timetable: Timetable) -> list[Panel]:
        return [
            Panel(_("Windows"), [_WINDOW, *_HOURS], timetable.windows.items()),
            Panel(_("Steps that failed"), _SETBACKS, timetable.setbacks.order_by("-pk")[:20]),
        ]
