from datetime import datetime

from django.conf import settings
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.members.addressees import to_member
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.segments.models import SegmentCode, Window
from accounts.users.models import User
from core import formatting
from core.duties import Duty
from core.outbox.letters import Addressee, Letter
from core.outbox.queue import queue_notice
from core.staff.pages import admin_url
from portal.timetable.models import Setback


def alert_staff(setback: Setback) -> None:
    def write() -> Letter:
        return Letter(
            _("The timetable of %(segment)s is held up") % {"segment": setback.timetable},
            [_("This step failed and changed nothing. It is tried again every few minutes, with no further email.")],
            facts=[
                (_("Business date"), formatting.day(setback.business_date)),
                (_("Step"), str(setback)),
                (_("Cause"), setback.cause),
            ],
            link=admin_url(setback.timetable),
        )

    staff = User.objects.filter(Q(groups__name=Duty.OPERATIONS) | Q(is_superuser=True), is_staff=True, is_active=True)
    to = Addressee(settings.CHAMBER_NAME, [user.email for user in staff], language=settings.LANGUAGE_CODE)
    queue_notice(f"timetable_alert:{setback.pk}", to, write, about=setback.timetable, formal=False)


def warning_key(window: Window, closes_at: datetime, member_id: int) -> str:
    return f"sweep_warning:{window.pk}:{closes_at.timestamp():.0f}:{member_id}"


def warn_of_sweep(window: Window, closes_at: datetime, member: Member, count: int) -> None:
    segment = window.session.segment_id

    def write() -> Letter:
        text = _("What is still in your daily account when the window closes goes to your residual account.")
        return Letter(
            _("Trades still unallocated in %(segment)s") % {"segment": SegmentCode(segment).label},
            [text],
            article="1.4.2.2",
            facts=[
                (_("Window"), window.get_name_display()),
                (_("Closes"), formatting.moment(closes_at)),
                (_("Unallocated trades"), formatting.number(count)),
            ],
            link=f"{reverse('unallocated-list')}?segment={segment}",
        )

    to = to_member(member, [Role.ALLOCATE], segment)
    queue_notice(warning_key(window, closes_at, member.pk), to, write, about=window, segment=segment, formal=False)
