from email import message_from_bytes

import pytest

from compliance.explanations import asking, rulings
from compliance.explanations.models import ExplanationCase, Ruling
from compliance.reports.models import MonthlyReport
from core.outbox.models import Delivery, Notice
from core.transactions import writing
from tests.compliance.story import answer, case_of, notices, on, to_other_client, to_own
from tests.support.processes import wait_until


@pytest.mark.redis
@pytest.mark.slow
def test_beat_and_a_worker_take_a_months_end_to_an_archived_case_and_a_silent_one(stack, redis_url, chamber, officer):
    to_own(chamber, "M001")
    to_other_client(chamber, "M002")
    chamber.close()
    stack.worker()
    stack.beat()
    wait_until(lambda: ExplanationCase.objects.count() == 2, 240)

    # Both members opened their requests long ago by the worker's clock, and only M001 answered.
    archived, silent = case_of("M001"), case_of("M002")
    with on(7, 2):
        asking.note_opening(chamber.person("M002", "read").actor, silent)
    # At one go, or the worker could find the term over between the opening and the letter.
    with writing():
        answer(chamber, archived)
    rulings.rule(officer.actor, archived, Ruling.ERROR)
    wait_until(lambda: case_of("M002").state == "unanswered", 240)
    wait_until(lambda: not Delivery.objects.exclude(state="sent").exists(), 240)

    assert (case_of("M001").state, MonthlyReport.objects.filter(month="2025-06-01").count()) == ("archived", 5)
    assert [(each.about_id, each.addressee) for each in notices("explanation_referral")] == [
        (str(silent.pk), "BOLSA"),
        (str(silent.pk), "AMV"),
    ]
    assert not Notice.objects.exclude(number="").filter(pdf=None).exists()
    sent = [message_from_bytes(file.read_bytes())["Message-ID"].strip() for file in stack.mail_folder.glob("*.eml")]
    assert sorted(sent) == sorted(Delivery.objects.values_list("message_id", flat=True))
