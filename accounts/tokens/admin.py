from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Venue
from accounts.tokens import screens, services
from accounts.tokens.models import ApiToken
from core.actors import Actor
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.pages import staff_desk, staff_page
from core.web.actions import Action
from core.web.menus import Section
from core.web.shown import Shown, shown

# In lower case, so that it is no venue's code.
DEPOSITORY = "depository"


class OutsiderTokenForm(screens.TokenForm):
    holder = forms.ChoiceField(label=_("For"))
    field_order = ["holder"]

    def prepare(self) -> None:
        venues = [(venue.code, str(venue)) for venue in Venue.objects.order_by("code")]
        field: Any = self.fields["holder"]
        field.choices = [("", "—"), *venues, (DEPOSITORY, _("The depository (Deceval)"))]


def _issue(actor: Actor, _subject: None, holder: str, name: str, days: int) -> services.Issued:
    venue = None if holder == DEPOSITORY else Venue.objects.get(code=holder)
    return services.issue_for_outsider(actor, venue, name, days)


class StateFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return screens.State.choices

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(state=self.value()) if self.value() in screens.State.values else queryset


@admin.register(ApiToken)
class ApiTokenAdmin(StaffAdmin):
    menu = (Section.PEOPLE, 60)
    intro = _("Staff issue the tokens of venues and of the depository. Members' users issue their own.")
    columns = screens.columns(Shown("holder", _("For")))
    facts = [*columns[1:], *shown(ApiToken, "revoked_at")]
    list_select_related = ["membership__user", "membership__member", "venue"]
    list_filter = [StateFilter, "venue"]
    search_fields = ["name", "hint", "=membership__member__code", "membership__user__name"]
    create = Action("add", _("Issue a token"), _issue, OutsiderTokenForm, Duty.OPERATIONS)
    row_actions = [screens.revoking(Duty.OPERATIONS)]

    def get_queryset(self, request: HttpRequest) -> QuerySet[ApiToken]:
        return screens.with_state(super().get_queryset(request))

    def tool_view(self, request: HttpRequest, tool: Action) -> HttpResponseBase:
        desk = staff_desk(request)
        if not desk.may(tool, None):
            raise PermissionDenied
        form = desk.form(tool, None, bound=request.method == "POST")
        template, context = screens.issuing_page(form, partial(tool.run, desk.actor, None), self.list_url)
        return staff_page(request, template, **context)
