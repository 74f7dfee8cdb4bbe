"""Who a notice is addressed to."""

from collections.abc import Iterable
from dataclasses import replace

from accounts.access import users_with
from accounts.members.models import Authority, Member, Venue
from accounts.members.roles import Role
from core.outbox.letters import Addressee


def to_member(member: Member, roles: Iterable[str] = (Role.ADMINISTER,), segment: str = "") -> Addressee:
    """The member's users with any of `roles`. With none, the legal representative on record."""
    emails = [user.email for user in users_with(member, roles, segment)]
    return Addressee(member.name, emails or [member.email], member=member.code, language=member.language)


def to_legal_representative(member: Member, segment: str = "") -> Addressee:
    emails = [member.email, *(user.email for user in users_with(member, [Role.REPRESENT], segment))]
    return Addressee(member.name, emails, member.legal_representative, member.code, member.language)


def to_officers(member: Member, segment: str = "") -> Addressee:
    """The legal representative, with a copy to the administrators."""
    to = to_legal_representative(member, segment)
    return replace(to, emails=[*to.emails, *(user.email for user in users_with(member, [Role.ADMINISTER], segment))])


def to_outsider(firm: Venue | Authority) -> Addressee:
    return Addressee(firm.name, [firm.email])
