"""A person's own subscriptions. Nobody subscribes, or changes a subscription, for somebody else."""

from typing import Any

from django.conf import settings
from django.http import HttpResponse, HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat, seat_of
from accounts.members.models import Member
from accounts.users.models import User
from core.actors import Actor, ActorKind
from core.errors import Conflict, NotAllowed
from core.records import save_record
from core.transactions import writing
from core.web.downloads import table_download
from portal.subscriptions.models import FileFormat, Mailing, Subscription
from portal.subscriptions.periods import Closes, period_start
from portal.subscriptions.reports import Report, offered_to, segments_in


def subscribe(
    actor: Actor, member: Member, report: str, frequency: str, file_format: str, language: str = ""
) -> Subscription:
    """It starts with the period now under way."""
    with writing():
        seat = _seat(actor, member, report)
        terms: dict[str, Any] = {"user": seat.user, "member": member, "report": report, "frequency": frequency}
        _refuse_twin(**terms, file_format=file_format)
        today = Closes().first_unclosed(segments_in(offered_to(seat)[report], seat))
        terms |= {"file_format": file_format, "language": language or (get_language() or settings.LANGUAGE_CODE)[:2]}
        return save_record(actor, Subscription(), terms | {"next_start": period_start(frequency, today)})


def change(actor: Actor, subscription: Subscription, file_format: str, language: str) -> None:
    with writing():
        _require_live_and_own(actor, subscription)
        if file_format != subscription.file_format:
            same = {name: getattr(subscription, name) for name in ("user", "member", "report", "frequency")}
            _refuse_twin(**same, file_format=file_format)
        save_record(actor, subscription, {"file_format": file_format, "language": language})


def cancel(actor: Actor, subscription: Subscription) -> None:
    with writing():
        _require_live_and_own(actor, subscription)
        save_record(actor, subscription, {"state": Subscription.State.CANCELLED})


def download(actor: Actor, subscription: Subscription, period: Mailing, file_format: str) -> HttpResponseBase:
    """Made anew with today's access, so no stored copy has to be guarded."""
    _require_own(actor, subscription)
    report = Report.of(period, _seat(actor, subscription.member, subscription.report))
    if file_format != FileFormat.PDF:
        return table_download(report.filename, file_format, report.resource.columns, report.rows())
    headers = {"Content-Disposition": content_disposition_header(True, f"{report.filename}.pdf") or ""}
    return HttpResponse(report.pdf(get_language()), "application/pdf", headers=headers)


def _seat(actor: Actor, member: Member, report: str) -> Seat:
    seat = None
    if actor.kind == ActorKind.MEMBER and actor.member_code == member.code and actor.user_id:
        seat = seat_of(User.objects.get(pk=actor.user_id), member)
    if seat is None or report not in offered_to(seat):
        raise NotAllowed("report_not_offered", _("Your roles do not give you this report."), field="report")
    return seat


def _require_own(actor: Actor, subscription: Subscription) -> None:
    if (actor.user_id, actor.member_code) != (subscription.user_id, subscription.member.code):
        raise NotAllowed("not_your_subscription", _("Only the person who receives a report can do this."))


def _require_live_and_own(actor: Actor, subscription: Subscription) -> None:
    _require_own(actor, subscription)
    subscription.refresh_from_db()
    if subscription.state != Subscription.State.ACTIVE:
        raise Conflict("wrong_state", _("This subscription was cancelled. Subscribe again to get the report."))


def _refuse_twin(**terms: Any) -> None:
    if Subscription.objects.filter(state=Subscription.State.ACTIVE, **terms).exists():
        raise Conflict("already_subscribed", _("You already get this report, this often and in this format."))
