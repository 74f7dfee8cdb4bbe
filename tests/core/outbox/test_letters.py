import io
import re
from datetime import date

import pytest
import qrcode
import weasyprint
from django.urls import reverse
from pypdf import PdfReader

from core.documents import store
from core.outbox import pdf
from core.outbox.dispatch import issue
from core.outbox.letters import Addressee, Letter, LetterTable
from core.outbox.queue import queue_notice
from core.tables.columns import Column, Kind

TO = Addressee("Firma <i>Reservada</i> S.A.", ["a@firm.example"], "Ana Gómez")


def table(columns, rows, value=1234567):
    headers = [
        Column(f"c{n}", f"Columna{n}", Kind.TEXT if isinstance(value, str) else Kind.NUMBER) for n in range(columns)
    ]
    return LetterTable.of("Detalle", headers, [[value] * columns] * rows)


def issued(letter):
    notice = queue_notice("test:1", TO, lambda: letter)
    assert issue(notice)
    return notice


def test_a_notice_is_a_numbered_pdf_a_letter(db, settings):
    notice = issued(Letter("Asunto <u>uno</u>", ["Texto"], "1.4.2.3", tables=[table(3, 70)]))
    document = PdfReader(io.BytesIO(store.read(notice.pdf)))
    pages = [" ".join(page.extract_text().split()) for page in document.pages]

    assert len(pages) > 1
    for number, text in enumerate(pages, 1):
        assert all(part in text for part in (settings.CHAMBER_NAME, notice.number, f"Página {number} de {len(pages)}"))
    assert "Columna0 Columna1 Columna2" in pages[1]
    assert all(part in pages[0] for part in (TO.name, "Ana Gómez", "Asunto <u>uno</u>", "1.4.2.3"))
    assert " ".join(pages).count("1.234.567") == 60 * 3
    assert notice.verification_code in pages[-1].replace("-", "")
    assert re.search(rb"pdfaid:part\W+3", document.root_object["/Metadata"].get_data())
    assert "/OutputIntents" in document.root_object
    links = {each.get_object()["/A"]["/URI"] for each in document.pages[-1]["/Annots"]}
    assert links == {f"http://localhost/verify/?code={notice.verification_code}"}


def test_the_qr_is_that_of_the_verification_page():
    html = pdf.letter_html(Letter("Asunto", []).frozen(TO), date(2025, 7, 1), "2025-000001", "ABCD2345ABCD2345")
    drawn = {(int(x), int(y)) for x, y in re.findall(r"M(\d+),(\d+)H", html)}
    expected = qrcode.QRCode(border=0, mask_pattern=0)
    expected.add_data("http://localhost/verify/?code=ABCD2345ABCD2345")
    matrix = expected.get_matrix()
    assert drawn == {(x, y) for y, row in enumerate(matrix) for x, dark in enumerate(row) if dark}
    assert f'viewBox="0 0 {len(matrix)} {len(matrix)}"' in html


@pytest.mark.parametrize(
    ("columns", "value", "sideways"),
    [
        (8, 10**9, False),
        (12, 10**9, True),
        (20, 10**14, True),
        (4, "x" * 300, False),
        (4, "W" * 300, True),
        (7, "W" * 21, True),
    ],
)
def test_no_table_runs_off_the_paper(columns, value, sideways):
    content = Letter("Asunto", [], tables=[table(columns, 1, value)]).frozen(TO)
    page = weasyprint.HTML(string=pdf.letter_html(content, date(2025, 7, 1))).render().pages[-1]
    texts = [box for box in page._page_box.descendants() if hasattr(box, "text")]
    assert (page.width > page.height) == sideways
    assert max(box.position_x + box.width for box in texts) < page.width - 40


def test_a_copy_is_informative_and_neither_numbered_nor_a_draft():
    copy = pdf.copy_pdf(Letter("Statement", ["Text"]), Addressee("Firm", [], language="en"))
    text = PdfReader(io.BytesIO(copy)).pages[0].extract_text()
    assert "Informative copy" in text
    assert "DRAFT" not in text
    assert "Verification" not in text


def test_the_public_page_confirms_number_date_and_hash_and_nothing_else(db, client, monkeypatch):
    monkeypatch.setattr(pdf, "to_pdf", str.encode)
    notice, url = issued(Letter("Asunto reservado", [])), reverse("verify_notice")
    typed = f"{notice.verification_code[:4]}-{notice.verification_code[4:]}".lower()
    page = client.get(url, {"code": typed}).text
    assert notice.number in page
    assert notice.pdf.sha256 in page
    assert "eservad" not in page
    assert client.get(url, {"code": "\0"}).status_code == 200
    assert [client.get(url, {"code": "WRONG"}).status_code for _ in range(20)] == [404] * 19 + [429]
    throttled = client.get(url, {"code": typed}, HTTP_X_FORWARDED_FOR="127.0.0.2")
    assert (throttled.status_code, notice.number in throttled.text) == (429, False)
