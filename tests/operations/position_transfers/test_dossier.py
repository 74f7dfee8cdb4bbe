from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.segments.models import Segment
from core.audit.log import history
from core.calendar.models import Market
from core.calendar.services import change_calendar, undo_change
from core.documents import store
from core.documents.models import Document
from core.outbox.models import Delivery
from operations.account_closing.services import close_holding
from operations.position_transfers import drafting, filing, inbox, review
from operations.position_transfers.checklist import checklist
from operations.position_transfers.models import PositionTransfer
from tests.support.chamber import ANA, BETO, pdf_upload, refused, send_mail
from tests.support.position_transfers import CARLA, TO_BETO, TO_CARLA, TO_M002
from tests.support.registry import group

# Friday 27 June 2025 is open. Monday the 30th is a holiday.
NEXT_DAY, DEADLINE = date(2025, 7, 1), date(2025, 7, 7)


@pytest.mark.parametrize(
    ("origin", "code"),
    [
        ({"account": "T0909"}, "unknown_account"),
        ({"account": "P0101"}, "not_third_party"),
        ({"account": "T0201"}, "other_document"),
        ({"holder_name": "Ana Pérez"}, "other_name"),
        ({"segments": ["fx"]}, "not_in_segment"),
        ({"segments": []}, "segment_required"),
        ({"reason": " "}, "reason_required"),
    ],
)
def test_the_origin_is_an_account_of_the_named_third_party(z, origin, code):
    with refused(code):
        z.draft(**origin)
    assert not PositionTransfer.objects.exists()


@pytest.mark.parametrize(
    ("cause", "destinations", "code"),
    [
        ("change_of_member", [{"member": "M001", "account": "T0102"}], "same_member"),
        ("merger", [{"member": "M001", "account": "T0101"}], "same_account"),
        ("merger", [TO_BETO], "other_holder"),
        ("merger", [TO_M002, TO_M002 | {"account": "T0102"}], "destination_repeated"),
        ("merger", [TO_M002 | {"segments": ["equities"]}], "no_origin"),
        ("donation", [TO_M002 | ANA], "same_holder"),
        ("donation", [TO_M002], "holder_required"),
        ("donation", [TO_BETO | CARLA], "other_document"),
        ("donation", [TO_BETO | {"share": 0}], "out_of_range"),
    ],
)
def test_a_destination_must_suit_the_cause(z, cause, destinations, code):
    with refused(code):
        z.draft(cause, *destinations)


def test_filing_takes_a_destination_the_evidence_and_every_consent(z):
    actor, transfer = z.signatory.actor, z.draft("inheritance")
    with refused("destination_required", "1.4.2.5"):
        filing.file(actor, transfer)
    for heir in (TO_BETO, TO_CARLA):
        drafting.add_destination(actor, transfer, segments=["derivatives"], **heir)
    purposes = [item.purpose for item in checklist(transfer)]
    assert purposes == ["evidence:inheritance", "consent:CC9990001", "consent:NI999100002-9", "consent:CC9990077"]
    for purpose in purposes:
        with refused("documents_missing", "1.4.2.4"):
            filing.file(actor, transfer)
        drafting.attach(actor, transfer, purpose, pdf_upload())
    filing.file(actor, transfer)
    assert transfer.state == "filed"
    with refused("wrong_state"):
        drafting.attach(actor, transfer, "further", pdf_upload())


def test_only_a_signatory_in_every_segment_files_and_only_operations_decide(chamber, z):
    transfer = z.draft("merger", TO_M002, segments=["derivatives", "equities"])
    z.attach_all(transfer)
    partial = chamber.person("M001", "sign", segments=["derivatives"])
    for stranger in (partial, z.representative, chamber.person("M002", "sign")):
        for step in (filing.file, filing.withdraw):
            with refused("role_required", "1.4.2.5"):
                step(stranger.actor, transfer)
    assert partial.client.get(f"/position-transfers/{transfer.pk}/").status_code == 404
    filing.file(z.signatory.actor, transfer)
    filing.sign(z.representative.actor, transfer)
    with refused("duty_required"):
        review.accept(chamber.staff("risk").actor, transfer)


def test_the_same_holder_takes_the_legal_representatives_signature(z):
    transfer, representative = z.draft("change_of_member", TO_M002), z.representative
    z.attach_all(transfer)
    filing.file(z.signatory.actor, transfer)
    assert [email.to for email in send_mail()] == [[representative.user.email]]
    assert (len(list(inbox.for_member(representative.seat))), list(inbox.for_staff({"operations"}))) == (1, [])
    with refused("wrong_state"):
        review.accept(z.staff.actor, transfer)
    with refused("role_required", "1.4.2.4"):
        filing.sign(z.signatory.actor, transfer)
    filing.decline(representative.actor, transfer, "Falta la carta")
    filing.file(z.signatory.actor, transfer)
    filing.sign(representative.actor, transfer)
    assert (transfer.state, transfer.signed_by) == ("filed", representative.user.signature)


