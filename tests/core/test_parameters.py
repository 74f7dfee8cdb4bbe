from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.audit.models import AuditEvent
from core.parameters.services import set_parameter
from operations.trades.parameters import DECEVAL_LINK_IS_UP, FX_LONGEST_TERM
from tests.support.chamber import refused


def test_a_parameter_changes_only_with_a_reason_which_is_kept(chamber):
    staff, page = chamber.staff(), f"/admin/core/setting/{DECEVAL_LINK_IS_UP.key}/change/"
    with refused("reason_required"):
        set_parameter(staff.actor, DECEVAL_LINK_IS_UP, False, " ")
    assert staff.client.post(page, {"action": "change"}).context["forms"][0][1].has_error("reason")
    assert DECEVAL_LINK_IS_UP.get() is True

    shown = staff.client.post(page, {"action": "change", "reason": "Deceval no responde"}, follow=True)
    assert DECEVAL_LINK_IS_UP.get() is False
    event = AuditEvent.objects.get(action="setting.changed")
    assert event.note == "Deceval no responde"
    assert "Valor: Sí → No" in shown.text


def test_the_list_reads_every_value_at_once(chamber):
    risk = chamber.staff("risk")
    set_parameter(risk.actor, FX_LONGEST_TERM, 7, "Comité de riesgos")
    with CaptureQueriesContext(connection) as queries:
        page = risk.client.get("/admin/core/setting/").text
    assert ">7<" in page
    # The count and the rows.
    assert sum("core_setting" in query["sql"] for query in queries) == 2
