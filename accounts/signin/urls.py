"""Only these of django-allauth's pages exist. Its sign-up, email, phone and emailed-code pages are left out."""

from allauth.account.urls import urlpatterns as account_patterns
from allauth.mfa.base.urls import urlpatterns as factor_patterns
from allauth.mfa.recovery_codes.urls import urlpatterns as recovery_patterns
from allauth.mfa.totp.urls import urlpatterns as totp_patterns
from django.urls import include, path

from accounts.signin import events

PAGES = {
    "account_login",
    "account_logout",
    "account_inactive",
    "account_reauthenticate",
    "account_change_password",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
    "mfa_index",
    "mfa_authenticate",
    "mfa_reauthenticate",
    "mfa_activate_totp",
    "mfa_deactivate_totp",
    "mfa_view_recovery_codes",
    "mfa_generate_recovery_codes",
}

urlpatterns = [
    path(prefix, include([pattern for pattern in patterns if pattern.name in PAGES]))
    for prefix, patterns in (
        ("auth/", account_patterns),
        ("auth/2fa/", factor_patterns),
        ("auth/2fa/totp/", totp_patterns),
        ("auth/2fa/recovery-codes/", recovery_patterns),
    )
]

# Only these pages send the signals.
events.listen()
