"""What a browser's session has proved, and when its person last did something.

The last activity is kept in a signed cookie that is tied to the session. Keeping it in the session would make
every page a write, and on SQLite a reader would then wait for the day's close.
"""

from secrets import token_hex
from time import time

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from accounts.users.models import User

ACTIVITY_COOKIE = "last_active"
_STARTED, _FACTOR, _SALT = "signed_in_at", "second_factor", "activity_salt"


def start(request: HttpRequest) -> None:
    request.session[_STARTED] = int(time())
    # Not the session's key, which Django replaces when the secret key is rotated.
    request.session[_SALT] = token_hex(16)


def is_idle(request: HttpRequest) -> bool:
    """Dropping the cookie gains nothing: the time then runs from the sign-in."""
    noted = request.get_signed_cookie(ACTIVITY_COOKIE, None, salt=request.session.get(_SALT, ""))
    last = int(noted) if noted else request.session.get(_STARTED)
    return last is not None and time() - last > settings.IDLE_MINUTES * 60


def note_activity(request: HttpRequest, response: HttpResponseBase) -> None:
    response.set_signed_cookie(
        ACTIVITY_COOKIE,
        str(int(time())),
        salt=request.session.get(_SALT, ""),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def must_have_factor(user: User) -> bool:
    return bool(settings.STAFF_SECOND_FACTOR and user.is_staff)


def factor_of(user: User) -> int | None:
    return Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).values_list("pk", flat=True).first()


def note_second_factor(request: HttpRequest, user: User) -> None:
    request.session[_FACTOR] = factor_of(user)


def has_proved(request: HttpRequest, factor: int) -> bool:
    return request.session.get(_FACTOR) == factor
