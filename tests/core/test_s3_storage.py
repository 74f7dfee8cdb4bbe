"""Documents in a bucket. S3 is mocked inside this process, so nothing leaves it."""

import runpy
import tarfile

import pytest

from core.actors import OPERATOR
from core.documents.models import Document
from core.documents.store import file_upload
from core.outbox.letters import Addressee, Letter
from core.outbox.queue import queue_notice
from core.verification import find_faults
from portal.backups import archive
from portal.settings import base
from tests.support.chamber import pdf_text, pdf_upload, refused, send_mail


@pytest.fixture
def bucket(settings, monkeypatch):
    import boto3
    from moto import mock_aws

    variables = {"CRCC_S3_BUCKET": "documents", "AWS_DEFAULT_REGION": "us-east-1", "AWS_EC2_METADATA_DISABLED": "true"}
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    with mock_aws():
        settings.STORAGES = runpy.run_path(base.__file__)["STORAGES"]
        yield boto3.resource("s3").create_bucket(Bucket="documents")


def test_documents_in_a_bucket_are_filed_mailed_backed_up_and_verified(chamber, bucket, tmp_path, monkeypatch):
    upload = file_upload(OPERATOR, pdf_upload(), member="M001")
    notice = queue_notice("test:1", Addressee("Miembro", ["m@member.example"]), lambda: Letter("Asunto", ["Texto"]))
    (email,) = send_mail()
    notice.refresh_from_db()
    assert "Asunto" in pdf_text(notice.pdf)
    assert email.attachments[0][1] == bucket.Object(notice.pdf.path).get()["Body"].read()
    download = chamber.person("M001").client.get(f"/documents/{upload.pk}/download/")
    assert download.getvalue() == pdf_upload().read()

    # The test's transaction is still open, so the database cannot be copied. It has a test of its own.
    monkeypatch.setattr(archive, "_dump_database", lambda dump: dump.touch())
    archive.back_up(tmp_path / "backup.tar")
    with tarfile.open(tmp_path / "backup.tar") as backup:
        assert backup.extractfile(f"documents/{upload.path}").read() == pdf_upload().read()

    assert find_faults() == []
    bucket.Object(upload.path).put(Body=b"otro")
    bucket.Object(notice.pdf.path).delete()
    assert len(find_faults()) == 2


def test_a_bucket_that_is_gone_refuses_the_upload_and_files_nothing(db, bucket):
    bucket.delete()
    with refused("storage_unavailable"):
        file_upload(OPERATOR, pdf_upload())
    assert not Document.objects.exists()
