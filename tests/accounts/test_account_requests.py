from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.approvals import services as four_eyes
from accounts.registry.opening import AccountTerms
from accounts.requests import services
from accounts.requests.models import AccountRequest
from accounts.segments.models import Segment
from core.documents.models import Document
from tests.support.browser import act, fill, sign_in
from tests.support.chamber import pdf_text, pdf_upload, refused, send_mail

OWN = AccountTerms("derivatives", "P0900", "own")
CLIENT = AccountTerms("derivatives", "T0900", "third_party", "net", "", "NIT", "999.100.003-6", "Carla <b>S.A.</b>")


@pytest.fixture
def admin(chamber):
    return chamber.person("M001", "administer")


def test_approval_opens_the_account_at_once_and_sends_a_pdf(chamber, admin):
    request = services.request_account(admin.actor, admin.member, CLIENT)
    services.approve(chamber.staff().actor, request)

    chamber.trade(buyer_account="T0900")
    assert chamber.positions("M001") == {"T0900": (10, 0, 10)}
    (email,) = send_mail()
    assert email.to == [admin.user.email]
    (document,) = admin.seat.filed(Document.objects.all())
    assert [attachment.filename for attachment in email.attachments] == [document.filename]
    assert "Carla <b>S.A.</b> (NIT 999100003-6)" in pdf_text(document)
    assert "<b>S.A." not in email.alternatives[0].content


@pytest.mark.parametrize(
    ("terms", "code", "article"),
    [
        (replace(OWN, code="P09"), "bad_account_code", "1.4.1.10"),
        (replace(OWN, code="P0101"), "code_taken", "1.4.1.10"),
        (replace(OWN, segment="fx"), "own_account_only", "6.4.1.1"),
        (replace(OWN, segment="fixed_income"), "not_admitted", None),
        (replace(OWN, registration="gross"), "net_only", "1.4.1.6"),
        (replace(OWN, clearing_member="M002"), "no_agreement", "1.4.1.5"),
        (replace(OWN, type="residual"), "not_definitive", None),
        (replace(OWN, holder_name="Ana"), "no_holder", None),
        (replace(CLIENT, holder_name=""), "holder_required", None),
        (replace(CLIENT, holder_id="999100003-5"), "bad_nit", None),
        (replace(CLIENT, holder_id_type="CC", holder_id="12A"), "bad_document", None),
        (replace(CLIENT, holder_id="999100002-9"), "other_name", None),
    ],
)
def test_a_request_that_could_not_be_approved_is_refused_when_filed(admin, terms, code, article):
    with refused(code, article):
        services.request_account(admin.actor, admin.member, terms)
    assert not AccountRequest.objects.exists()


def test_a_non_clearing_member_has_own_accounts_under_each_of_its_clearers(chamber):
    admin = chamber.person("M004", "administer")
    request = services.request_account(admin.actor, admin.member, replace(OWN, clearing_member="M002"))
    services.approve(chamber.staff().actor, request)
    assert chamber.account("M004", "P0101").clearing_member.code == "M001"
    assert chamber.account("M004", "P0900").clearing_member.code == "M002"


def test_a_segment_may_have_a_procedure_of_its_own(admin):
    Segment.objects.filter(code="derivatives").update(takes_account_requests=False)
    with refused("special_procedure", "1.4.1.5"):
        services.request_account(admin.actor, admin.member, OWN)


def test_only_the_administrator_asks_and_only_operations_decide(chamber, admin):
    for stranger in (chamber.person("M001", "allocate"), chamber.person("M002", "administer")):
        with refused("role_required", "1.4.1.5"):
            services.request_account(stranger.actor, admin.member, OWN)
    request = services.request_account(admin.actor, admin.member, OWN)
    for stranger in (admin, chamber.staff("auditor")):
        with refused("duty_required"):
            services.approve(stranger.actor, request)


