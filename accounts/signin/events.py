"""The audit trail of signing in. No member is told: the person may work for two, and the account is neither's."""

from typing import Any

from allauth.account import signals as account_signals
from allauth.account.adapter import get_adapter
from allauth.mfa import signals as factor_signals
from allauth.mfa.models import Authenticator
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.signin import notices, sessions
from accounts.users.models import User
from core.actors import Actor, ActorKind, Channel
from core.audit import log
from core.audit.models import AuditEvent
from core.transactions import writing


def record(request: HttpRequest, user: User, action: str, summary: StrOrPromise) -> AuditEvent:
    actor = Actor(ActorKind.STAFF if user.is_staff else ActorKind.MEMBER, user.signature, Channel.PORTAL, user.pk)
    return log.record(actor, f"user.{action}", summary, user, detail=_origin(request))


def record_and_warn(request: HttpRequest, user: User, action: str, summary: StrOrPromise) -> None:
    with writing():
        notices.security_changed(user, record(request, user, action, summary))


def record_unproven(request: HttpRequest, email: str, action: str, summary: StrOrPromise) -> AuditEvent:
    """Anybody can type an address, so the event is about its owner but not in their name."""
    user = User.objects.filter(email__iexact=email).first()
    nobody = Actor(ActorKind.SYSTEM, "", Channel.PORTAL)
    return log.record(nobody, f"user.{action}", summary, user, note=email[:200], detail=_origin(request))


def _origin(request: HttpRequest) -> dict[str, str]:
    return {"ip": get_adapter().get_client_ip(request)}


def _signed_in(request: HttpRequest, user: User, **_signal: Any) -> None:
    sessions.start(request)
    record(request, user, "signed_in", _("Signed in"))


def _factor_used(request: HttpRequest, user: User, authenticator: Authenticator, **_signal: Any) -> None:
    sessions.note_second_factor(request, user)
    if authenticator.type == Authenticator.Type.RECOVERY_CODES:
        record_and_warn(request, user, "recovery_code_used", _("Recovery code used"))


def _factor_failed(request: HttpRequest, user: User, **_signal: Any) -> None:
    record_unproven(request, user.email, "factor_failed", _("Wrong second-factor code"))


def _factor_added(request: HttpRequest, user: User, authenticator: Authenticator, **_signal: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        sessions.note_second_factor(request, user)
        record_and_warn(request, user, "factor_added", _("Second factor turned on"))


def _factor_removed(request: HttpRequest, user: User, authenticator: Authenticator, **_signal: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        record_and_warn(request, user, "factor_removed", _("Second factor turned off"))


def _codes_renewed(request: HttpRequest, user: User, **_signal: Any) -> None:
    record_and_warn(request, user, "recovery_codes_renewed", _("New recovery codes made"))


def listen() -> None:
    account_signals.user_logged_in.connect(_signed_in)
    factor_signals.authenticator_used.connect(_factor_used)
    factor_signals.authentication_failed.connect(_factor_failed)
    factor_signals.authenticator_added.connect(_factor_added)
    factor_signals.authenticator_removed.connect(_factor_removed)
    factor_signals.authenticator_reset.connect(_codes_renewed)
