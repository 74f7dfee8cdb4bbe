"""The file for an authority: all that the chamber holds on a case or a period. [1.4.2.3 item 6]"""

from collections.abc import Sequence
from datetime import date
from typing import IO, Any

from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from compliance.dossiers.archive import MANIFEST, Archive
from compliance.explanations import columns as case_columns
from compliance.explanations.models import ARTICLE, ExplanationCase
from compliance.moves import filenames, table
from compliance.reports import columns as report_columns
from compliance.reports.models import MonthlyReport
from core import clock, formatting
from core.actors import Actor
from core.audit import log
from core.audit.models import AuditEvent
from core.documents.store import documents_of
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError
from core.outbox.dispatch import issue
from core.outbox.models import Delivery, Notice
from core.outbox.queue import notices_of
from core.web.shown import Shown, shown, values

# Each costs about half a second of the person's wait.
MOST_ISSUED_ON_THE_SPOT = 20

CASES = [case_columns.NUMBER, Shown("member", _("Member")), *case_columns.COLUMNS, *case_columns.DETAILS]
REPORTS = [report_columns.MONTH, Shown("member", _("Member")), *report_columns.COLUMNS, *report_columns.DETAILS]
RULINGS = [*table.FULL, *case_columns.RULING, *case_columns.RULED_BY]
DELIVERIES = [
    *shown(Delivery, "notice.number", "notice.subject", "notice.addressee", "notice.created_at"),
    *shown(Delivery, "address", "state", "attempts", "sent_at", "last_error", "message_id"),
]
HISTORY = [
    *shown(AuditEvent, "at"),
    Shown("what", _("What")),
    Shown("who", _("Who")),
    *shown(AuditEvent, "channel", "note", "detail_json"),
]


def case_file(actor: Actor, case: ExplanationCase, authority: str = "") -> IO[bytes]:
    require_duty(actor, Duty.COMPLIANCE)
    case.refresh_from_db()
    return _build(actor, [case], [], case, case.number, authority)


def period_file(actor: Actor, first: date, last: date, member: Member | None = None, authority: str = "") -> IO[bytes]:
    """The reports and cases of the months from `first` to `last`, of one member or of all."""
    require_duty(actor, Duty.COMPLIANCE)
    if last < first:
        raise RuleError("bad_period", _("The last month cannot come before the first."), field="last")
    which: dict[str, Any] = {"month__range": (first, last)} | ({"member": member} if member else {})
    reports = list(MonthlyReport.objects.filter(**which).select_related("member").order_by("month", "pk"))
    cases = list(ExplanationCase.objects.filter(**which).select_related("member").order_by("month", "pk"))
    if not reports:
        raise RuleError("nothing_in_period", _("There is no report or request in that period."), article=ARTICLE)
    scope = f"{first:%Y-%m} – {last:%Y-%m} {member.code if member else ''}".strip()
    return _build(actor, cases, reports, None, scope, authority)


def _build(
    actor: Actor,
    cases: Sequence[ExplanationCase],
    reports: Sequence[MonthlyReport],
    about: Model | None,
    scope: str,
    authority: str,
) -> IO[bytes]:
    _require_issued([*cases, *reports])
    archive = Archive()
    try:
        archive.add(f"{filenames.README}.txt", [_cover(actor, scope, authority).encode()])
        archive.add_table(f"{filenames.CASES}.csv", CASES, values(CASES, cases))
        if reports:
            archive.add_table(f"{filenames.REPORTS}.csv", REPORTS, values(REPORTS, reports))
        for report in reports:
            _add_record(archive, f"{report.period}/{report.member.code}/{filenames.REPORTS}-v{report.version}", report)
        for case in cases:
            folder = f"{case.period}/{case.member.code}/{case.number}"
            _add_record(archive, folder, case)
            rulings = values(RULINGS, case_columns.ruled_rows(case.moves()))
            archive.add_table(f"{folder}/{filenames.RULINGS}.csv", RULINGS, rulings)
        detail = {"scope": scope, "manifest_sha256": archive.finish(), "files": len(archive.hashes)}
    except Exception:
        archive.discard()
        raise
    # No member is told: an inquiry is the authority's to disclose.
    note = f"{scope} · {authority}" if authority else scope
    log.record(actor, "dossier.exported", _("File for an authority downloaded"), about, note=note, detail=detail)
    return archive.file


def _require_issued(records: Sequence[Model]) -> None:
    """An authority must not get a file with a notice missing."""
    queued = [each for record in records for each in notices_of(record).filter(state=Notice.State.QUEUED)]
    if len(queued) > MOST_ISSUED_ON_THE_SPOT or not all(issue(notice) for notice in queued):
        raise Conflict("notices_pending", _("Some of its notices are still being made. Try again in a few minutes."))


def _add_record(archive: Archive, folder: str, record: Model) -> None:
    notices = notices_of(record)
    for notice in notices.exclude(number=""):
        for document in documents_of(notice):
            archive.add_document(f"{folder}/{filenames.NOTICES}/{notice.number}", document)
    for document in documents_of(record):
        archive.add_document(f"{folder}/{filenames.LETTERS}", document)
    deliveries = Delivery.objects.filter(notice__in=notices.values("pk")).select_related("notice").order_by("pk")
    archive.add_table(f"{folder}/{filenames.DELIVERIES}.csv", DELIVERIES, values(DELIVERIES, deliveries))
    archive.add_table(f"{folder}/{filenames.HISTORY}.csv", HISTORY, values(HISTORY, log.history(record)))


def _cover(actor: Actor, scope: str, authority: str) -> str:
    facts = [
        (_("File for an authority"), scope),
        (_("Authority"), authority),
        (_("Date"), formatting.moment(clock.now())),
        (_("Who"), actor.label),
    ]
    advice = _("%(manifest)s lists the SHA-256 of every other file. Check them with: sha256sum --check %(manifest)s")
    return "\n".join(
        [*(f"{label}: {value}" for label, value in facts if value), "", advice % {"manifest": MANIFEST}, ""]
    )
