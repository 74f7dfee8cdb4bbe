"""The chamber's own users. Whatever opens a door takes two people from operations, or the server's operator."""

from collections.abc import Collection, Iterable
from typing import Any

from allauth.mfa.models import Authenticator
from django.contrib.auth.models import Group
from django.db.models import F
from django.utils.translation import gettext_lazy as _

from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.people import rights
from accounts.signin import notices
from accounts.users.models import User
from accounts.users.staff import staff_with
from core.actors import Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, NotAllowed, RuleError, require_reason
from core.transactions import writing

# The names of two `Guarded` actions.
CHANGE_STAFF, RESET_FACTOR = "change_staff", "reset_second_factor"


def groups_of(user: User) -> list[str]:
    return sorted(Duty.values if user.is_superuser else (group.name for group in user.groups.all()))


def check_groups(groups: Collection[str]) -> None:
    if not groups or set(groups) - set(Duty.values):
        raise RuleError("no_groups", _("Choose at least one of the groups listed."), field="groups")
    if Duty.AUDITOR in groups and len(groups) > 1:
        raise RuleError("auditor_alone", _("An auditor only reads, and so can be in no other group."), field="groups")


def hold_change(actor: Actor, change: str, **terms: Any) -> Approval | None:
    return None if actor.is_trusted else four_eyes.hold(actor, CHANGE_STAFF, {"change": change, **terms})


def set_groups(actor: Actor, user: User, groups: Iterable[str]) -> Approval | None:
    names = sorted(set(groups))
    with writing():
        _require_colleague(actor, user)
        check_groups(names)
        before = groups_of(user)
        if names == before:
            return None
        if user.pk == actor.user_id and set(names) - set(before):
            raise NotAllowed("own_rights", _("Nobody adds to their own rights. Ask a colleague."))
        if Duty.OPERATIONS not in names:
            _keep_operations(user)
        if held := hold_change(actor, "groups", user=user.pk, person=user.signature, groups=names):
            return held
        user.groups.set(Group.objects.filter(name__in=names))
        # A superuser has every duty whatever their groups.
        _update(user, is_superuser=False)
        record_groups(actor, user, before)
        return None


def deactivate(actor: Actor, user: User, reason: str) -> None:
    """Never held for four eyes: taking access away cannot wait."""
    with writing():
        _require_colleague(actor, user)
        require_reason(reason)
        if not user.is_active:
            raise Conflict("user_inactive", _("This user is deactivated."))
        _keep_operations(user)
        _update(user, is_active=False, session_epoch=F("session_epoch") + 1)
        log.record(actor, "user.deactivated", _("User deactivated"), user, note=reason)


def reactivate(actor: Actor, user: User) -> Approval | None:
    with writing():
        _require_colleague(actor, user)
        if user.is_active:
            raise Conflict("already_active", _("This user is already active."))
        if held := hold_change(actor, "reactivate", user=user.pk, person=user.signature, groups=groups_of(user)):
            return held
        _update(user, is_active=True)
        log.record(actor, "user.reactivated", _("User reactivated"), user)
        return None


def reset_second_factor(actor: Actor, user: User, reason: str) -> Approval | None:
    """For anybody who has lost it. Their sessions end too, since one may be open on the lost phone."""
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        if user.pk == actor.user_id:
            raise NotAllowed("own_factor", _("Nobody resets their own second factor. Ask a colleague."))
        factors = Authenticator.objects.filter(user=user)
        if not factors.exists():
            raise Conflict("no_second_factor", _("This person has no second factor."))
        payload = {"user": user.pk, "person": user.signature, "reason": reason}
        if not actor.is_trusted and (held := four_eyes.hold(actor, RESET_FACTOR, payload)):
            return held
        factors.delete()
        _update(user, session_epoch=F("session_epoch") + 1)
        event = log.record(actor, "user.factor_reset", _("Second factor reset by the chamber"), user, note=reason)
        notices.security_changed(user, event)
        return None


def record_groups(actor: Actor, user: User, before: list[str]) -> None:
    after = groups_of(user)
    detail = {"groups": [before, after]}
    log.record(actor, "user.groups_set", _("Groups set"), user, note=rights.groups_in_words(after), detail=detail)


def _require_colleague(actor: Actor, user: User) -> None:
    require_duty(actor, Duty.OPERATIONS)
    user.refresh_from_db()
    if not user.is_staff:
        raise RuleError("not_staff", _("This person is not chamber staff. Their member manages their access."))


def _keep_operations(user: User) -> None:
    if list(staff_with(Duty.OPERATIONS)) == [user]:
        raise RuleError("last_in_operations", _("This is the last person in operations. Add another first."))


def _update(user: User, **values: Any) -> None:
    User.objects.filter(pk=user.pk).update(**values)
    user.refresh_from_db()
