"""Reports and requests list the moves of several segments, so seeing one takes a role in each."""

import pytest

from compliance.explanations import answers
from compliance.reports.models import MonthlyReport
from core.documents.models import Document
from core.outbox.dispatch import issue
from core.outbox.models import Delivery, Notice
from tests.compliance.story import answer, case_of, report_june, to_own
from tests.support.chamber import pdf_upload, refused


@pytest.mark.parametrize(
    ("segments", "sees"), [(["derivatives"], False), (["equities", "fx"], False), (["derivatives", "equities"], True)]
)
def test_reports_and_requests_take_a_role_in_every_segment_that_they_list(chamber, quick_pdfs, segments, sees):
    person = chamber.person("M001", segments=segments)
    to_own(chamber)
    chamber.move(chamber.trade(instrument="ECO", price="2000"), "P1301", reason="Orden propia sin cuenta")
    report_june(chamber)
    case, report = case_of(), MonthlyReport.objects.get(member__code="M001")
    assert case.number in person.client.get("/").text
    if not sees:
        with refused("role_required"):
            answers.upload_letter(person.actor, case, pdf_upload(), "Representante")
    answer(chamber, case)
    assert all(issue(notice) for notice in Notice.objects.filter(member="M001", state="queued"))

    documents = Document.objects.filter(member="M001")
    assert {document.purpose for document in documents} == {"notice", "annex", "letter"}
    pages = [f"/monthly-reports/{report.pk}/", f"/explanations/{case.pk}/"]
    pages += [f"/documents/{document.pk}/download/" for document in documents]
    assert {person.client.get(page).status_code for page in pages} == {200 if sees else 404}
    assert (case.number in person.client.get("/activity/").text) == sees
    assert Delivery.objects.filter(address=person.user.email).exists() == sees
