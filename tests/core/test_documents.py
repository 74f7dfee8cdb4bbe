import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from core.actors import OPERATOR
from core.audit.log import history
from core.documents import store
from tests.support.chamber import pdf_upload, refused


def picture(kind):
    content = io.BytesIO()
    Image.new("RGB", (40, 40)).save(content, kind)
    return content.getvalue()


@pytest.mark.parametrize(("kind", "content_type"), [("PNG", "image/png"), ("JPEG", "image/jpeg")])
def test_an_upload_is_judged_by_content_not_by_name(db, kind, content_type):
    assert store.file_upload(OPERATOR, SimpleUploadedFile("x.pdf", picture(kind))).content_type == content_type


@pytest.mark.parametrize("content", [b"<script>", b"%PDF-1.4 cut short", picture("GIF"), picture("PNG")[:40]])
def test_anything_else_is_refused(db, content):
    with refused("file_not_supported"):
        store.file_upload(OPERATOR, SimpleUploadedFile("x.pdf", content))


def test_the_limit_is_25_megabytes(db):
    def pdf(size):
        return SimpleUploadedFile("x.pdf", b"%PDF-".ljust(size - 5) + b"%%EOF")

    assert store.judge_upload(pdf(25 * 2**20)) == ".pdf"
    with refused("file_too_large"):
        store.judge_upload(pdf(25 * 2**20 + 1))


def test_a_document_is_superseded_once_and_both_stay(db):
    first = store.file_upload(OPERATOR, pdf_upload("uno.pdf"))
    second = store.file_upload(OPERATOR, pdf_upload("dos.pdf"), supersedes=first)
    assert (first.is_superseded, second.is_superseded, b"uno.pdf" in store.read(first)) == (True, False, True)
    with refused("already_superseded"):
        store.file_upload(OPERATOR, pdf_upload(), supersedes=first)


def test_a_download_is_checked_and_audited(chamber):
    document = store.file_upload(OPERATOR, pdf_upload(), member="M001", segment="derivatives")
    url, owner = f"/documents/{document.pk}/download/", chamber.person("M001", "read")
    for stranger in (chamber.person("M002"), chamber.person("M001", segments=["fx"])):
        assert stranger.client.get(url).status_code == 404
        assert stranger.api.get(f"/api/v1{url}").status_code == 404
    assert owner.client.get(url).getvalue() == store.read(document)
    downloads = history(document).filter(action="document.downloaded")
    assert [event.user_id for event in downloads] == [owner.user.pk]