def test_more_documents_keep_the_signature_and_other_terms_void_it(z):
    actor, transfer = z.signatory.actor, z.filed()
    review.ask_for_more(z.staff.actor, transfer, "Envíe el RUT")
    drafting.attach(actor, transfer, "further", pdf_upload(), "RUT")
    filing.file(actor, transfer)
    assert transfer.state == "filed"
    review.ask_for_more(z.staff.actor, transfer, "Revise la cuenta")
    drafting.remove_destination(actor, transfer, transfer.destinations.get().pk)
    drafting.add_destination(actor, transfer, segments=["derivatives"], member="M002", account="T0102")
    filing.file(actor, transfer)
    assert (transfer.state, transfer.signed_by) == ("to_sign", "")


def test_a_draft_changes_its_cause_and_segments(z):
    actor, transfer = z.signatory.actor, z.draft("merger", TO_M002)
    with refused("cause_changes_holder", "1.4.2.4"):
        drafting.change(actor, transfer, "donation", "Otra", ANA["holder_name"])
    drafting.change(actor, transfer, "spin_off", "Otra", ANA["holder_name"])
    drafting.add_origin(actor, transfer, ["equities"], "T0101")
    drafting.remove_origin(actor, transfer, "derivatives")
    assert (transfer.cause, transfer.segment_codes, transfer.destinations.count()) == ("spin_off", ["equities"], 0)
    with refused("segment_required"):
        drafting.remove_origin(actor, transfer, "equities")


def test_an_account_has_one_request_at_a_time(z):
    first = z.filed()
    with refused("already_requested"):
        z.draft()
    filing.withdraw(z.signatory.actor, first)
    second = z.accepted()
    with refused("wrong_state"):
        filing.withdraw(z.signatory.actor, second)


def test_a_document_is_superseded_never_replaced_and_each_download_is_audited(chamber, z):
    transfer = z.draft()
    first, second = (
        drafting.attach(z.signatory.actor, transfer, "evidence:change_of_member", pdf_upload(name))
        for name in ("uno.pdf", "dos.pdf")
    )
    assert (second.supersedes, checklist(transfer)[0].document, store.is_intact(first)) == (first, second, True)
    url = f"/documents/{first.pk}/download/"
    assert chamber.person("M002").client.get(url).status_code == 404
    assert b"uno.pdf" in b"".join(z.signatory.client.get(url).streaming_content)
    assert [event.action for event in history(first)] == ["document.filed", "document.downloaded"]


def test_a_refused_upload_keeps_the_form(z):
    form = {"action": "attach", "purpose": "further", "title": "Poder", "file": SimpleUploadedFile("a.pdf", b"text")}
    response = z.signatory.client.post(f"/position-transfers/{z.draft().pk}/", form)
    (failed,) = [form for _action, form in response.context["forms"] if form.errors]
    assert (failed.has_error("file", "file_not_supported"), failed["title"].value()) == (True, "Poder")


def test_names_match_whatever_their_case_accents_and_spacing(chamber, z):
    chamber.open_account("M002", "T0301", **CARLA | {"holder_name": "CARLA   GOMEZ"})
    assert z.accepted("donation", TO_CARLA).state == "accepted"


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (lambda chamber: None, "unknown_account"),
        (lambda chamber: chamber.open_account("M002", "T0301", **BETO), "other_document"),
        (lambda chamber: chamber.open_account("M002", "T0301", **CARLA | {"holder_id_type": "CE"}), "other_document"),
        (lambda chamber: chamber.open_account("M002", "T0301", **CARLA | {"holder_name": "Carla Zeta"}), "other_name"),
        (lambda chamber: chamber.open_account("M002", "T0301", "own"), "not_third_party"),
        (lambda chamber: group(chamber, "M002", "T0301", **CARLA), "party_required"),
        (
            lambda chamber: close_holding(chamber.staff().actor, chamber.open_account("M002", "T0301", **CARLA), "Ya"),
            "account_closed",
        ),
        (
            lambda chamber: (chamber.open_account("M002", "T0301", **CARLA), chamber.admit("M002", status="suspended")),
            "member_not_active",
        ),
    ],
)
def test_staff_cannot_accept_what_fails_a_check_and_the_member_could_not_tell(chamber, z, fault, code):
    transfer = z.filed("donation", TO_CARLA)
    url = f"/api/v1/position-transfers/{transfer.pk}/"
    before = z.signatory.api.get(url).json()
    fault(chamber)
    assert z.signatory.api.get(url).json() == before
    with refused(code):
        review.accept(z.staff.actor, transfer)


