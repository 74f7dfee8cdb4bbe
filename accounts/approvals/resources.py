from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from accounts.access import Seat, users_with
from accounts.approvals import screens, services
from accounts.approvals.guarded import guarded_actions
from accounts.approvals.models import Approval, FourEyesRule
from accounts.members.roles import Role
from accounts.tokens.models import Scope
from accounts.web.resources import Resource
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ActionForm
from core.web.menus import Section
from core.web.shown import Panel, Shown


class Approvals(Resource):
    name = "approvals"
    model = Approval
    title = _("Approvals")
    empty = _("When four eyes are on for an action, each request waits here for a second person.")
    menu = (Section.PEOPLE, 10)
    columns = [screens.NUMBER, *screens.COLUMNS]
    facts = screens.FACTS
    filter_by = ["state", "segment", "created_at"]
    search = ["requested_by__name__icontains"]
    refresh_seconds = 30
    row_actions = screens.ACTIONS

    def queryset(self, seat: Seat) -> QuerySet[Approval]:
        rows = Approval.objects.filter(Q(segment=None) | Q(segment__in=seat.segments()), member=seat.member)
        if seat.can(Role.ADMINISTER):
            return rows
        # These concern people and settings, which only administrators see.
        hidden = [name for name, guarded in guarded_actions().items() if guarded.role == Role.ADMINISTER]
        return rows.exclude(action__in=hidden)

    def panels(self, seat: Seat, approval: Approval) -> list[Panel]:
        return screens.detail_panels(approval)

    def list_context(self, seat: Seat) -> dict[str, Any]:
        return {"can_tick": any(guarded.role and seat.can(guarded.role) for guarded in guarded_actions().values())}


class RulesForm(ActionForm):
    actions = forms.MultipleChoiceField(
        label=_("Actions that need a second person"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def prepare(self) -> None:
        offered = [guarded for guarded in guarded_actions().values() if guarded.role]
        people = {role: users_with(self.subject, [role]).count() for role in {guarded.role for guarded in offered}}
        field: Any = self.fields["actions"]
        field.choices = [(each.name, f"{each.label} ({_able(people[each.role])})") for each in offered]
        self.initial = {"actions": list(self.subject.four_eyes_rules.values_list("action", flat=True))}


def _able(count: int) -> str:
    return ngettext("%(count)s person has the role", "%(count)s people have the role", count) % {"count": count}


class FourEyesRules(Resource):
    name = "four-eyes"
    model = FourEyesRule
    title = _("Four eyes")
    intro = _("These actions wait for a second person with the same role, whether they come by screen, file or API.")
    empty = _("Four eyes are off: one person is enough for every action. An administrator can turn them on.")
    menu = (Section.PEOPLE, 50)
    scope = Scope.PEOPLE
    has_page = in_search = False
    ordering = ["pk"]
    columns = [
        screens.ACTION,
        Shown("role", _("Role that approves"), Kind.CHOICE, choices=Role, source="guarded.role"),
    ]
    tools = [
        Action(
            "change",
            _("Set up four eyes"),
            services.set_four_eyes,
            RulesForm,
            Role.ADMINISTER,
            help=_("Each action that you tick needs two people with its role, or its requests will only wait."),
        )
    ]

    def queryset(self, seat: Seat) -> QuerySet[FourEyesRule]:
        return seat.own(FourEyesRule.objects.all(), segment=None)


RESOURCES = [Approvals(), FourEyesRules()]
