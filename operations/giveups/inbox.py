from collections.abc import Iterator

from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.segments.models import SegmentCode, WindowName
from accounts.segments.sessions import business_date, open_window
from core.duties import Duty
from core.waiting import Waiting
from operations.giveups.clients import DELIVERERS
from operations.giveups.decisions import UNDECIDED
from operations.giveups.models import ClientNotice, GiveInSuspension, GiveUp, GiveUpLink
from operations.giveups.resources import PENDING, ClientNotices, UnsentGiveUps


def to_accept(seat: Seat) -> Iterator[Waiting]:
    pending = GiveUp.objects.filter(PENDING, segment__in=seat.segments(Role.APPROVE_GIVE_UP))
    queues = [
        (_("Give-ins to accept"), "give-ins-list", Q(destination=seat.member, accepted_at=None)),
        (
            _("Give-ins to accept as clearing member"),
            "cleared-give-ins-list",
            Q(clearer=seat.member, consented_at=None),
        ),
    ]
    for title, page, mine in queues:
        for segment, count in pending.filter(mine).values_list("segment").annotate(Count("pk")).order_by("segment"):
            window = open_window(segment, WindowName.MANAGEMENT)
            deadline = (window.closes_at or window.session.business_date) if window else None
            yield Waiting(title, reverse(page), SegmentCode(segment).label, deadline, count=count)


def to_decide(seat: Seat) -> Iterator[Waiting]:
    if not (segments := seat.segments(Role.SEND_GIVE_UP)):
        return
    if count := GiveUp.objects.filter(UNDECIDED, origin=seat.member, segment__in=segments).count():
        detail = _("Close the position, send it on, or keep it.")
        yield Waiting(_("Give-ups that were not accepted"), reverse("give-outs-list"), detail, count=count)
    unsent = UnsentGiveUps().queryset(seat).filter(segment__in=segments, trade__trade_date=business_date())
    if count := unsent.count():
        yield Waiting(_("Give-ups that could not be sent automatically"), reverse("unsent-give-ups-list"), count=count)


def disowned(seat: Seat) -> Iterator[Waiting]:
    mine = Q(origin=seat.member, segment__in=seat.segments(Role.SEND_GIVE_UP))
    mine |= Q(destination=seat.member, segment__in=seat.segments(Role.APPROVE_GIVE_UP))
    unsettled = Q(state=GiveUp.State.DISOWNED) | Q(state=GiveUp.State.SETTLING, settler=seat.member)
    for give_up in GiveUp.objects.filter(mine, unsettled).order_by("pk"):
        title = _("Give-up %(number)s was disowned and is not yet settled") % {"number": give_up.number}
        yield Waiting(title, reverse("give-ups-detail", args=[give_up.pk]))


def to_deliver(seat: Seat) -> Iterator[Waiting]:
    undelivered = ClientNotices().queryset(seat).filter(state=ClientNotice.State.TO_DELIVER)
    if any(seat.can(role) for role in DELIVERERS) and (count := undelivered.count()):
        url = reverse("give-up-notices-list") + "?state=to_deliver"
        yield Waiting(_("Give-up notices to deliver to third parties"), url, count=count)


def to_agree(seat: Seat) -> Iterator[Waiting]:
    if not seat.can(Role.ADMINISTER):
        return
    links = GiveUpLink.objects.filter(Q(origin=seat.member) | Q(destination=seat.member))
    for link in links.filter(state=GiveUpLink.State.PROPOSED).exclude(proposer=seat.member).select_related("proposer"):
        title = _("Agree the give-up link that %(member)s proposes") % {"member": link.proposer.code}
        yield Waiting(title, reverse("give-up-links-detail", args=[link.pk]))


def suspensions_in_force(duties: set[str]) -> Iterator[Waiting]:
    in_force = GiveInSuspension.objects.filter(state=GiveInSuspension.State.SUSPENDED)
    if Duty.RISK in duties and (count := in_force.count()):
        url = reverse("admin:operations_giveinsuspension_changelist") + "?state__exact=suspended"
        yield Waiting(_("Suspensions of give-ins to review"), url, count=count)


MEMBER_INBOX = [to_accept, to_decide, disowned, to_deliver, to_agree]
STAFF_INBOX = [suspensions_in_force]