def test_a_segment_that_loses_position_transfers_stops_them(z):
    transfer = z.filed()
    Segment.objects.filter(code="derivatives").update(has_position_transfer=False)
    with refused("not_in_segment", "1.4.2.4"):
        review.accept(z.staff.actor, transfer)


def test_the_same_holder_is_booked_on_the_next_business_day(z):
    transfer = z.filed()
    with refused("bad_booking_day", "1.4.2.4"):
        review.accept(z.staff.actor, transfer, date(2025, 7, 2))
    review.accept(z.staff.actor, transfer)
    assert (transfer.book_on, transfer.deadline) == (NEXT_DAY, DEADLINE)
    waiting = [*inbox.for_member(z.signatory.seat), *inbox.for_staff({"operations"})]
    assert [item.deadline for item in waiting] == [DEADLINE, DEADLINE]


def test_staff_choose_the_day_for_another_holder_within_five_business_days(z):
    transfer = z.filed("donation", TO_BETO)
    for day in (date(2025, 6, 27), date(2025, 7, 5), date(2025, 7, 8)):
        with refused("bad_booking_day", "1.4.2.5"):
            review.accept(z.staff.actor, transfer, day)
    review.accept(z.staff.actor, transfer, DEADLINE)
    assert transfer.book_on == DEADLINE


def test_the_dates_follow_the_calendar(z):
    same, other = z.accepted(), z.accepted("donation", TO_BETO, account="T0102", book_on=DEADLINE)

    def dates():
        return list(PositionTransfer.objects.order_by("pk").values_list("book_on", "deadline"))

    closure = change_calendar(z.staff.actor, None, market=Market.BOGOTA, date=NEXT_DAY, is_open=False, reason="Cierre")
    assert dates() == [(date(2025, 7, 2), date(2025, 7, 8)), (DEADLINE, date(2025, 7, 8))]
    review.reschedule(z.staff.actor, other, date(2025, 7, 8), "Lo pide el miembro")
    undo_change(z.staff.actor, closure)
    assert dates() == [(NEXT_DAY, DEADLINE), (DEADLINE, DEADLINE)]
    assert history(same).filter(action="positiontransfer.recount").count() == 2


def test_a_refusal_is_final_and_calls_off_what_the_destination_was_told(chamber, z):
    receiver, transfer = chamber.person("M002", "administer"), z.accepted()
    with refused("reason_required"):
        review.refuse(z.staff.actor, transfer, " ")
    review.refuse(z.staff.actor, transfer, "El titular se retractó")
    chamber.next_day()
    assert (PositionTransfer.objects.get().state, chamber.account("M001", "T0101").status) == ("refused", "active")
    told = [email.body for email in send_mail() if email.to == [receiver.user.email]]
    assert (len(told), any("retractó" in body for body in told)) == (2, False)


def test_the_api_takes_a_request_from_draft_to_filing(z):
    api = z.signatory.api
    body = {"cause": "donation", "reason": "Dona", "segments": ["derivatives"], "account": "T0101", **ANA}
    url = f"/api/v1/position-transfers/{api.post('/api/v1/position-transfers/', body, format='json').json()['id']}/"
    assert (
        api.post(f"{url}add_destination/", {"segments": ["derivatives"], **TO_BETO}, format="json").status_code == 200
    )
    assert api.post(f"{url}file/", {}, format="json").json()["code"] == "documents_missing"
    for item in api.get(url).json()["related"]["checklist"]:
        api.post(f"{url}attach/", {"purpose": item["purpose"], "file": pdf_upload()}, format="multipart")
    api.post(f"{url}file/", {}, format="json")
    read = api.get(url).json()
    assert (read["state"], read["actions"], len(read["documents"])) == ("filed", ["withdraw"], 3)


def test_a_request_for_two_segments_is_filed_and_told_only_to_those_who_have_both(chamber, z):
    both = ["derivatives", "equities"]
    limited = [chamber.person("M001", segments=[segment]) for segment in both]
    colleague = chamber.person("M001", segments=both)
    transfer = z.filed(segments=both)
    (document,) = colleague.seat.filed(Document.objects.all())
    told = set(Delivery.objects.filter(notice__kind="position_transfer").values_list("address", flat=True))

    assert colleague.user.email in told
    assert not told & {person.user.email for person in limited}
    assert colleague.client.get(f"/documents/{document.pk}/download/").status_code == 200
    assert transfer.number in colleague.client.get("/activity/").text
    for person in limited:
        assert person.client.get(f"/documents/{document.pk}/download/").status_code == 404
        assert transfer.number not in person.client.get("/activity/").text
