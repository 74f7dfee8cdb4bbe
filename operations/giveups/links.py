"""What administrators set up: the function, the shared reference, and what happens automatically. [1.4.2.6]"""

from decimal import Decimal

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.models import Member
from accounts.members.roles import Role
from core import cases
from core.actors import Actor
from core.errors import Conflict, RuleError
from core.records import save_record
from core.transactions import writing
from operations.giveups import notices
from operations.giveups.models import ClearingConsent, GiveUpLink, GiveUpSwitch

ARTICLE = "1.4.2.6"


def is_enabled(member: Member) -> bool:
    return GiveUpSwitch.objects.filter(member=member, is_enabled=True).exists()


def set_enabled(actor: Actor, member: Member, enabled: bool) -> None:
    with writing():
        require_role(actor, member, Role.ADMINISTER, article=ARTICLE)
        switch = GiveUpSwitch.objects.filter(member=member).first() or GiveUpSwitch(member=member)
        save_record(actor, switch, {"is_enabled": enabled}, members=[member.code])


def active_links(origin: Member) -> QuerySet[GiveUpLink]:
    links = GiveUpLink.objects.filter(origin=origin, state=GiveUpLink.State.ACTIVE)
    return links.select_related("origin", "destination").order_by("destination__code", "pk")


def find_link(origin: Member, reference: str, destination: str | None = None) -> GiveUpLink:
    link = active_links(origin).filter(reference=reference).first()
    if link is None or destination not in (None, link.destination.code):
        message = _("That is not a reference agreed with the destination. Check it under “Give-up links”.")
        raise RuleError("unknown_link", message, article=ARTICLE, field="link_reference")
    return link


def enter_reference(actor: Actor, member: Member, origin: Member, destination: Member, reference: str) -> GiveUpLink:
    """`member`, one of the two, proposes the reference. If the other has proposed it, that agrees it."""
    with writing():
        require_role(actor, member, Role.ADMINISTER, article=ARTICLE)
        if origin == destination or member not in (origin, destination):
            message = _("A link joins your member and another one.")
            raise RuleError("not_two_members", message, article=ARTICLE, field="destination")
        if not reference.strip():
            raise RuleError("reference_required", _("Give the shared reference."), field="link_reference")
        terms = {"origin": origin, "destination": destination, "reference": reference}
        if link := GiveUpLink.objects.filter(**terms).exclude(state=GiveUpLink.State.CLOSED).first():
            if link.allows("agree") and link.invited == member:
                agree(actor, link)
            return link
        link = GiveUpLink(**terms, proposer=member)
        if member == origin:
            _require_unshared(link)
        link.save()
        cases.record_opening(actor, link, _("Reference proposed"))
        if not actor.is_trusted:
            notices.link_proposed(link)
        return link


def agree(actor: Actor, link: GiveUpLink) -> None:
    with writing():
        require_role(actor, link.invited, Role.ADMINISTER, article=ARTICLE)
        cases.require_step(link, "agree")
        if link.invited == link.origin:
            _require_unshared(link)
        cases.advance(actor, link, "agree")


def _require_unshared(link: GiveUpLink) -> None:
    """Asked only of the origin. To a destination, the answer would betray a reference of somebody else's."""
    entered = Q(state=GiveUpLink.State.ACTIVE) | Q(state=GiveUpLink.State.PROPOSED, proposer=link.origin)
    if GiveUpLink.objects.filter(entered, origin=link.origin, reference=link.reference).exists():
        message = _("The origin already shares that reference with another member. Choose a different one.")
        raise Conflict("reference_shared", message, article=ARTICLE, field="link_reference")


def end(actor: Actor, link: GiveUpLink) -> None:
    """Either member may. Requests that are pending under it can no longer be accepted."""
    with writing():
        member = link.destination if actor.member_code == link.destination.code else link.origin
        require_role(actor, member, Role.ADMINISTER, article=ARTICLE)
        cases.advance(actor, link, "end")


def set_sending(actor: Actor, link: GiveUpLink, auto_send: bool, auto_send_limit: Decimal | None = None) -> None:
    _set(actor, link.origin, link, "auto_send", auto_send, auto_send_limit)


def set_acceptance(actor: Actor, link: GiveUpLink, auto_accept: bool, auto_accept_limit: Decimal | None = None) -> None:
    _set(actor, link.destination, link, "auto_accept", auto_accept, auto_accept_limit)


def set_clearing_consent(
    actor: Actor, clearer: Member, member: Member, auto_accept: bool, auto_accept_limit: Decimal | None = None
) -> None:
    with writing():
        require_role(actor, clearer, Role.ADMINISTER, article=ARTICLE)
        if member.is_clearing or clearer not in member.clearers():
            message = _("You have no agreement to clear for that member.")
            raise RuleError("no_agreement", message, article=ARTICLE, field="member")
        pair = {"clearing_member": clearer, "member": member}
        consent = ClearingConsent.objects.filter(**pair).first() or ClearingConsent(**pair)
        _set(actor, clearer, consent, "auto_accept", auto_accept, auto_accept_limit)


def _set(
    actor: Actor, member: Member, record: GiveUpLink | ClearingConsent, name: str, is_on: bool, limit: Decimal | None
) -> None:
    """Each member's settings are its own business, so only it sees the change."""
    with writing():
        require_role(actor, member, Role.ADMINISTER, article=ARTICLE)
        require_whole(limit, f"{name}_limit")
        save_record(actor, record, {name: is_on, f"{name}_limit": limit}, members=[member.code])


def require_whole(limit: Decimal | None, field: str) -> None:
    if limit is not None and (limit % 1 or not 0 < limit <= 10**12):
        raise RuleError("bad_limit", _("A limit is a whole quantity above zero, or empty for none."), field=field)


def is_within(quantity: Decimal, limit: Decimal | None) -> bool:
    return limit is None or quantity <= limit
