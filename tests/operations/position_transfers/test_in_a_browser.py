import io

from pypdf import PdfReader

from operations.position_transfers.models import PositionTransfer
from tests.support.browser import act, fill, sign_in
from tests.support.chamber import ANA, pdf_upload, send_mail
from tests.support.position_transfers import CARLA, TO_BETO, TO_CARLA, TO_M002


def start(page, z, cause, needs):
    sign_in(page, z.signatory, "/position-transfers/")
    page.click("a[href='/position-transfers/new/']")
    fill(page, cause=cause, account="T0101", reason="Consta en los soportes", **ANA)
    assert page.locator("[data-only-if]:visible div").count() == needs
    page.check("[name=segments][value=derivatives]")
    with page.expect_navigation():
        page.click("main button.primary")
    return page.url


def attach_and_file(page, documents):
    for _document in range(documents):
        act(page, "attach", file=pdf_upload())
    act(page, "file")


def accept(page, z, **fields):
    sign_in(page, z.staff, "/admin/")
    page.click(".inbox a[href*=positiontransfer]")
    assert page.locator("td .is-matched").count() > 0
    assert page.locator("td .is-failed, td .is-missing").count() == 0
    act(page, "accept", **fields)
    assert "07/07/2025" in page.inner_text("main")


def certificate(page, z, url):
    send_mail()
    sign_in(page, z.signatory, url)
    assert page.locator(".facts .is-booked").count() == 1
    with page.expect_download() as download:
        page.locator(".lines a[href*=download]", has_text=PositionTransfer.objects.get().number).click()
    pages = PdfReader(io.BytesIO(download.value.path().read_bytes())).pages
    return " ".join(" ".join(each.extract_text() for each in pages).split())


def test_an_inheritance_with_two_heirs_from_draft_to_certificate(page, chamber, z):
    chamber.open_account("M002", "T0301", **CARLA)
    chamber.trade(15, seller="M003", buyer_account="T0101")
    chamber.trade(4, buyer="M003", seller="M001", seller_account="T0101")

    url = start(page, z, "inheritance", needs=3)
    act(page, "add_destination", **TO_BETO, share=2)
    act(page, "add_destination", **TO_CARLA)
    act(page, "file")
    assert page.locator("#do-file .is-error").count() == 1
    attach_and_file(page, documents=4)
    accept(page, z, book_on="2025-07-02")
    chamber.next_day()
    chamber.next_day(TRM="4025.5")

    assert (chamber.positions("M001"), chamber.positions("M002")) == ({"T0201": (7, 0, 7)}, {"T0301": (4, 0, 4)})
    text = certificate(page, z, url)
    assert all(fact in text for fact in ("Ana Gómez (CC 9990001)", "T0101", "T0201", "T0301", "4.025,50", "02/07/2025"))


def test_a_change_of_member_from_draft_to_certificate(page, chamber, z):
    chamber.trade(10, seller="M003", buyer_account="T0101")

    url = start(page, z, "change_of_member", needs=2)
    act(page, "add_destination", **TO_M002)
    attach_and_file(page, documents=1)
    sign_in(page, z.representative)
    page.click(".inbox a[href*=position-transfers]")
    act(page, "sign", agrees=True)
    accept(page, z)
    chamber.next_day(TRM="4010")

    assert (chamber.positions("M001"), chamber.positions("M002")) == ({}, {"T0101": (10, 0, 10)})
    assert "4.010,00" in certificate(page, z, url)
    assert chamber.account("M001", "T0101").status == "closed"
