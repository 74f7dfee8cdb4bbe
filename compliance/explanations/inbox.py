from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.members.roles import Role
from compliance.explanations import asking
from compliance.explanations.models import ExplanationCase
from core import formatting
from core.duties import Duty
from core.staff.pages import admin_url
from core.waiting import Waiting

State = ExplanationCase.State


def to_answer(seat: Seat) -> Iterator[Waiting]:
    if not (seat.can(Role.REPRESENT) or seat.can(Role.ADMINISTER)):
        return
    for case in seat.own(ExplanationCase.objects.filter(state__in=[State.REQUESTED, State.RECEIVED]), segment=None):
        title = _("Explain the moves of %(month)s (%(case)s)") % {"month": formatting.month(case.month), "case": case}
        if seat.can(Role.READ, case.segments):
            detail = case.remark or _("A legal representative must sign the letter.")
            url = reverse("explanations-detail", args=[case.pk])
        else:
            # Said all the same, because it may be that nobody at the member can open it.
            detail = _("It covers segments in which you have no role. Somebody with a role in them all must answer.")
            url = reverse("explanations-list")
        yield Waiting(title, url, detail, case.deadline, urgent=case.deadline is None)


def to_attend(duties: set[str]) -> Iterator[Waiting]:
    if Duty.COMPLIANCE not in duties:
        return
    undelivered = {case.pk: case for case in asking.undelivered().select_related("member")}
    unreceived = asking.long_unreceived().exclude(pk__in=undelivered).select_related("member")
    advice = _("Reach the member another way, and record the proof of receipt.")
    for title, found in (
        (_("%(case)s could not be emailed to %(member)s"), undelivered.values()),
        (_("%(member)s has not received %(case)s"), unreceived),
    ):
        for case in found:
            yield Waiting(title % {"case": case, "member": case.member}, admin_url(case), advice, urgent=True)
    listed = reverse("admin:compliance_explanationcase_changelist")
    if count := ExplanationCase.objects.filter(state=State.ANSWERED).count():
        yield Waiting(_("Letters of explanation to rule on"), f"{listed}?state__exact={State.ANSWERED}", count=count)
    if count := ExplanationCase.objects.filter(has_unread_letter=True).count():
        yield Waiting(_("Letters that came after the report"), f"{listed}?has_unread_letter__exact=1", count=count)


MEMBER_INBOX = [to_answer]
STAFF_INBOX = [to_attend]
