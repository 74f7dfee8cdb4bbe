from dataclasses import dataclass

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from accounts.access import Seat, seat_of
from accounts.tokens.models import ApiToken
from accounts.tokens.secrets import fingerprint
from core.actors import Actor, ActorKind, Channel


@dataclass(frozen=True)
class Caller:
    """Who is behind an API request. It stands where DRF expects a user."""

    token: ApiToken
    actor: Actor
    seat: Seat | None = None
    is_authenticated = True

    @property
    def pk(self) -> str:
        """The same for all of one holder's tokens, so that rotating one resets no throttle or key."""
        return f"{self.actor.kind}:{self.token.membership_id or self.token.venue_id or 0}"


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Caller, ApiToken] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        tokens = ApiToken.objects.select_related("membership__user", "membership__member", "venue")
        token = tokens.filter(sha256=fingerprint(secret.strip())).first()
        caller = _caller(token) if token and token.is_live else None
        if caller is None:
            raise AuthenticationFailed(_("The token is unknown, expired or revoked."))
        return caller, caller.token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def _caller(token: ApiToken) -> Caller | None:
    if token.venue:
        return Caller(token, Actor.venue(token.venue.code))
    if token.membership is None:
        return Caller(token, Actor(ActorKind.DEPOSITORY, "Deceval", Channel.API))
    seat = seat_of(token.membership.user, token.membership.member, Channel.API)
    return Caller(token, seat.actor, seat) if seat else None


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
