"""Issuing and revoking API tokens. A secret is handed to the caller once and written nowhere."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.models import Member, Venue
from accounts.members.roles import Role
from accounts.tokens.models import MEMBER_SCOPES, ApiToken, Scope
from accounts.tokens.secrets import mint
from accounts.users.models import Membership
from core import clock
from core.actors import Actor, ActorKind
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, NotAllowed, RuleError
from core.transactions import writing

MOST_DAYS = 365


@dataclass(frozen=True)
class Issued:
    token: ApiToken
    secret: str = field(repr=False)


def live_tokens() -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(revoked_at=None, expires_at__gt=clock.now())


def issue_own(
    actor: Actor, member: Member, name: str, scopes: Iterable[str], days: int, parent: ApiToken | None = None
) -> Issued:
    """For the person acting. One issued with a `parent` token has no other scopes and does not outlive it."""
    wanted = set(scopes)
    with writing():
        require_role(actor, member, Role.READ)
        if not wanted or wanted - set(MEMBER_SCOPES):
            raise RuleError("bad_scope", _("Choose at least one of the scopes listed."), field="scopes")
        if parent and (wanted - set(parent.scopes) or not live_tokens().filter(pk=parent.pk).exists()):
            raise NotAllowed("wider_token", _("A token cannot issue one with scopes that it lacks."), field="scopes")
        membership = Membership.objects.get(member=member, user=actor.user_id)
        return _issue(actor, name, wanted, days, membership=membership, parent=parent)


def issue_for_outsider(actor: Actor, venue: Venue | None, name: str, days: int) -> Issued:
    """For a venue or, with none, for the depository."""
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        return _issue(actor, name, {Scope.VENUE if venue else Scope.DEPOSITORY}, days, venue=venue)


def revoke(actor: Actor, token: ApiToken) -> None:
    with writing():
        membership = token.membership
        if membership is None or actor.kind == ActorKind.STAFF:
            require_duty(actor, Duty.OPERATIONS)
        else:
            require_role(
                actor, membership.member, Role.READ if membership.user_id == actor.user_id else Role.ADMINISTER
            )
        token.refresh_from_db()
        if token.revoked_at:
            raise Conflict("already_revoked", _("The token was already revoked."))
        revoke_all(actor, [token])


def revoke_all(actor: Actor, tokens: Iterable[ApiToken]) -> None:
    """With every token that they issued. The caller has already checked who may."""
    waiting = list(tokens)
    while waiting:
        token = waiting.pop()
        if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=clock.now()):
            log.record(actor, "apitoken.revoked", _("Token revoked"), token, members=_audience(token))
            waiting += token.children.all()


def _issue(
    actor: Actor,
    name: str,
    scopes: set[str],
    days: int,
    membership: Membership | None = None,
    venue: Venue | None = None,
    parent: ApiToken | None = None,
) -> Issued:
    if not 1 <= days <= MOST_DAYS:
        raise RuleError("bad_lifetime", _("A token lasts from 1 to %(most)s days.") % {"most": MOST_DAYS}, field="days")
    # This also keeps a reload of the page that shows the secret from issuing a second token.
    if live_tokens().filter(membership=membership, venue=venue, name=name).exists():
        raise Conflict("name_taken", _("A token in use already has that name. Choose another."), field="name")
    token, secret = mint(name, map(str, scopes), days, membership, venue)
    if parent:
        token.parent, token.expires_at = parent, min(token.expires_at, parent.expires_at)
        token.save()
    detail = {"scopes": token.scopes, "expires_at": token.expires_at, "holder": token.holder}
    log.record(actor, "apitoken.issued", _("Token issued"), token, members=_audience(token), detail=detail)
    return Issued(token, secret)


def _audience(token: ApiToken) -> list[str]:
    return [token.membership.member.code] if token.membership else []
