"""What the portal and the admin both show of a token."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.db import models
from django.db.models import Case, QuerySet, Value, When
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.tokens import services
from accounts.tokens.models import ApiToken, Scope
from core import clock
from core.errors import RuleError
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ActionForm
from core.web.shown import Shown, shown


class State(models.TextChoices):
    ACTIVE = "active", pgettext_lazy("token", "Active")
    EXPIRED = "expired", pgettext_lazy("token", "Expired")
    REVOKED = "revoked", pgettext_lazy("token", "Revoked")


def with_state(tokens: QuerySet[ApiToken]) -> QuerySet[ApiToken]:
    return tokens.annotate(
        state=Case(
            When(revoked_at__isnull=False, then=Value(State.REVOKED.value)),
            When(expires_at__lte=clock.now(), then=Value(State.EXPIRED.value)),
            default=Value(State.ACTIVE.value),
        )
    )


def columns(holder: Shown) -> list[Shown]:
    return [
        *shown(ApiToken, "name"),
        Shown("state", _("State"), Kind.CHOICE, choices=State),
        holder,
        Shown("hint", _("Starts with"), Kind.CODE),
        Shown("scopes", _("Scopes"), Kind.CHOICES, choices=Scope),
        *shown(ApiToken, "created_at", "expires_at"),
    ]


def revoking(duty: str = "") -> Action:
    return Action(
        "revoke",
        _("Revoke"),
        services.revoke,
        needs=duty,
        when=lambda _actor, token: token.is_live,
        help=_("It stops working at once, and so does any token that was issued with it."),
        danger=True,
        bulk=True,
    )


class TokenForm(ActionForm):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("The system that will use it."))
    days = forms.IntegerField(label=_("Days until it expires"), initial=90, min_value=1, max_value=services.MOST_DAYS)


def issuing_page(form: ActionForm, issue: Callable[..., services.Issued], back: str) -> tuple[str, dict[str, Any]]:
    """A template and its context. The secret is in the answer to the POST: a redirect would have to store it."""
    context = {"title": _("Issue a token"), "back": back}
    if form.is_valid():
        try:
            return "tokens/issued.html", context | {"issued": issue(**form.cleaned_data)}
        except RuleError as error:
            form.add_rule_error(error)
    return "pages/action.html", context | {"action": {"label": context["title"]}, "form": form}
