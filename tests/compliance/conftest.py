import pytest

from core.outbox import pdf
from tests.compliance.story import add_venue, case_of, report_june, to_other_client, to_own


@pytest.fixture
def quick_pdfs(monkeypatch):
    """For tests of what is sent, not of how it looks: the "PDF" is the letter's HTML."""
    monkeypatch.setattr(pdf, "to_pdf", lambda html: html.encode())


@pytest.fixture
def officer(chamber):
    return chamber.staff("compliance")


@pytest.fixture
def case(chamber):
    """M001's request of 1 July, for a daily-to-own allocation at BOLSA and a transfer at OTRA."""
    add_venue()
    to_own(chamber, trade_id="AT-BOLSA")
    to_other_client(chamber, trade_id="AT-OTRA", venue="OTRA")
    report_june(chamber)
    return case_of()
