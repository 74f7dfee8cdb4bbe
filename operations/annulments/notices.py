from functools import partial

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.members.addressees import to_member, to_outsider
from accounts.members.models import Authority, Member
from accounts.members.roles import Role
from core import formatting
from core.audit.log import history
from core.outbox.letters import Letter, LetterTable
from core.outbox.queue import queue_notice
from core.web.shown import values
from operations.annulments.columns import CHANGE_COLUMNS, X_COLUMNS, x_entries
from operations.annulments.corrections import changes_seen_by
from operations.annulments.models import AnnulmentCase
from operations.equities.notices import trade_facts

State = AnnulmentCase.State
_READERS = [Role.ADMINISTER, Role.ALLOCATE]


def _facts(case: AnnulmentCase) -> list[tuple[str, str]]:
    return [(_("Request"), case.number), *trade_facts(case.subject)]


def _link(case: AnnulmentCase) -> str:
    return reverse("annulments-detail", args=[case.pk])


def _changes(case: AnnulmentCase, member_code: str = "") -> list[LetterTable]:
    rows = values(CHANGE_COLUMNS, changes_seen_by(case, member_code))
    return [LetterTable.of(_("What the correction changes"), CHANGE_COLUMNS, rows)] if case.is_correction else []


def give_notice(case: AnnulmentCase) -> None:
    """Of a loan's annulment the exchange, not the chamber, tells the authorities. [4.2.3.2–4.2.3.5, 6.3.3]"""
    queue = partial(queue_notice, about=case, segment=case.segment_id)
    key, in_full = f"{case.kind}:{case.pk}", partial(_notice, case, None)
    for member in case.members.order_by("code"):
        to = to_member(member, _READERS, case.segment_id)
        queue(f"{key}:member:{member.code}", to, partial(_notice, case, member))
    queue(f"{key}:venue", to_outsider(case.venue), in_full)
    if case.trade_id or case.is_correction:
        for authority in Authority.objects.filter(hears_of_annulments=True).order_by("pk"):
            queue(f"{key}:authority:{authority.pk}", to_outsider(authority), in_full)


def _notice(case: AnnulmentCase, member: Member | None) -> Letter:
    """A member reads only of the accounts that it holds or clears."""
    subject, facts, tables = case.subject, _facts(case), _changes(case, member.code if member else "")
    if case.trade:
        paragraphs = [
            _(
                "At the venue's request, the chamber has annulled the trade below with an opposite entry of type X. "
                "That entry is internal, and is not a firm trade."
            )
        ]
        facts.append((_("Chamber's number"), str(case.trade_id)))
    else:
        paragraphs = [
            _("At the venue's request, the chamber has excluded the securities loan below, before accepting it.")
        ]
    if case.is_correction:
        paragraphs.append(_("Trade %(new)s takes its place.") % {"new": case.new_reference})
    if member is None:
        facts += [(_("Buyer"), str(subject.buyer)), (_("Seller"), str(subject.seller))]
        facts += [(_("Reason"), case.reason)] if case.reason else []
    elif entries := list(x_entries(case).filter(Q(member=member) | Q(account__clearing_member=member))):
        tables.append(LetterTable.of(_("Entries reversed"), X_COLUMNS, values(X_COLUMNS, entries)))
    title = _("Correction of trade %(trade)s") if case.is_correction else _("Annulment of trade %(trade)s")
    link = _link(case) if member else ""
    return Letter(title % {"trade": case.reference}, paragraphs, case.article, facts, tables, link=link)


def tell_venue(case: AnnulmentCase) -> None:
    """The chamber's answer, as it stands. [4.2.3.2–4.2.3.4]"""

    def write() -> Letter:
        texts: dict[str, str] = {
            State.ALLOWED: _(
                "The request may proceed. Send the annulment before the deadline, or the trade will stand."
            ),
            State.QUERYING: _(
                "Deceval has begun to settle the trade. Do not annul it until the chamber answers again."
            ),
            State.DOCUMENTS: _("Before deciding, the chamber needs the documents described below."),
        }
        facts = [(_("Cause"), case.get_cause_display()), (_("The chamber's remark"), case.remark)]
        facts += [(_("Deadline"), formatting.day(case.deadline))] if case.deadline else []
        return Letter(
            _("Request %(number)s: %(state)s") % {"number": case.number, "state": case.get_state_display()},
            [texts.get(case.state) or _("The request will not proceed, and the trade stands.")],
            case.article,
            [*_facts(case), *(fact for fact in facts if fact[1])],
        )

    key = f"annulment_answer:{case.pk}:{history(case).count()}"
    queue_notice(key, to_outsider(case.venue), write, about=case, segment=case.segment_id, formal=False)


def ask_to_confirm(case: AnnulmentCase, role: str) -> None:
    def write(member: Member) -> Letter:
        text = _(
            "At the venue's request, the chamber has withdrawn the trade below from netting. Confirm or decline "
            "before its obligations are published."
        )
        subject = _("Confirm the annulment of trade %(trade)s") % {"trade": case.reference}
        return Letter(subject, [text], case.article, _facts(case), _changes(case, member.code), link=_link(case))

    for member in {case.subject.buyer, case.subject.seller}:
        key, to = f"annulment_to_confirm:{case.pk}:{member.code}", to_member(member, [role], case.segment_id)
        queue_notice(key, to, partial(write, member), about=case, segment=case.segment_id, formal=False)


def back_in_netting(case: AnnulmentCase) -> None:
    def write() -> Letter:
        text = _("The annulment did not go ahead. The trade below is in netting again, and counts against limits.")
        subject = _("Trade %(trade)s is back in netting") % {"trade": case.reference}
        return Letter(subject, [text], case.article, _facts(case), link=_link(case))

    for member in case.members.order_by("code"):
        key, to = f"annulment_dropped:{case.pk}:{member.code}", to_member(member, _READERS, case.segment_id)
        queue_notice(key, to, write, about=case, segment=case.segment_id, formal=False)
