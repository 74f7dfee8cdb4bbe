"""Letters to the filing member repeat only what it typed. Those to a destination say nothing of the origin."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext
from django_stubs_ext import StrOrPromise

from accounts.members.addressees import to_member
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.users.models import User
from core import formatting
from core.audit.log import history
from core.duties import Duty
from core.outbox.letters import MOST_ROWS, Addressee, Annex, AnnexSource, Letter, LetterTable
from core.outbox.queue import queue_notice
from core.staff.pages import admin_url
from core.web.shown import Shown, values
from operations.position_transfers.columns import LINE_COLUMNS
from operations.position_transfers.models import PROCEDURE, BookedLine, Destination, PositionTransfer
from operations.position_transfers.verification import resolve

_OFFICERS = (Role.SIGN, Role.REPRESENT, Role.ADMINISTER)
Facts = list[tuple[StrOrPromise, StrOrPromise]]


def booked_lines(destinations: Iterable[Destination | int]) -> QuerySet[BookedLine]:
    return BookedLine.objects.filter(destination__in=destinations).select_related("destination__member", "instrument")


def to_sign(transfer: PositionTransfer) -> None:
    subject = gettext_lazy("Position transfer %(number)s needs your signature")
    text = gettext_lazy("The authorised signatory has filed this request. It reaches the chamber once you sign it.")
    _tell_member(transfer, subject, text, roles=[Role.REPRESENT])


def declined(transfer: PositionTransfer, reason: str) -> None:
    subject = gettext_lazy("Position transfer %(number)s was not signed")
    text = gettext_lazy("The legal representative has sent the request back. It is a draft again.")
    _tell_member(transfer, subject, text, reason, roles=[Role.SIGN])


def sent_back(transfer: PositionTransfer) -> None:
    if transfer.state == PositionTransfer.State.REFUSED:
        subject = gettext_lazy("Position transfer %(number)s was refused")
        text = gettext_lazy("We have refused the request, for the reason below. No position has moved.")
    else:
        subject = gettext_lazy("Position transfer %(number)s needs more information")
        text = gettext_lazy("To verify the request we need what follows. Add it and file the request again.")
    _tell_member(transfer, subject, text, transfer.remark, formal=transfer.state == PositionTransfer.State.REFUSED)


def scheduled(transfer: PositionTransfer) -> None:
    subject = gettext_lazy("Position transfer %(number)s: booking day")
    text = gettext_lazy(
        "We have verified and accepted the request. As the session opens on the booking day, every position will "
        "move at the previous closing price and the origin account or grouping will be closed."
    )
    _tell_member(transfer, subject, text)
    text = gettext_lazy(
        "As the session opens on the booking day, the accounts below will receive positions by transfer (Z), at the "
        "previous closing price."
    )
    _warn_destinations("position_transfer_incoming", transfer, subject, text)


def call_off(transfer: PositionTransfer) -> None:
    """Destinations that were told of a booking day learn that it no longer holds."""
    if transfer.book_on:
        subject = gettext_lazy("Position transfer %(number)s is called off")
        text = gettext_lazy("The transfer announced for the accounts below will not be booked. No position has moved.")
        _warn_destinations("position_transfer_called_off", transfer, subject, text)


def failed(transfer: PositionTransfer) -> None:
    def write() -> Letter:
        return Letter(
            _("Position transfer %(number)s could not be booked") % {"number": transfer.number},
            [_("Nothing has changed. Mend the cause, then book it or choose another day.")],
            facts=[(_("Reason"), transfer.failure), *_dates(transfer)],
            link=admin_url(transfer),
        )

    staff = User.objects.filter(is_staff=True, is_active=True, groups__name=Duty.OPERATIONS)
    to = Addressee(str(Duty.OPERATIONS.label), [user.email for user in staff])
    queue_notice(_key("position_transfer_failed", transfer), to, write, about=transfer, formal=False)


def booked(transfer: PositionTransfer) -> None:
    to = to_member(transfer.member, _OFFICERS, transfer.segment_id)
    key = f"position_transfer_certificate:{transfer.pk}"
    queue_notice(key, to, partial(_certificate, transfer), about=transfer, segment=transfer.segment_id)
    for (member, segment), destinations in _receivers(transfer):
        key = f"position_transfer_received:{transfer.pk}:{member.code}:{segment}"
        write = partial(_receipt, transfer, destinations)
        queue_notice(key, to_member(member, segment=segment), write, about=transfer, segment=segment)


def _certificate(transfer: PositionTransfer) -> Letter:
    closed: Facts = [
        (_("Grouping closed") if origin.party else _("Account closed"), str(origin))
        for origin in transfer.origins.all()
    ]
    return Letter(
        _("Certificate of position transfer %(number)s and closure of the origin") % {"number": transfer.number},
        [
            _(
                "The chamber certifies that it has booked, as type Z and at the closing price of the previous "
                "session, the transfer of every open position of the holder below, and that the origin has changed "
                "from active to closed."
            )
        ],
        article=PROCEDURE,
        facts=[*_identification(transfer), *_dates(transfer), *closed],
        closing=[_("The transfer is subject to the chamber's tariff.")],
        link=_link(transfer),
        **_positions(transfer, list(transfer.destinations.all())),
    )


def _receipt(transfer: PositionTransfer, destinations: list[Destination]) -> Letter:
    return Letter(
        _("Positions received by transfer %(number)s") % {"number": transfer.number},
        [
            _(
                "We have booked the positions listed in this notice in accounts that you hold or clear, at the "
                "previous closing price."
            )
        ],
        article=PROCEDURE,
        facts=_arrival(transfer, destinations),
        link=reverse("positions-list"),
        **_positions(transfer, destinations),
    )


def _positions(transfer: PositionTransfer, destinations: list[Destination]) -> dict[str, Any]:
    lines = list(booked_lines(destinations))
    table = LetterTable.of(_("Positions transferred"), LINE_COLUMNS, values(LINE_COLUMNS, lines))
    annex = Annex(f"{transfer.number}.xlsx", "position_transfer", {"destinations": [each.pk for each in destinations]})
    return {"tables": [table] if lines else [], "annexes": [annex] if len(lines) > MOST_ROWS else []}


def _annex(destinations: list[int]) -> tuple[Sequence[Shown], Iterator[list[Any]]]:
    return LINE_COLUMNS, values(LINE_COLUMNS, booked_lines(destinations))


def _receivers(transfer: PositionTransfer) -> Iterable[tuple[tuple[Member, str], list[Destination]]]:
    """The other members that hold or clear a destination, by segment."""
    found = defaultdict(list)
    for destination in transfer.destinations.all():
        for member in dict.fromkeys([destination.member, resolve(destination).account.clearing_member]):
            if member != transfer.member:
                found[member, destination.segment_id].append(destination)
    return found.items()


def _warn_destinations(kind: str, transfer: PositionTransfer, subject: StrOrPromise, text: StrOrPromise) -> None:
    def write(destinations: list[Destination]) -> Letter:
        return Letter(subject % {"number": transfer.number}, [text], PROCEDURE, _arrival(transfer, destinations))

    for (member, segment), destinations in _receivers(transfer):
        key = f"{_key(kind, transfer)}:{member.code}:{segment}"
        letter = partial(write, destinations)
        queue_notice(key, to_member(member, segment=segment), letter, about=transfer, segment=segment, formal=False)


def _tell_member(
    transfer: PositionTransfer,
    subject: StrOrPromise,
    text: StrOrPromise,
    reason: str = "",
    *,
    roles: Sequence[str] = _OFFICERS,
    formal: bool = False,
) -> None:
    def write() -> Letter:
        facts = [*_identification(transfer), *_dates(transfer), *([(_("Reason"), reason)] if reason else [])]
        return Letter(subject % {"number": transfer.number}, [text], PROCEDURE, facts, link=_link(transfer))

    to, key = to_member(transfer.member, roles, transfer.segment_id), _key("position_transfer", transfer)
    queue_notice(key, to, write, about=transfer, segment=transfer.segment_id, formal=formal)


def _identification(transfer: PositionTransfer) -> Facts:
    return [(_("Holder"), transfer.holder), (_("Cause"), transfer.get_cause_display())]


def _dates(transfer: PositionTransfer, *, with_deadline: bool = True) -> Facts:
    days = [
        (_("Booking day"), transfer.book_on),
        (_("Last day to book and certify it"), transfer.deadline if with_deadline else None),
    ]
    return [(label, formatting.day(day)) for label, day in days if day]


def _arrival(transfer: PositionTransfer, destinations: list[Destination]) -> Facts:
    accounts: Facts = [(_("Destination"), f"{each} · {each.holder_name}") for each in destinations]
    requester = (pgettext("position transfer", "Requested by"), str(transfer.member))
    return [requester, *_dates(transfer, with_deadline=False), *accounts]


def _key(kind: str, transfer: PositionTransfer) -> str:
    return f"{kind}:{transfer.pk}:{history(transfer).count()}"


def _link(transfer: PositionTransfer) -> str:
    return reverse("position-transfers-detail", args=[transfer.pk])


ANNEXES = [AnnexSource("position_transfer", _annex)]
