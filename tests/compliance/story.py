"""June 2025 ends with the chamber's first session, on Friday the 27th: Monday the 30th is a holiday."""

import io
from datetime import date, time

from python_calamine import CalamineWorkbook

from accounts.members.services import save_venue
from compliance.explanations import answers, asking
from compliance.explanations.models import ExplanationCase
from compliance.reports.services import report_month
from core import clock
from core.actors import OPERATOR
from core.documents import store
from core.outbox.dispatch import issue
from core.outbox.models import Notice
from core.work import jobs
from tests.support.chamber import pdf_upload

JUNE, JULY = date(2025, 6, 1), date(2025, 7, 1)


def on(month, day, year=2025, hour=time(10)):
    return clock.stopped(clock.at(date(year, month, day), hour))


def tick():
    """What beat would have compliance do now. The outbox is left alone, because PDFs are slow."""
    for job in jobs():
        if job.run.__module__.startswith("compliance."):
            job.run()


def add_venue(code="OTRA"):
    save_venue(OPERATOR, {"code": code, "name": code, "segments": ["derivatives"], "email": f"{code}@venue.example"})


def to_own(chamber, member="M001", reason="Orden propia sin cuenta", **columns):
    trade = chamber.trade(buyer=member, seller="M003", seller_account="P0101", **columns)
    return chamber.move(trade, "P0101", reason=reason)


def to_other_client(chamber, member="M001", reason="Cuenta mal digitada", **columns):
    trade = chamber.trade(buyer=member, buyer_account="T0101", seller="M003", seller_account="P0101", **columns)
    return chamber.move(trade, "T0201", from_account="T0101", reason=reason)


def report_june(chamber):
    chamber.close()
    with on(7, 1):
        return report_month(OPERATOR, JUNE)


def case_of(member="M001"):
    return ExplanationCase.objects.filter(member__code=member).latest("pk")


def answer(chamber, case, day=(7, 2)):
    person = chamber.person(case.member.code, "administer")
    with on(*day):
        asking.note_opening(person.actor, case)
        answers.upload_letter(person.actor, case, pdf_upload("carta.pdf"), "Representante")


def notices(kind, **which):
    return list(Notice.objects.filter(kind=kind, **which).order_by("pk"))


def addresses(notice):
    return sorted(notice.deliveries.values_list("address", flat=True))


def cells(notice, table=0):
    return [[cell["text"] for cell in row] for row in notice.content["tables"][table]["rows"]]


def annex_rows(notice):
    assert issue(notice), notice.last_error
    (annex,) = store.documents_of(notice).filter(purpose="annex")
    _header, *rows = CalamineWorkbook.from_filelike(io.BytesIO(store.read(annex))).get_sheet_by_index(0).to_python()
    return rows
