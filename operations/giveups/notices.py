"""Notices to members. None of them carries the shared reference."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.members.addressees import to_member
from accounts.members.models import Member
from accounts.members.roles import Role
from core.outbox.letters import Letter, LetterTable
from core.outbox.queue import queue_notice
from core.web.shown import Shown, shown, values
from operations.giveups import letters
from operations.giveups.models import GiveInLimit, GiveInSuspension, GiveUp, GiveUpLink, UnsentGiveUp
from operations.trades.models import Batch

_OPERATORS = [Role.SEND_GIVE_UP, Role.APPROVE_GIVE_UP]
_REQUEST_COLUMNS = [
    Shown("number", _("Number")),
    # One column, so that the table fits a phone.
    Shown("members", _("Members"), source=lambda row: f"{row.origin.code} → {row.destination.code}"),
    *shown(GiveUp, "trade.instrument", "side", "quantity"),
]
_UNSENT_COLUMNS = [*shown(UnsentGiveUp, "trade.venue", "trade.reference", "side"), Shown("cause", _("Reason"))]


def _listing(
    subject: StrOrPromise, text: StrOrPromise, columns: Sequence[Shown], rows: Sequence[Any], page: str
) -> Letter:
    table = LetterTable.of("", columns, values(columns, rows), len(rows))
    return Letter(subject, [text], article="1.4.2.7", tables=[table], link=reverse(page))


def _by_member(
    give_ups: Iterable[GiveUp], members_of: Callable[[GiveUp], list[Member]]
) -> dict[tuple[Member, str], list[GiveUp]]:
    groups = defaultdict(list)
    for give_up in give_ups:
        for member in members_of(give_up):
            groups[member, give_up.segment_id].append(give_up)
    return groups


def ask_for_consent(give_ups: Iterable[GiveUp], occasion: str = "sent") -> None:
    """One email for each member that is awaited, however many the requests."""
    subject = _("Give-ups waiting for your acceptance")
    text = _("Accept or refuse these requests before trade management closes. Any still pending will be cancelled.")
    for (member, segment), group in _by_member(give_ups, lambda give_up: give_up.awaited).items():
        page = "give-ins-list" if group[0].destination == member else "cleared-give-ins-list"
        write = partial(_listing, subject, text, _REQUEST_COLUMNS, group, page)
        to = to_member(member, [Role.APPROVE_GIVE_UP], segment)
        key = f"give_up_request:{group[0].pk}:{member.code}:{occasion}"
        queue_notice(key, to, write, about=group[0], segment=segment, formal=False)


def cancelled(give_ups: Iterable[GiveUp], why: StrOrPromise) -> None:
    for (member, segment), group in _by_member(give_ups, lambda give_up: give_up.parties).items():
        write = partial(_listing, _("Give-ups cancelled"), why, _REQUEST_COLUMNS, group, "give-ups-list")
        key, to = f"give_up_cancelled:{group[0].pk}:{member.code}", to_member(member, _OPERATORS, segment)
        queue_notice(key, to, write, about=group[0], segment=segment, formal=False)


def not_sent(batch: Batch, member: Member, segment: str, failures: list[UnsentGiveUp]) -> None:
    subject = _("Give-ups that could not be sent automatically")
    text = _("These trades came with a give-up reference. They were accepted, but they remain in your accounts.")
    write = partial(_listing, subject, text, _UNSENT_COLUMNS, failures, "unsent-give-ups-list")
    to = to_member(member, [Role.SEND_GIVE_UP, Role.ADMINISTER], segment)
    key = f"give_up_unsent:{batch.pk}:{member.code}:{segment}"
    queue_notice(key, to, write, about=batch, segment=segment, formal=False)


def _about(give_up: GiveUp, kind: str, member: Member, write: Callable[[], Letter], *, formal: bool) -> None:
    key, to = f"{kind}:{give_up.pk}:{member.code}", to_member(member, _OPERATORS, give_up.segment_id)
    queue_notice(key, to, write, about=give_up, segment=give_up.segment_id, formal=formal)


def refused(give_up: GiveUp, refuser: Member) -> None:
    """A letter for the origin [1.4.2.9], and an email for whoever else was to consent."""

    def write(member: Member) -> Letter:
        text = _("%(member)s has refused the give-up below, so the trade stays with the origin member.")
        choices = _(
            "You may close the position, send it to another member on the third party's instruction, or keep "
            "and settle it. Record your decision in the portal."
        )
        return Letter(
            _("Give-up %(number)s was refused") % {"number": give_up.number},
            [text % {"member": refuser.name}],
            article="1.4.2.9",
            facts=[*letters.give_up_facts(give_up), (_("Reason"), give_up.refusal)],
            closing=[choices] if member == give_up.origin else [],
            link=reverse("give-ups-detail", args=[give_up.pk]),
        )

    for member in give_up.parties:
        if member != refuser or member == give_up.origin:
            _about(give_up, "give_up_refused", member, partial(write, member), formal=member == give_up.origin)


def settlement_announced(give_up: GiveUp, settler: Member, statement: str) -> None:
    def write() -> Letter:
        text = _(
            "The third party has disowned the give-up below. %(member)s gives notice that it will settle the trade."
        )
        return Letter(
            _("Notice of settlement of give-up %(number)s") % {"number": give_up.number},
            [text % {"member": settler.name}],
            article="1.4.2.9",
            facts=[*letters.give_up_facts(give_up), (_("How and when"), statement)],
            link=reverse("give-ups-detail", args=[give_up.pk]),
        )

    for member in give_up.parties:
        if member != settler:
            _about(give_up, "give_up_settlement", member, write, formal=True)


def link_proposed(link: GiveUpLink) -> None:
    def write() -> Letter:
        text = _("%(member)s proposes a reference for give-ups with you. See it and agree it in the portal.")
        return Letter(
            _("A give-up link is proposed"),
            [text % {"member": link.proposer.name}],
            article="1.4.2.6",
            link=reverse("give-up-links-detail", args=[link.pk]),
        )

    queue_notice(f"give_up_link:{link.pk}", to_member(link.invited), write, about=link, formal=False)


def limit_set(limit: GiveInLimit) -> None:
    def write() -> Letter:
        return Letter(
            _("Limits on give-ins"),
            [letters.limit_text(limit)],
            article="1.4.2.9",
            facts=letters.limit_facts(limit),
            link=reverse("give-in-limits-detail", args=[limit.pk]),
        )

    to = to_member(limit.origin, [Role.ADMINISTER, Role.SEND_GIVE_UP])
    queue_notice(f"give_in_limit:{limit.pk}", to, write, about=limit)


def suspension_changed(suspension: GiveInSuspension, reason: str) -> None:
    def write() -> Letter:
        if suspension.state == GiveInSuspension.State.SUSPENDED:
            subject = _("Give-ins suspended")
            text = _("You exceed your risk limits. Until further notice, you can neither take nor clear give-ins.")
        else:
            subject, text = _("Suspension of give-ins lifted"), _("The suspension below no longer applies.")
        facts: letters.Facts = [
            (_("Number"), suspension.number),
            (_("Segment"), str(suspension.segment or _("Every segment"))),
            (_("Reason"), reason),
        ]
        return Letter(subject, [text], article="1.4.2.7", facts=facts, link=reverse("give-ins-list"))

    segment = suspension.segment_id or ""
    to = to_member(suspension.member, [Role.ADMINISTER, Role.APPROVE_GIVE_UP], segment)
    queue_notice(f"give_in_suspension:{suspension.pk}:{suspension.state}", to, write, about=suspension, segment=segment)