def test_a_returned_request_is_changed_and_a_refused_one_is_final(chamber, admin):
    staff = chamber.staff().actor
    request = services.request_account(admin.actor, admin.member, OWN)
    with refused("already_requested"):
        services.request_account(admin.actor, admin.member, OWN)
    services.return_for_changes(staff, request, "Use P0901")
    assert "La Cámara devolvió" in admin.client.get(reverse("account-requests-detail", args=[request.pk])).text
    with refused("wrong_state"):
        services.approve(staff, request)
    services.refile(admin.actor, request, replace(OWN, code="P0901"))
    assert (request.state, request.code) == ("filed", "P0901")
    with refused("reason_required"):
        services.refuse(staff, request, " ")
    services.refuse(staff, request, "No procede")
    with refused("wrong_state"):
        services.refile(admin.actor, request, OWN)
    assert ["Use P0901" in email.body for email in send_mail()] == [True, False]


def test_four_eyes_hold_a_request(chamber, admin):
    four_eyes.set_four_eyes(admin.actor, admin.member, ["request_account"])
    approval = services.request_account(admin.actor, admin.member, OWN)
    assert not AccountRequest.objects.exists()
    four_eyes.approve(chamber.person("M001", "administer").actor, approval)
    assert AccountRequest.objects.get().code == "P0900"


def test_staff_record_an_emailed_request_and_a_bad_upload_keeps_the_form(chamber):
    url, client = reverse("admin:accounts_accountrequest_add"), chamber.staff().client
    form = {"member": "M001", "segment": "derivatives", "code": "p0900", "type": "own"}
    response = client.post(url, form | {"email": SimpleUploadedFile("correo.pdf", b"MZ not a PDF")})
    assert response.context["form"].has_error("email", "file_not_supported")
    assert 'value="p0900"' in response.text
    client.post(url, form | {"email": pdf_upload()})
    assert (AccountRequest.objects.get().came_by_email, Document.objects.get().member) == (True, "M001")


def test_the_form_asks_for_a_holder_only_of_a_third_party_account_and_the_case_leads_to_the_account(chamber, admin):
    url, typed = reverse("account-requests-new"), {"segment": "derivatives", "code": "T0900"}
    form = admin.client.post(url, typed | {"type": "third_party", "holder_name": "Carla"}).context["form"]
    assert (set(form.errors), form["holder_name"].value()) == ({"holder_id_type", "holder_id"}, "Carla")

    page = admin.client.post(url, typed | {"type": "own"}).url
    services.approve(chamber.staff().actor, AccountRequest.objects.get())
    assert f'href="/accounts/{chamber.account("M001", "T0900").pk}/"' in admin.client.get(page).text


def test_staff_approve_many_at_once(chamber, admin):
    ids = [services.request_account(admin.actor, admin.member, terms).pk for terms in (OWN, CLIENT)]
    form = {"action": "approve", "_selected_action": ids, "confirmed": "1"}
    chamber.staff().client.post(reverse("admin:accounts_accountrequest_changelist"), form)
    assert list(AccountRequest.objects.values_list("state", flat=True)) == ["approved", "approved"]


def test_the_api_files_a_request_once_per_key(admin):
    body = {"segment": "derivatives", "code": "P0900", "type": "own"}

    def post(body):
        return admin.api.post("/api/v1/account-requests/", body, format="json", HTTP_IDEMPOTENCY_KEY="k1")

    first, again, other = post(body), post(body), post(body | {"code": "P0901"})
    assert (first.status_code, again.status_code, again.json()) == (201, 201, first.json())
    assert (other.status_code, other.json()["code"]) == (409, "key_reused")
    read = admin.api.get(f"/api/v1/account-requests/{first.json()['id']}/").json()
    assert (read["state"], read["actions"], len(read["history"])) == ("filed", ["withdraw"], 1)


def test_from_request_to_notice_in_a_browser(page, chamber, admin):
    sign_in(page, admin, "/account-requests/")
    page.click("a[href='/account-requests/new/']")
    fill(page, segment="derivatives", code="T0900", type="third_party")
    fill(page, holder_id_type="NIT", holder_id="999100003-5", holder_name="Carla S.A.")
    page.click("main button.primary")
    assert page.locator("[name=holder_id][aria-invalid]").count() == 1
    fill(page, holder_id="999100003-6")
    page.click("main button.primary")

    sign_in(page, chamber.staff(), "/admin/")
    page.click(".inbox a[href*=accountrequest]")
    page.click("#result_list tbody a")
    act(page, "approve")
    send_mail()

    sign_in(page, admin, "/documents/")
    with page.expect_download() as download:
        page.click("tbody a")
    assert download.value.path().read_bytes().startswith(b"%PDF-")
