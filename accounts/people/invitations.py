"""The only way into the portal or the admin: an emailed link, which the address's owner accepts."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import timedelta

from django.contrib.auth.models import Group
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext_lazy as _

from accounts.approvals.models import Approval
from accounts.members.models import Member
from accounts.people import notices, posts, rights, staff
from accounts.people.models import Invitation
from accounts.people.rights import Grants
from accounts.users.models import Membership, User
from core import cases, clock
from core.actors import SYSTEM, Actor, ActorKind, Channel
from core.duties import Duty, require_duty
from core.errors import Conflict, NotAllowed, RuleError
from core.transactions import writing

LIFETIME = timedelta(days=7)


def invite(actor: Actor, member: Member, email: str, name: str, grants: Grants) -> Invitation | Approval:
    """The answer is the same whether or not the address is known outside this member."""
    email = _tidy(email)
    with writing():
        rights.require_may_grant(actor, member, grants)
        if not grants:
            raise RuleError("no_roles", _("Give the person at least one role."))
        rights.require_admitted(member, grants)
        _require_new(member, email)
        held = posts.hold_change(actor, member, "invite", grants, email=email, name=name)
        return held or _send(actor, member, email, name, rights.names_of(grants))


def invite_staff(actor: Actor, email: str, name: str, groups: Iterable[str]) -> Invitation | Approval:
    email, names = _tidy(email), sorted(set(groups))
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        staff.check_groups(names)
        _require_new(None, email)
        held = staff.hold_change(actor, "invite", email=email, name=name, groups=names)
        return held or _send(actor, None, email, name, names)


def renew(actor: Actor, invitation: Invitation) -> None:
    """Sends a new link and voids the earlier one."""
    with writing():
        _require_may_invite(actor, invitation)
        cases.require_step(invitation, "renew")
        _require_new(invitation.member, invitation.email, besides=invitation.pk)
        if not _inviter_stands(invitation):
            raise _void()
        cases.advance(
            actor, invitation, "renew", times_sent=invitation.times_sent + 1, expires_at=clock.now() + LIFETIME
        )
        notices.invited(invitation)


def withdraw(actor: Actor, invitation: Invitation) -> None:
    with writing():
        if actor.kind == ActorKind.STAFF:
            require_duty(actor, Duty.OPERATIONS)
        else:
            _require_may_invite(actor, invitation)
        cases.advance(actor, invitation, "withdraw")


def expire_due() -> None:
    due = Invitation.objects.filter(state=Invitation.State.PENDING, expires_at__lte=clock.now())
    if due.exists():
        with writing():
            for invitation in due:
                cases.advance(SYSTEM, invitation, "expire")


def require_open(invitation: Invitation) -> None:
    if invitation.state != Invitation.State.PENDING or invitation.expires_at <= clock.now():
        raise Conflict("invitation_closed", _("This invitation was used or has expired. Ask for a new one."))
    if not _inviter_stands(invitation):
        raise _void()


def accept_as_newcomer(invitation: Invitation, name: str, password: str) -> User:
    """For whoever holds the link, and only while the address has no account: it never sets another's password."""
    user = User(email=invitation.email, name=name, is_staff=invitation.member is None)
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise RuleError("weak_password", " ".join(error.messages), field="password") from None
    # Hashing is slow on purpose, so it is done before the lock is taken.
    user.set_password(password)
    with writing():
        if User.objects.filter(email__iexact=invitation.email).exists():
            raise Conflict("has_account", _("This address already has an account. Sign in to accept the invitation."))
        user.save()
        _join(user, invitation)
        return user


def accept(user: User, invitation: Invitation) -> None:
    """For somebody who already has an account, and has signed in with it."""
    with writing():
        if user.email.lower() != invitation.email:
            raise NotAllowed("not_invited", _("This invitation is for somebody else. Sign out and open it again."))
        if user.is_staff or invitation.member is None:
            raise NotAllowed("staff_or_member", _("One account cannot work both for the chamber and for a member."))
        _require_new(invitation.member, invitation.email, besides=invitation.pk)
        _join(user, invitation)


def _join(user: User, invitation: Invitation) -> None:
    invitation.refresh_from_db()
    require_open(invitation)
    member, inviter = invitation.member, Actor(**invitation.inviter)
    if member is None:
        cases.advance(Actor.staff(user), invitation, "accept")
        user.groups.set(Group.objects.filter(name__in=invitation.rights))
        staff.record_groups(inviter, user, [])
        return
    newcomer = Actor(ActorKind.MEMBER, user.signature, Channel.PORTAL, user.pk, member.code)
    cases.advance(newcomer, invitation, "accept")
    posts.give(inviter, Membership.objects.create(user=user, member=member), invitation.grants)


def _send(actor: Actor, member: Member | None, email: str, name: str, names: list[str]) -> Invitation:
    invitation = Invitation.objects.create(
        member=member, email=email, name=name, rights=names, inviter=asdict(actor), expires_at=clock.now() + LIFETIME
    )
    cases.record_opening(actor, invitation, _("Invitation sent"), note=f"{name} ({email})")
    notices.invited(invitation)
    return invitation


def _tidy(email: str) -> str:
    try:
        validate_email(email := email.strip().lower())
    except ValidationError:
        raise RuleError("bad_email", _("That is not a valid email address."), field="email") from None
    return email


def _require_new(member: Member | None, email: str, besides: int = 0) -> None:
    # A member is told only of its own users. Staff see every user anyway.
    users = User.objects.filter(memberships__member=member) if member else User.objects.all()
    if users.filter(email__iexact=email).exists():
        message = _("That person is already a user. Change or reactivate them in the list of users.")
        raise Conflict("already_user", message, field="email")
    pending = Invitation.objects.filter(member=member, email=email, state=Invitation.State.PENDING)
    if twin := pending.exclude(pk=besides).first():
        message = _("That person already has invitation %(number)s. Send it again or withdraw it.")
        raise Conflict("already_invited", message % {"number": twin.number}, field="email")


def _require_may_invite(actor: Actor, invitation: Invitation) -> None:
    if invitation.member:
        rights.require_may_grant(actor, invitation.member, invitation.grants)
    else:
        require_duty(actor, Duty.OPERATIONS)


def _inviter_stands(invitation: Invitation) -> bool:
    try:
        _require_may_invite(Actor(**invitation.inviter), invitation)
    except NotAllowed:
        return False
    return True


def _void() -> Conflict:
    return Conflict("invitation_void", _("Whoever sent this invitation may no longer do so. A new one is needed."))
