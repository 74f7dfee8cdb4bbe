from collections.abc import Callable
from functools import partial
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.members.addressees import to_officers
from compliance.explanations.models import ARTICLE, ExplanationCase
from compliance.moves import filenames, outsiders, table
from compliance.moves.outsiders import Reader
from core import clock, formatting
from core.audit.log import history
from core.documents.models import Document
from core.outbox.letters import Annex, AnnexSource, Letter
from core.outbox.models import Notice
from core.outbox.queue import queue_notice

State = ExplanationCase.State


def _names(case: ExplanationCase) -> dict[str, Any]:
    return {
        "case": case.number,
        "member": case.member.name,
        "month": formatting.month(case.month),
        "days": case.term_days,
        "received": case.received_on and formatting.long_day(case.received_on),
        "deadline": case.deadline and formatting.long_day(case.deadline),
    }


def _link(case: ExplanationCase) -> str:
    return reverse("explanations-detail", args=[case.pk])


def _tell_member(case: ExplanationCase, key: str, write: Callable[[], Letter], *, formal: bool = True) -> Notice:
    to = to_officers(case.member, case.segments)
    return queue_notice(key, to, write, about=case, segment=case.segments, formal=formal)


def request(case: ExplanationCase) -> Notice:
    def write() -> Letter:
        paragraphs = [
            _(
                "In %(month)s you made the moves listed in this notice, by routes that are open only to mend an "
                "operational error."
            ),
            _(
                "Please explain each of them in a letter signed by a legal representative, within %(days)s business "
                "days of receiving this request. The portal has a draft, ready to sign."
            ),
            _(
                "If the letter does not come in time, or does not show an operational error, we will report the "
                "moves to the venues where they were traded and to the AMV."
            ),
        ]
        return Letter(
            _("Request for explanation %(case)s: moves of %(month)s") % _names(case),
            [paragraph % _names(case) for paragraph in paragraphs],
            article=ARTICLE,
            facts=[(_("Member"), str(case.member)), (_("Moves"), formatting.number(case.move_count))],
            tables=[table.letter_table(_("Moves to explain"), table.WITH_REASON, case.moves(), case.move_count)],
            annexes=[Annex(f"{case.number}.xlsx", "moves_to_explain", {"case": case.pk})],
            link=_link(case),
        )

    return _tell_member(case, f"explanation_request:{case.pk}", write)


def _email(case: ExplanationCase, key: str, words: Callable[[], tuple[str, str]], facts: Any = tuple) -> None:
    """`words` gives the subject and the text, in the member's language."""
    # The reminders ask for this at every tick, and should not take the writers' lock each time.
    if Notice.objects.filter(key=key).exists():
        return

    def write() -> Letter:
        subject, text = (each % _names(case) for each in words())
        return Letter(subject, [text], article=ARTICLE, facts=facts(), link=_link(case))

    _tell_member(case, key, write, formal=False)


def term_started(case: ExplanationCase) -> None:
    def words() -> tuple[str, str]:
        text = _("The request was received on %(received)s. Your letter is due by the end of %(deadline)s.")
        return _("%(case)s: answer by %(deadline)s"), text

    _email(case, f"explanation_received:{case.pk}", words)


def deadline_moved(case: ExplanationCase) -> None:
    def words() -> tuple[str, str]:
        text = _("The calendar of business days has changed. Your letter is now due by the end of %(deadline)s.")
        return _("%(case)s: the deadline is now %(deadline)s"), text

    _email(case, f"explanation_deadline:{case.pk}:{history(case).count()}", words)


def remind(case: ExplanationCase) -> None:
    def words() -> tuple[str, str]:
        text = _(
            "We do not have your letter yet. If it does not arrive by the end of %(deadline)s, we will report the "
            "moves to their venues and to the AMV."
        )
        if case.deadline == clock.today():
            return _("%(case)s: today is the last day to answer"), text
        return _("Reminder of %(case)s: answer by %(deadline)s"), text

    _email(case, f"explanation_reminder:{case.pk}:{clock.today()}", words)


def remind_to_open(case: ExplanationCase) -> None:
    def words() -> tuple[str, str]:
        text = _("We have asked you to explain some moves of %(month)s. Please open the request in the portal.")
        return _("%(case)s is waiting for you in the portal"), text

    _email(case, f"explanation_unopened:{case.pk}", words)


def letter_filed(case: ExplanationCase, letter: Document) -> None:
    def words() -> tuple[str, str]:
        if case.is_late:
            text = _("It came after the deadline, %(deadline)s. It is kept and marked as late, and the report stands.")
        elif history(case).filter(action="explanationcase.reopen").exists():
            text = _("It came in time, so we have withdrawn our report. We will tell you our ruling on each move.")
        else:
            text = _("It came in time. We will tell you our ruling on each move.")
        return _("%(case)s: we have your letter"), text

    _email(case, f"explanation_letter:{letter.pk}", words, lambda: [(_("SHA-256 of your letter"), letter.sha256)])


