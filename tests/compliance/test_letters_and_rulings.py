import time as wall
from datetime import date, time

import pytest
from allauth.mfa.totp.internal.auth import TOTP, format_hotp_value, generate_totp_secret, hotp_value
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from compliance.explanations import answers, asking, rulings
from compliance.explanations.inbox import to_attend
from compliance.explanations.models import Ruling
from core.documents.store import documents_of
from core.staff.pages import admin_url
from tests.compliance.story import addresses, annex_rows, answer, case_of, cells, notices, on, tick
from tests.support.browser import act, sign_in
from tests.support.chamber import PASSWORD, pdf_text, pdf_upload, refused


@pytest.fixture
def representative(chamber):
    return chamber.person("M001", "represent")


@pytest.fixture
def answered(chamber, case):
    answer(chamber, case)
    return case


def move_ids(case):
    return list(case.questions.order_by("move").values_list("move", flat=True))


def test_the_draft_carries_the_operators_reasons_as_text(case, representative, quick_pdfs):
    url = reverse("api-explanations-draft", args=[case.pk])
    letter = representative.api.post(url, {"statement": "<b>Anexo</b> 100%"}).getvalue().decode()
    for part in ("Orden propia sin cuenta", "Cuenta mal digitada", "Representante M001", "&lt;b&gt;Anexo", "NIT"):
        assert part in letter
    assert case_of().state == "received"


def test_only_the_representative_or_administrator_uploads_the_letter(chamber, case, officer):
    for person in (chamber.person("M001", "read", "transfer", "sign"), chamber.person("M002"), officer):
        with refused("role_required", "1.4.2.3"):
            answers.upload_letter(person.actor, case, pdf_upload(), "Alguien")
    admin = chamber.person("M001", "administer")
    with refused("file_not_supported"):
        answers.upload_letter(admin.actor, case, SimpleUploadedFile("carta.pdf", b"no"), "Alguien")
    with refused("signer_required"):
        answers.upload_letter(admin.actor, case, pdf_upload(), " ")
    assert case_of().state == "requested"

    sent = {"letter": pdf_upload(), "signed_by": "Representante M001"}
    assert admin.api.post(reverse("api-explanations-upload", args=[case.pk]), sent).status_code == 200
    with refused("already_answered"):
        answers.upload_letter(admin.actor, case, pdf_upload(), "Alguien")
    answers.attach(admin.actor, case, pdf_upload("orden.pdf"))
    assert [document.purpose for document in documents_of(case)] == ["letter", "support"]


def test_only_the_representative_signs_and_only_with_the_password(chamber, case, representative, quick_pdfs):
    with refused("role_required", "1.4.2.3"):
        answers.sign_letter(chamber.person("M001", "administer", "sign").actor, case, PASSWORD)
    with refused("not_confirmed"):
        answers.sign_letter(representative.actor, case, "wrong")
    assert not documents_of(case).exists()
    answers.sign_letter(representative.actor, case, PASSWORD)
    assert (case.state, case.signed_by) == ("answered", representative.user.signature)


def test_wrong_passwords_are_throttled_even_when_the_request_is_rolled_back(case, representative, quick_pdfs):
    def sign(password, key):
        url = reverse("api-explanations-sign", args=[case.pk])
        return representative.api.post(url, {"password": password}, HTTP_IDEMPOTENCY_KEY=key).status_code

    with on(7, 2):
        assert [sign("wrong", f"k{n}") for n in range(5)] == [422] * 5
        assert sign(PASSWORD, "k5") == 429
    with on(7, 2, hour=time(10, 16)):
        assert sign(PASSWORD, "k6") == 200


