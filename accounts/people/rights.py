"""Sets of (role, segment) pairs: who may hand them out, and how they read."""

from collections.abc import Iterable
from functools import lru_cache

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.access import require_role
from accounts.members.models import Member
from accounts.members.roles import Role, codename
from accounts.segments.models import SegmentCode
from core.actors import Actor, ActorKind
from core.duties import Duty, require_duty
from core.errors import NotAllowed, RuleError

Grants = set[tuple[str, str]]

# These bind the member towards the chamber, so they take effect only when staff confirm them.
NEED_CONFIRMATION = (Role.SIGN, Role.REPRESENT)


def names_of(grants: Grants) -> list[str]:
    return sorted(codename(role, segment) for role, segment in grants)


def segments_in(grants: Grants) -> list[str]:
    return [segment for segment in SegmentCode.values if any(segment == each for _role, each in grants)]


def in_words(grants: Grants) -> str:
    """Roles that are held in the same segments are named together."""
    return _in_words(frozenset(grants), get_language())


@lru_cache(maxsize=1024)
def _in_words(grants: frozenset[tuple[str, str]], _language: str | None) -> str:
    """Most people hold one of a few sets of roles, so a list words each set once."""
    together: dict[str, list[str]] = {}
    for role in Role:
        if segments := segments_in({pair for pair in grants if pair[0] == role}):
            named = ", ".join(str(SegmentCode(code).label) for code in segments)
            together.setdefault(_("all segments") if segments == SegmentCode.values else named, []).append(role)
    return "; ".join(f"{roles_in_words(roles)} ({segments})" for segments, roles in together.items())


def roles_in_words(roles: Iterable[str]) -> str:
    """Says "Operator:" once, however many of its roles follow."""
    kinds: dict[str, list[str]] = {}
    for role in roles:
        kind, _colon, task = str(Role(role).label).partition(": ")
        kinds.setdefault(kind, []).append(task)
    return " · ".join(f"{kind}: {', '.join(tasks)}" if any(tasks) else kind for kind, tasks in kinds.items())


def groups_in_words(groups: Iterable[str]) -> str:
    names = set(groups)
    return ", ".join(str(duty.label) for duty in Duty if duty in names)


def require_administrator(actor: Actor, member: Member, grants: Grants) -> None:
    """Of every segment that these grants touch."""
    for segment in segments_in(grants) or [""]:
        require_role(actor, member, Role.ADMINISTER, segment)


def require_may_grant(actor: Actor, member: Member, grants: Grants) -> None:
    """Staff name administrators, so that no member is left without one. Every other role is the member's to give."""
    if actor.kind != ActorKind.STAFF:
        require_administrator(actor, member, grants)
        return
    require_duty(actor, Duty.OPERATIONS)
    if any(role != Role.ADMINISTER for role, _segment in grants):
        raise NotAllowed("members_own_business", _("Staff name only administrators. The member gives the other roles."))


def require_admitted(member: Member, grants: Grants) -> None:
    admitted = member.segment_codes()
    if any(role not in Role.values or segment not in admitted for role, segment in grants):
        message = _("Roles can be given only in segments to which the member is admitted.")
        raise RuleError("not_admitted", message, field="segments")
