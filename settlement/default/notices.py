"""Each member is told only of its own accounts."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.members.addressees import to_officers
from accounts.members.models import Member
from core import formatting
from core.outbox.letters import Annex, AnnexSource, Letter, LetterTable
from core.outbox.queue import queue_notice
from core.web.shown import values
from operations.instruments.models import InstrumentKind
from settlement.default.columns import PLACE, figures_for
from settlement.default.models import ARTICLES, CloseOut, CloseOutShare, MemberDefault, Method


def declared(default: MemberDefault) -> None:
    def write() -> Letter:
        text = _("The chamber has declared you in default, and may close out the positions in your own accounts.")
        facts = [
            (_("Date of the default"), formatting.day(default.date)),
            (_("Reason"), default.reason),
            (_("Your status as a member"), default.member.get_status_display()),
        ]
        return Letter(_("Declaration of default %(number)s") % {"number": default.number}, [text], facts=facts)

    queue_notice(f"default_declared:{default.pk}", to_officers(default.member), write, about=default)


def ended(default: MemberDefault, reason: str) -> None:
    def write() -> Letter:
        text = _("The chamber has ended the default procedure. Any close-out already booked stands.")
        facts = [(_("Reason"), reason), (_("Your status as a member"), default.member.get_status_display())]
        return Letter(_("End of default %(number)s") % {"number": default.number}, [text], facts=facts)

    queue_notice(f"default_ended:{default.pk}", to_officers(default.member), write, about=default)


def closed_out(close_out: CloseOut, member: Member) -> None:
    def write() -> Letter:
        if member == close_out.default.member:
            text = _("Because of your default, the chamber has registered this notice's entries in your own accounts.")
        elif close_out.method == Method.OPPOSITE:
            text = _(
                "To close out a clearing member in default, the chamber has registered this notice's entries in "
                "your own accounts, in proportion to your opposite position and never beyond it."
            )
        else:
            text = _(
                "To close out a clearing member in default, the chamber has registered this notice's entries in "
                "your own accounts, in proportion to your latest published technical equity."
            )
        paragraphs = [text, _("The entries are at the previous session's settlement price.")]
        if close_out.shares.filter(member=member, instrument__kind=InstrumentKind.FUTURE).exists():
            paragraphs.append(_("Entries in futures count in the daily settlement of the business date below."))
        if close_out.shares.filter(member=member).exclude(difference=0).exists():
            paragraphs.append(
                _(
                    "Deceval settles each cash trade at its own price. The difference between the two is paid "
                    "or received in pesos, apart from the delivery and from daily settlement."
                )
            )
        options = {"close_out": close_out.pk, "member": member.pk}
        table = LetterTable.of("", *_shares(**options))
        return Letter(
            _("Close-out of positions %(number)s") % {"number": close_out},
            paragraphs,
            article=ARTICLES[close_out.method],
            facts=[
                (_("Segment"), str(close_out.segment)),
                (_("Business date"), formatting.day(close_out.business_date)),
            ],
            tables=[table],
            annexes=[Annex(f"{close_out}.xlsx", "close_out_shares", options)] if table.left_out else [],
            link=reverse("close-outs-list"),
        )

    key, segment = f"close_out:{close_out.pk}:{member.pk}", close_out.segment_id
    queue_notice(key, to_officers(member, segment), write, about=close_out.default, segment=segment)


def _shares(close_out: int, member: int) -> tuple[Any, Any]:
    shares = CloseOutShare.objects.filter(close_out=close_out, member=member).order_by("pk")
    columns = [*PLACE, *figures_for(shares)]
    return columns, values(columns, shares.select_related("account", "instrument"))


ANNEXES = [AnnexSource("close_out_shares", _shares)]
