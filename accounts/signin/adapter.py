from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core import context
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.signin import events, notices, sessions, vault
from accounts.users.models import User
from core.transactions import writing

_THROTTLED = _("Too many failed attempts. Wait a quarter of an hour and try again.")
# By the name of django-allauth's template. It says nothing else, since the next page speaks for itself.
_MESSAGES = {
    "account/messages/password_changed.txt": _("The password has been changed."),
    "mfa/messages/totp_activated.txt": _("The second factor is on."),
    "mfa/messages/totp_deactivated.txt": _("The second factor is off."),
}


class AccountAdapter(DefaultAccountAdapter):
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": _("The address or the password is wrong."),
        "enter_current_password": _("That is not your current password."),
        "incorrect_password": _("That is not your current password."),
        "too_many_login_attempts": _THROTTLED,
        "rate_limited": _THROTTLED,
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def is_ajax(self, request: HttpRequest) -> bool:
        """These pages answer only in HTML. Programs use the API and its tokens."""
        return False

    def add_message(self, request: HttpRequest, level: int, message_template: str = "", *args: Any, **kw: Any) -> None:
        if text := kw.get("message") or _MESSAGES.get(message_template):
            super().add_message(request, level, message=str(text))

    def authentication_failed(self, request: HttpRequest, **credentials: Any) -> None:
        events.record_unproven(request, credentials.get("email", ""), "sign_in_failed", _("Failed sign-in"))

    def respond_user_inactive(self, request: HttpRequest, user: User) -> HttpResponse:
        events.record_unproven(request, user.email, "sign_in_failed", _("Sign-in refused to a deactivated user"))
        return super().respond_user_inactive(request, user)

    def logout(self, request: Any) -> None:
        if request.user.is_authenticated:
            events.record(request, request.user, "signed_out", _("Signed out"))
        super().logout(request)

    def set_password(self, user: User, password: str) -> None:
        request = context.request
        user.set_password(password)
        with writing():
            user.save(update_fields=["password"])
            if request.resolver_match.url_name == "account_change_password":
                events.record_and_warn(request, user, "password_changed", _("Password changed"))
            else:
                events.record_and_warn(request, user, "password_reset", _("Password reset by an emailed link"))

    def get_password_change_redirect_url(self, request: Any) -> str:
        return reverse("admin:index" if request.user.is_staff else "home")

    def send_password_reset_mail(self, user: User, email: str, _context: dict[str, Any]) -> None:
        with writing():
            event = events.record_unproven(context.request, email, "reset_requested", _("Password reset requested"))
            notices.password_reset(user, event)


class FactorAdapter(DefaultMFAAdapter):
    error_messages = DefaultMFAAdapter.error_messages | {
        "incorrect_code": _("That code is wrong or was already used. Try the next one."),
        "cannot_delete_authenticator": _(
            "Staff must keep a second factor. To change phone, ask operations to reset it."
        ),
        "rate_limited": _THROTTLED,
        "other_key": _("The portal cannot read your second factor. Ask the chamber to reset it."),
    }

    def encrypt(self, text: str) -> str:
        return vault.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        if (text := vault.decrypt(encrypted_text)) is None:
            raise self.validation_error("other_key")
        return text

    def get_totp_issuer(self) -> str:
        return settings.CHAMBER_NAME

    def can_delete_authenticator(self, authenticator: Authenticator) -> bool:
        return not sessions.must_have_factor(authenticator.user)
