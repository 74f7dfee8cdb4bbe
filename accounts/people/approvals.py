from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from accounts.approvals.guarded import Guarded, Payload
from accounts.approvals.services import CHANGE_PEOPLE
from accounts.members.roles import Role
from accounts.people import invitations, posts, rights, staff
from accounts.people.rights import Grants
from accounts.users.grants import pair_in
from accounts.users.models import Membership, User
from core.actors import Actor
from core.duties import Duty
from core.errors import Conflict


def _grants(payload: Payload, *keys: str) -> Grants:
    return {pair_in(name) for key in keys for name in payload[key]}


def _change_post(actor: Actor, payload: Payload) -> object:
    add = _grants(payload, "add")
    if payload["change"] == "invite":
        return invitations.invite(actor, find_member(payload["member"]), payload["email"], payload["name"], add)
    membership = Membership.objects.get(pk=payload["membership"])
    if payload["change"] == "roles":
        return posts.change_roles(actor, membership, add, _grants(payload, "remove"))
    if payload["change"] == "name":
        return posts.name_administrator(actor, membership, rights.segments_in(add), payload["reason"])
    _require_as_asked(posts.asked_for(membership) == add)
    return posts.reactivate(actor, membership)


def _describe_post(payload: Payload) -> str:
    add, remove = rights.in_words(_grants(payload, "add")), rights.in_words(_grants(payload, "remove"))
    person = _person(payload)
    if payload["change"] == "invite":
        return _("Invite %(person)s as %(rights)s") % {"person": person, "rights": add}
    if payload["change"] == "reactivate":
        return _("Reactivate %(person)s as %(rights)s") % {"person": person, "rights": add}
    parts = [
        person,
        add and _("gains: %(rights)s") % {"rights": add},
        remove and _("loses: %(rights)s") % {"rights": remove},
        payload.get("reason"),
    ]
    return " · ".join(part for part in parts if part)


def _change_staff(actor: Actor, payload: Payload) -> object:
    if payload["change"] == "invite":
        return invitations.invite_staff(actor, payload["email"], payload["name"], payload["groups"])
    user = User.objects.get(pk=payload["user"])
    if payload["change"] == "groups":
        return staff.set_groups(actor, user, payload["groups"])
    _require_as_asked(staff.groups_of(user) == payload["groups"])
    return staff.reactivate(actor, user)


def _describe_staff(payload: Payload) -> str:
    texts = {
        "invite": _("Invite %(person)s as %(rights)s"),
        "groups": _("Leave %(person)s in exactly these groups: %(rights)s"),
        "reactivate": _("Reactivate %(person)s as %(rights)s"),
    }
    return texts[payload["change"]] % {"person": _person(payload), "rights": rights.groups_in_words(payload["groups"])}


def _person(payload: Payload) -> str:
    return f"{payload['name']} ({payload['email']})" if "email" in payload else payload.get("person", "")


def _require_as_asked(unchanged: bool) -> None:
    if not unchanged:
        raise Conflict("rights_changed", _("This person's rights have changed since the request. Ask again."))


GUARDED = [
    Guarded(
        CHANGE_PEOPLE,
        _("Invite users and change their roles"),
        _change_post,
        _describe_post,
        role=Role.ADMINISTER,
        segments=lambda payload: rights.segments_in(_grants(payload, "add", "remove")),
    ),
    Guarded(
        posts.NAME_ADMINISTRATOR,
        _("Give a member another administrator"),
        _change_post,
        lambda payload: f"{payload['member']} · {_describe_post(payload)}",
        duty=Duty.OPERATIONS,
    ),
    Guarded(staff.CHANGE_STAFF, _("Change staff's access"), _change_staff, _describe_staff, duty=Duty.OPERATIONS),
    Guarded(
        staff.RESET_FACTOR,
        _("Reset the second factor"),
        lambda actor, payload: staff.reset_second_factor(
            actor, User.objects.get(pk=payload["user"]), payload["reason"]
        ),
        lambda payload: f"{_person(payload)} · {payload['reason']}",
        duty=Duty.OPERATIONS,
    ),
]
