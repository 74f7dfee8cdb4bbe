"""Who may send each kind of file, and who sees what was sent."""

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.access import Seat, find_member, require_role
from core.actors import Actor, ActorKind
from core.duties import require_duty
from core.errors import NotAllowed
from core.loading import Load, loads
from portal.uploads.models import Upload


def member_loads(seat: Seat) -> list[Load]:
    return [load for load in loads().values() if load.role and seat.can(load.role)]


def staff_loads(duties: set[str]) -> list[Load]:
    return [load for load in loads().values() if load.duty in duties]


def require_uploader(actor: Actor, load: Load) -> None:
    if actor.kind == ActorKind.MEMBER and load.role:
        require_role(actor, find_member(actor.member_code), load.role)
    elif actor.kind == ActorKind.STAFF and load.duty:
        require_duty(actor, load.duty)
    else:
        raise NotAllowed("not_offered", _("You cannot upload this kind of file."))


def require_handler(actor: Actor, upload: Upload) -> None:
    """A member's file is handled by that member, and the chamber's by staff."""
    if actor.member_code != (upload.member.code if upload.member else ""):
        raise NotAllowed("not_your_upload", _("Only whoever sent this file, or their colleagues, can do this."))
    require_uploader(actor, upload.load)


def visible_to(seat: Seat) -> QuerySet[Upload]:
    """A file may hold rows of any segment, so a colleague sees it only with its role in all the member's."""
    segments = set(seat.member.segments.values_list("code", flat=True))
    offered = member_loads(seat)
    shared = [load.kind for load in offered if segments <= set(seat.segments(load.role))]
    own = Q(user=seat.user, kind__in=[load.kind for load in offered])
    return seat.own(Upload.objects.filter(own | Q(kind__in=shared)), segment=None)
