import hashlib
import secrets
from collections.abc import Iterable
from datetime import timedelta

from accounts.members.models import Venue
from accounts.tokens.models import ApiToken
from accounts.users.models import Membership
from core import clock


def fingerprint(secret: str) -> str:
    """A plain hash is enough: the secret is 256 random bits, not a password."""
    return hashlib.sha256(secret.encode()).hexdigest()


def mint(
    name: str, scopes: Iterable[str], days: int, membership: Membership | None = None, venue: Venue | None = None
) -> tuple[ApiToken, str]:
    """The token and its secret, which cannot be had again. The caller authorises and audits."""
    secret = f"crcc_{secrets.token_urlsafe(32)}"
    token = ApiToken.objects.create(
        name=name,
        hint=secret[:10],
        sha256=fingerprint(secret),
        scopes=sorted(scopes),
        membership=membership,
        venue=venue,
        expires_at=clock.now() + timedelta(days=days),
    )
    return token, secret
