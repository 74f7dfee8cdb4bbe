from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.tokens import screens
from accounts.tokens.models import ApiToken, Scope
from accounts.web.resources import Resource
from core.web.menus import Section
from core.web.shown import Shown, shown


class Tokens(Resource):
    name = "tokens"
    model = ApiToken
    title = pgettext_lazy("title", "API tokens")
    intro = _("A token acts in its user's name, within their roles and its own scopes.")
    empty = _("There are no tokens yet. Issue one to connect your systems to the API.")
    menu = (Section.PEOPLE, 60)
    scope = Scope.PEOPLE
    in_search = False
    columns = screens.columns(Shown("user", _("User"), source="membership.user.name"))
    facts = [*columns[1:], *shown(ApiToken, "revoked_at")]
    filter_by = ["state"]
    search = ["name__icontains", "hint__icontains", "membership__user__name__icontains"]
    row_actions = [screens.revoking()]

    def queryset(self, seat: Seat) -> QuerySet[ApiToken]:
        tokens = seat.own(screens.with_state(ApiToken.objects.all()), "membership__member", None)
        return tokens if seat.can(Role.ADMINISTER) else tokens.filter(membership__user=seat.user)

    def list_context(self, seat: Seat) -> dict[str, Any]:
        return {"tools": [(_("Issue a token"), reverse("tokens-issue"))]}


RESOURCES = [Tokens()]
