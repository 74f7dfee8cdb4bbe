"""django-allauth's forms, in the portal's words."""

from typing import Any

from allauth.account import forms as account
from allauth.mfa.base import forms as factor
from allauth.mfa.totp import forms as totp
from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

PASSWORD_ADVICE = _("At least 12 characters, not only digits and not a common one. A few words work well.")
_WORDING: dict[str, tuple[StrOrPromise, StrOrPromise]] = {
    "login": (_("Email"), ""),
    "email": (_("Email"), ""),
    "password": (_("Password"), ""),
    "oldpassword": (_("Current password"), ""),
    "password1": (_("New password"), PASSWORD_ADVICE),
    "password2": (_("The same password again"), ""),
    "code": (_("Code"), ""),
}


def password_field(label: StrOrPromise, help_text: StrOrPromise = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, help_text=help_text, strip=False, max_length=200, widget=widget)


class Reworded:
    fields: dict[str, forms.Field]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.label, field.help_text = _WORDING[name]
            field.widget.attrs.pop("placeholder", None)
        next(iter(self.fields.values())).widget.attrs["autofocus"] = True


class LoginForm(Reworded, account.LoginForm):
    pass


class ReauthenticateForm(Reworded, account.ReauthenticateForm):
    pass


class ChangePasswordForm(Reworded, account.ChangePasswordForm):
    pass


class ResetPasswordForm(Reworded, account.ResetPasswordForm):
    pass


class ResetPasswordKeyForm(Reworded, account.ResetPasswordKeyForm):
    pass


class CodeForm(Reworded, factor.AuthenticateForm):
    pass


class CodeAgainForm(Reworded, factor.ReauthenticateForm):
    pass


class ActivateForm(Reworded, totp.ActivateTOTPForm):
    pass
