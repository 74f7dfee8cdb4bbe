from collections.abc import Iterator

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.people.models import Appointment, Invitation
from accounts.users.grants import pair_in
from accounts.users.models import Grant, Membership
from core.duties import Duty
from core.waiting import Waiting


def expired_invitations(seat: Seat) -> Iterator[Waiting]:
    if not seat.can(Role.ADMINISTER):
        return
    later = Invitation.objects.filter(member=seat.member, email=OuterRef("email"), pk__gt=OuterRef("pk"))
    for invitation in seat.member.invitations.filter(~Exists(later), state=Invitation.State.EXPIRED)[:10]:
        title = _("The invitation to %(name)s has expired") % {"name": invitation.name}
        yield Waiting(title, reverse("invitations-detail", args=[invitation.pk]), _("Send it again or withdraw it."))


def to_confirm(duties: set[str]) -> Iterator[Waiting]:
    if Duty.OPERATIONS in duties and (count := Appointment.objects.filter(state=Appointment.State.PENDING).count()):
        url = reverse("admin:accounts_appointment_changelist") + "?state__exact=pending"
        yield Waiting(_("Signatories and legal representatives to confirm"), url, count=count)


def without_administrator(duties: set[str]) -> Iterator[Waiting]:
    """Members with a segment that nobody administers, and no invitation on its way to mend that."""
    if Duty.OPERATIONS not in duties:
        return
    active = Membership.objects.filter(user=OuterRef("user"), member=OuterRef("content_object"), is_active=True)
    grants = Grant.objects.filter(Exists(active), permission__codename__startswith=f"{Role.ADMINISTER}:")
    named = list(grants.values_list("content_object__code", "permission__codename"))
    invited = Invitation.objects.filter(state=Invitation.State.PENDING, member__isnull=False)
    named += [(code, name) for code, names in invited.values_list("member__code", "rights") for name in names]
    covered = {(code, *pair_in(name)) for code, name in named}
    admitted = Member.objects.exclude(status=Member.Status.EXCLUDED).values_list("code", "segments")
    if codes := sorted({code for code, segment in admitted if (code, Role.ADMINISTER.value, segment) not in covered}):
        url = reverse("admin:accounts_membership_invite_administrator")
        yield Waiting(_("Members that lack an administrator in a segment"), url, ", ".join(codes), count=len(codes))


MEMBER_INBOX = [expired_invitations]
STAFF_INBOX = [to_confirm, without_administrator]