def letter_returned(case: ExplanationCase) -> None:
    def words() -> tuple[str, str]:
        text = _("We cannot accept the letter, for the reason below. Send another by the end of %(deadline)s.")
        return _("%(case)s: your letter was returned"), text

    _email(case, f"explanation_returned:{case.letter_id}", words, lambda: [(_("Reason"), case.remark)])


def concluded(case: ExplanationCase) -> None:
    """Tells the member the outcome and, of what is reported, the venues and the AMV. [1.4.2.3 item 6]"""
    reported = case.reported_moves()
    count = reported.count()

    def write() -> Letter:
        texts = {
            State.ARCHIVED: _(
                "Your letter shows that the moves of %(month)s mended operational errors. It is archived, and "
                "stays at the authorities' disposal."
            ),
            State.REPORTED: _(
                "Your letter does not show an operational error for the moves listed in this notice, so we are "
                "reporting them to their venues and to the AMV. The rulings and their grounds are in the portal."
            ),
            State.UNANSWERED: _(
                "We did not have your letter by %(deadline)s, so we are reporting the moves listed in this notice to "
                "their venues and to the AMV."
            ),
        }
        counts = [(_("Moves archived"), case.move_count - count), (_("Moves reported"), count)]
        return Letter(
            _("Outcome of request for explanation %(case)s") % _names(case),
            [texts[State(case.state)] % _names(case)],
            article=ARTICLE,
            facts=[(label, formatting.number(number)) for label, number in counts],
            tables=[table.letter_table(_("Moves reported"), table.BRIEF, reported, count)],
            annexes=[_reported_annex(case, None)] if count else [],
            link=_link(case),
        )

    _tell_member(case, f"explanation_outcome:{case.pk}:{case.state}", write)
    if count:
        amv = outsiders.the_amv()
        for reader in [*outsiders.venues_of(reported), *amv]:
            refer(reader, case)
        ExplanationCase.objects.filter(pk=case.pk).update(owes_amv=not amv)


def refer(reader: Reader, case: ExplanationCase) -> None:
    def write() -> Letter:
        reported = case.reported_moves()
        count = reader.share(reported).count()
        asked = ngettext(
            "We asked %(member)s to explain the move listed in this notice, made in %(month)s.",
            "We asked %(member)s to explain the moves listed in this notice, made in %(month)s.",
            count,
        )
        if case.state == State.UNANSWERED:
            cause = _(
                "It received our request on %(received)s, and had not answered when its term ended on %(deadline)s."
            )
        else:
            cause = _("Its answer does not show an operational error in the original registration.")
        return Letter(
            _("Report of moves by %(member)s, %(month)s") % _names(case),
            [f"{asked} {cause}" % _names(case)],
            article=ARTICLE,
            facts=[
                (_("Member"), str(case.member)),
                (_("Request for explanation"), case.number),
                (_("Moves"), formatting.number(count)),
            ],
            tables=[reader.table(reported, count)],
            annexes=[_reported_annex(case, reader.venue)],
        )

    queue_notice(_referral_key(case, case.state, reader), reader.to, write, about=case)


def _referral_key(case: ExplanationCase, state: str, reader: Reader) -> str:
    return f"explanation_referral:{case.pk}:{state}:{reader.name}"


def retract(case: ExplanationCase) -> None:
    """Tells those who had the report for silence that the member did answer in time."""

    def write(referral: Notice) -> Letter:
        names = _names(case) | {"notice": referral.number}
        text = _(
            "Our notice %(notice)s said that %(member)s had not answered by %(deadline)s. Its letter had in fact "
            "reached us in time, so we withdraw that report. We will write again only if the letter does not show "
            "an operational error."
        )
        return Letter(_("Withdrawal of report %(notice)s") % names, [text % names], article=ARTICLE)

    for reader in [*outsiders.venues_of(case.moves()), *outsiders.the_amv()]:
        if referral := Notice.objects.filter(key=_referral_key(case, State.UNANSWERED, reader)).first():
            key = f"explanation_retraction:{case.pk}:{reader.name}"
            queue_notice(key, reader.to, partial(write, referral), about=case)


def _reported_annex(case: ExplanationCase, venue: int | None) -> Annex:
    # A report for silence has every move, even if the case is reopened before the worker gets to it.
    options = {"case": case.pk, "venue": venue, "every": case.state == State.UNANSWERED}
    return Annex(f"{case.number}-{filenames.REPORTED}.xlsx", "reported_moves", options)


def _moves_to_explain(case: int) -> Any:
    return table.annex_table(table.FULL, ExplanationCase(pk=case).moves())


def _reported_moves(case: int, venue: int | None, every: bool) -> Any:
    asked = ExplanationCase(pk=case)
    return outsiders.annex_for(asked.moves() if every else asked.reported_moves(), venue)


ANNEXES = [AnnexSource("moves_to_explain", _moves_to_explain), AnnexSource("reported_moves", _reported_moves)]
