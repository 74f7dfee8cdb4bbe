from collections.abc import Iterator

from allauth.mfa.models import Authenticator
from django.utils.translation import gettext as _

from accounts.signin import vault


def second_factors_can_be_read() -> Iterator[str]:
    """A restore under another secret key would otherwise be noticed only when nobody could sign in."""
    for email, data in Authenticator.objects.filter(type=Authenticator.Type.TOTP).values_list("user__email", "data"):
        if vault.decrypt(data["secret"]) is None:
            yield _(
                "The second factor of %(email)s was saved under another secret key. "
                "Add that key to CRCC_OLD_SECRET_KEYS, or run reset-second-factor."
            ) % {"email": email}


CHECKS = [second_factors_can_be_read]
