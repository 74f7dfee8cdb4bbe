from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from accounts.access import users_with
from accounts.approvals.models import Approval
from accounts.users.addressees import to_person
from accounts.users.staff import staff_with
from core.outbox.letters import Addressee, Letter
from core.outbox.queue import queue_notice

# Like requests made this close together, as the rows of one file are, share one email.
BATCH = timedelta(minutes=2)


def wanted(approval: Approval) -> None:
    def write() -> Letter:
        paragraphs = [
            _("A colleague asks for your approval. Nothing happens until a second person gives it."),
            _("Similar requests made at the same time are in the list of approvals, with no email of their own."),
        ]
        if approval.guarded.window:
            paragraphs.insert(1, _("The request lapses when the window closes."))
        return _letter(approval, _("%(number)s waits for your approval") % {"number": approval.number}, paragraphs)

    if not _batch_is_waiting(approval) and (to := _approvers(approval)).emails:
        queue_notice(f"approval_wanted:{approval.pk}", to, write, about=approval, formal=False)


def decided(approval: Approval) -> None:
    def write() -> Letter:
        if approval.state == Approval.State.APPROVED:
            text = _("Your request was approved and carried out.")
        elif approval.state == Approval.State.REFUSED:
            text = _("Your request was refused, so nothing has changed.")
        else:
            text = _("The window closed before anybody approved your request, so nothing has changed.")
        return _letter(approval, f"{approval.number}: {approval.get_state_display()}", [text])

    if approval.requested_by is None or (approval.state == Approval.State.APPROVED and _batch_is_waiting(approval)):
        return
    to = to_person(approval.requested_by, approval.member.language if approval.member else "")
    queue_notice(f"approval_decided:{approval.pk}", to, write, about=approval, formal=False)


def _batch_is_waiting(approval: Approval) -> bool:
    alike = Approval.objects.filter(
        state=Approval.State.PENDING,
        action=approval.action,
        member=approval.member,
        segment=approval.segment_id,
        requested_by=approval.requested_by_id,
        created_at__range=(approval.created_at - BATCH, approval.created_at + BATCH),
    )
    return alike.exclude(pk=approval.pk).exists()


def _approvers(approval: Approval) -> Addressee:
    member, guarded = approval.member, approval.guarded
    if member:
        people = users_with(member, [guarded.role])
        for segment in approval.segment_codes:
            people &= users_with(member, [guarded.role], segment)
    else:
        people = staff_with(guarded.duty)
    emails = [user.email for user in people if user.pk != approval.requested_by_id]
    if member:
        return Addressee(member.name, emails, language=member.language)
    return Addressee(settings.CHAMBER_NAME, emails)


def _letter(approval: Approval, subject: str, paragraphs: list[str]) -> Letter:
    facts: list[tuple[StrOrPromise, StrOrPromise]] = [
        (_("Action"), approval.guarded.label),
        (_("Detail"), approval.summary),
        (_("Requested by"), str(approval.requested_by or "")),
        (_("Decided by"), str(approval.decided_by or "")),
        (_("Reason"), approval.remark),
    ]
    page = "approvals-detail" if approval.member else "admin:accounts_approval_change"
    return Letter(
        subject, paragraphs, facts=[fact for fact in facts if fact[1]], link=reverse(page, args=[approval.pk])
    )
