"""Proving again who one is, just before signing."""

from datetime import timedelta

from allauth.mfa.models import Authenticator
from django.core.cache import cache
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_variables

from accounts.users.models import User
from core import clock
from core.actors import Actor
from core.audit import log
from core.errors import RuleError
from core.transactions import writing

MOST_ATTEMPTS = 5
WINDOW = timedelta(minutes=15)


class Throttled(RuleError):
    status = 429


def second_factor(user_id: int | None) -> Authenticator | None:
    return Authenticator.objects.filter(user=user_id, type=Authenticator.Type.TOTP).first()


@sensitive_variables("password", "code")
def confirm_identity(actor: Actor, user: User, password: str, code: str) -> None:
    """Takes the password and, from a user who has an authenticator app, its code."""
    key = f"signing-attempts:{user.pk}"
    _count_attempt(key)
    authenticator = second_factor(user.pk)
    if user.check_password(password) and (authenticator is None or authenticator.wrap().validate_code(code.strip())):
        cache.delete(key)
        return
    summary = _("Signature refused: identity not confirmed")
    log.record(actor, "signature.refused", summary, user, members=[actor.member_code])
    message = _("The password or the code is wrong.") if authenticator else _("The password is wrong.")
    raise RuleError("not_confirmed", message, field="password")


def _count_attempt(key: str) -> None:
    # In the cache, which no rollback undoes; under the lock, so that guesses sent at once all count.
    with writing():
        now = clock.now()
        recent = [moment for moment in cache.get(key, []) if moment > now - WINDOW]
        if len(recent) >= MOST_ATTEMPTS:
            message = _("Too many wrong attempts. Wait %(minutes)s minutes, or upload the letter signed by hand.")
            raise Throttled("too_many_attempts", message % {"minutes": WINDOW.seconds // 60})
        cache.set(key, [*recent, now], WINDOW.seconds)