def test_a_signer_with_a_second_factor_must_give_its_code(case, representative, quick_pdfs):
    secret = generate_totp_secret()
    TOTP.activate(representative.user, secret)
    with refused("not_confirmed"):
        answers.sign_letter(representative.actor, case, PASSWORD)
    with pytest.MonkeyPatch.context() as patch:
        now = wall.time()
        patch.setattr(wall, "time", lambda: now)
        answers.sign_letter(representative.actor, case, PASSWORD, format_hotp_value(hotp_value(secret, int(now) // 30)))
    assert case.state == "answered"


def test_a_paper_letter_counts_from_the_day_it_arrived(chamber, case, officer, quick_pdfs):
    with on(7, 2):
        asking.note_opening(chamber.person("M001").actor, case)
    with on(7, 10):
        tick()
        with refused("impossible_date"):
            answers.record_letter(officer.actor, case, pdf_upload(), "Representante", date(2025, 7, 11))
        answers.record_letter(officer.actor, case, pdf_upload(), "Representante", date(2025, 7, 9))
        tick()
    assert (case.state, case.is_late, case.closed_at, case.reported_moves().count()) == ("answered", False, None, 0)
    for_silence, withdrawals = notices("explanation_referral"), notices("explanation_retraction")
    assert [addresses(each) for each in withdrawals] == [addresses(each) for each in for_silence]
    assert [each.subject[-11:] for each in withdrawals] == [each.number for each in for_silence]
    assert len(annex_rows(for_silence[-1])) == 2

    rulings.rule(officer.actor, case, Ruling.NO_ERROR, "Sin soporte", move_ids(case)[:1])
    rulings.rule(officer.actor, case, Ruling.ERROR)
    ruled = notices("explanation_referral")[3:]
    assert [addresses(each) for each in ruled] == [["bolsa@venue.example"], ["amv@authority.example"]]
    assert (case.state, len(notices("explanation_outcome"))) == ("reported", 2)


def test_a_paper_letter_that_arrived_late_only_waits_to_be_read(chamber, case, officer):
    with on(7, 2):
        asking.note_opening(chamber.person("M001").actor, case)
    with on(7, 10):
        answers.record_letter(officer.actor, case, pdf_upload(), "Representante", date(2025, 7, 10))
    assert (case.state, case.is_late, case.has_unread_letter) == ("unanswered", True, True)
    assert not notices("explanation_retraction")
    answers.note_letter(officer.actor, case, "Leída")
    assert not list(to_attend({"compliance"}))


def test_a_returned_letter_keeps_the_deadline_and_is_superseded(chamber, answered, officer):
    with on(7, 10), refused("term_ended"):
        answers.return_letter(officer.actor, answered, "Sin firma")
    with on(7, 3):
        rulings.rule(officer.actor, answered, Ruling.ERROR, moves=move_ids(answered)[:1])
        answers.return_letter(officer.actor, answered, "Sin firma")
    assert (answered.state, answered.deadline) == ("received", date(2025, 7, 9))
    assert set(answered.questions.values_list("ruling", flat=True)) == {"pending"}
    answer(chamber, answered, (7, 4))
    assert [document.is_superseded for document in documents_of(answered)] == [True, False]


def test_the_deadline_stops_pressing_once_the_letter_is_in(chamber, case, officer):
    asking.note_opening(chamber.person("M001").actor, case)
    assert "is-due" in officer.client.get(admin_url(case)).text
    answers.upload_letter(chamber.person("M001").actor, case, pdf_upload(), "Representante")
    assert "is-due" not in officer.client.get(admin_url(case)).text


def test_operational_errors_are_archived_and_nobody_else_is_told(answered, officer):
    rulings.rule(officer.actor, answered, Ruling.ERROR)
    assert (answered.state, notices("explanation_referral")) == ("archived", [])
    assert len(notices("explanation_outcome", member="M001")) == 1
    with refused("wrong_state"):
        rulings.rule(officer.actor, answered, Ruling.NO_ERROR, "Cambio de opinión", move_ids(answered))


def test_only_the_move_that_was_no_error_is_reported(answered, officer, quick_pdfs):
    at_bolsa, at_otra = move_ids(answered)
    rulings.rule(officer.actor, answered, Ruling.NO_ERROR, "Duda", [at_bolsa])
    rulings.rule(officer.actor, answered, Ruling.ERROR, moves=[at_bolsa])
    assert (answered.state, notices("explanation_referral")) == ("answered", [])
    rulings.rule(officer.actor, answered, Ruling.NO_ERROR, "Decisión comercial")

    assert answered.state == "reported"
    venue, amv = notices("explanation_referral")
    assert (addresses(venue), addresses(amv)) == (["otra@venue.example"], ["amv@authority.example"])
    assert [row[2] for row in cells(amv)] == ["AT-OTRA"]
    assert [row[0] for row in annex_rows(venue)] == [f"T-{at_otra:06d}"]
    assert "Beto" not in str(annex_rows(venue))


def test_a_ruling_needs_compliance_a_letter_grounds_and_the_cases_own_moves(chamber, case, officer):
    with refused("wrong_state"):
        rulings.rule(officer.actor, case, Ruling.ERROR)
    answer(chamber, case)
    for person in (chamber.staff("operations"), chamber.staff("auditor"), chamber.person("M001")):
        with refused("duty_required"):
            rulings.rule(person.actor, case, Ruling.ERROR)
    with refused("grounds_required", "1.4.2.3"):
        rulings.rule(officer.actor, case, Ruling.NO_ERROR)
    with refused("bad_ruling"):
        rulings.rule(officer.actor, case, Ruling.UNANSWERED)
    for moves in ([], [move_ids(case)[0], 999_999]):
        with refused("unknown_move"):
            rulings.rule(officer.actor, case, Ruling.ERROR, moves=moves)
    assert set(case.questions.values_list("ruling", flat=True)) == {"pending"}


def test_staff_rule_on_many_moves_from_the_list(answered, officer):
    url = f"{reverse('admin:compliance_question_changelist')}?case={answered.pk}"
    ticked = list(answered.questions.values_list("pk", flat=True))
    assert len(officer.client.get(url).context["cl"].result_list) == 2
    officer.client.post(url, {"action": "rule", "_selected_action": ticked, "confirmed": "1", "ruling": Ruling.ERROR})
    assert case_of().state == "archived"


def test_a_case_from_the_inbox_to_its_ruling(page, case, representative, officer):
    sign_in(page, representative)
    page.get_by_role("link", name=case.number).click()
    assert page.locator(".badge.is-received").is_visible()
    act(page, "sign", password="wrong", statement="Adjuntamos las órdenes.")
    assert page.locator("#do-sign .error").is_visible()
    act(page, "sign", password=PASSWORD)
    text = pdf_text(case_of().letter)
    assert all(part in text for part in ("Adjuntamos las órdenes.", "Cuenta mal digitada", representative.user.email))

    sign_in(page, officer, reverse("admin:compliance_explanationcase_change", args=[case.pk]))
    page.locator("#do-rule summary").click()
    page.locator("#do-rule").get_by_label("AT-OTRA").check()
    act(page, "rule", ruling=Ruling.NO_ERROR, grounds="Decisión comercial")
    act(page, "rule_rest", ruling=Ruling.ERROR)
    assert page.locator(".facts .badge.is-reported").is_visible()
    assert [addresses(each) for each in notices("explanation_referral")] == [
        ["otra@venue.example"],
        ["amv@authority.example"],
    ]
