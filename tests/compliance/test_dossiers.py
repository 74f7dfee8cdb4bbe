import hashlib
import io
import zipfile

import pytest
from django.core.files.storage import default_storage
from django.urls import reverse

from compliance.dossiers import services
from compliance.explanations import rulings
from compliance.explanations.models import Ruling
from core.audit.models import AuditEvent
from core.outbox import pdf
from tests.compliance.story import JULY, JUNE, answer, case_of
from tests.support.chamber import refused, send_mail

pytestmark = pytest.mark.usefixtures("quick_pdfs")


def unpack(response):
    with zipfile.ZipFile(io.BytesIO(response.getvalue())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_cases_file_has_everything_and_a_true_manifest(chamber, case, officer):
    answer(chamber, case)
    send_mail()
    rulings.rule(officer.actor, case, Ruling.NO_ERROR, "=Decisión comercial")
    url = reverse("admin:compliance_explanationcase_change", args=[case.pk])
    files = unpack(officer.client.post(url, {"action": "dossier", "authority": "Superintendencia"}))

    manifest = files.pop("MANIFEST.sha256")
    listed = {line[66:]: line[:64] for line in manifest.decode().splitlines()}
    assert listed == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    assert {case_of().request.pdf.sha256, case.letter.sha256} <= set(listed.values())
    # The request, the outcome, and the reports to two venues and the AMV.
    assert sum("/comunicaciones/" in name and name.endswith(".pdf") for name in files) == 5
    folder = f"2025-06/M001/{case.number}"
    assert files[f"{folder}/decisiones.csv"].decode().count("Decisión comercial") == 2
    assert case.request.deliveries.get().message_id in files[f"{folder}/envios.csv"].decode()

    event = AuditEvent.objects.get(action="dossier.exported")
    assert (event.user_id, event.detail["manifest_sha256"]) == (officer.user.pk, hashlib.sha256(manifest).hexdigest())
    assert not event.audience.exists()


@pytest.mark.parametrize(("member", "folders"), [("", 5), ("m001", 1)])
def test_a_periods_file_has_the_reports_and_cases_of_all_members_or_one(case, officer, member, folders):
    url = reverse("admin:compliance_explanationcase_dossier")
    files = unpack(officer.client.post(url, {"first": JUNE, "last": JUNE, "member": member}))
    assert len({name.split("/")[1] for name in files if "/" in name}) == folders
    assert f"2025-06/M001/{case.number}/historial.csv" in files


def test_only_compliance_gets_a_file_and_only_of_a_real_period(chamber, case, officer):
    for person in (chamber.staff("operations"), chamber.person("M001")):
        with refused("duty_required"):
            services.case_file(person.actor, case)
        with refused("duty_required"):
            services.period_file(person.actor, JUNE, JUNE)
    with refused("bad_period"):
        services.period_file(officer.actor, JULY, JUNE)
    with refused("nothing_in_period"):
        services.period_file(officer.actor, JULY, JULY)


def test_a_file_is_refused_rather_than_given_with_an_altered_document(chamber, case, officer):
    answer(chamber, case)
    with default_storage.open(case.letter.path, "wb") as stored:
        stored.write(b"otra carta")
    with refused("document_damaged"):
        services.case_file(officer.actor, case)
    assert not AuditEvent.objects.filter(action="dossier.exported").exists()


def test_a_file_is_refused_while_one_of_its_notices_cannot_be_made(case, officer, monkeypatch):
    monkeypatch.setattr(pdf, "to_pdf", lambda html: 1 / 0)
    with refused("notices_pending"):
        services.case_file(officer.actor, case)
