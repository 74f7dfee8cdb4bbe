from datetime import date

import pytest
from django.urls import reverse

from accounts.segments import steps
from accounts.segments.models import Session, Window
from accounts.segments.steps import Moment, Step
from core.actors import OPERATOR
from core.audit.log import history
from core.audit.models import AuditEvent
from core.errors import RuleError
from core.features import collect
from core.outbox.models import Notice
from operations.journal.models import ClosingPosition, Entry, Seal
from portal.day import services
from tests.support.chamber import refused

# Monday 30 June is a holiday.
TUESDAY = date(2025, 7, 1)


def open_days():
    return dict(Session.objects.filter(closed_at=None).values_list("segment", "business_date"))


def test_the_first_day_is_any_business_day_with_every_window_open_and_no_closing_time(db):
    with refused("not_a_business_day"):
        services.open_day(OPERATOR, date(2025, 6, 30))
    sessions = services.open_day(OPERATOR, TUESDAY)

    assert [session.windows.count() for session in sessions] == [2, 2, 3, 5]
    assert set(Window.objects.values_list("state", "closes_at")) == {("open", None)}
    assert services.open_day(OPERATOR, TUESDAY) == sessions


@pytest.mark.parametrize(
    ("day", "code"),
    [
        (date(2025, 6, 26), "not_the_next_day"),
        (date(2025, 6, 27), "not_the_next_day"),
        (date(2025, 6, 30), "not_a_business_day"),
        (date(2025, 7, 2), "not_the_next_day"),
    ],
)
def test_only_the_next_business_day_opens(chamber, day, code):
    chamber.close()
    with refused(code):
        services.open_day(OPERATOR, day)
    services.open_day(OPERATOR, TUESDAY)
    assert set(open_days().values()) == {TUESDAY}


def test_segments_move_on_their_own_and_opening_several_is_all_or_nothing(chamber):
    services.close_day(OPERATOR, ["derivatives"])
    with refused("session_open"):
        services.open_day(OPERATOR, TUESDAY)
    assert "derivatives" not in open_days()
    with refused("no_open_session"):
        services.close_day(OPERATOR, ["fx", "derivatives"])

    services.open_day(OPERATOR, TUESDAY, ["derivatives"])
    assert open_days() == {"derivatives": TUESDAY} | dict.fromkeys(["fixed_income", "equities", "fx"], chamber.day)
    assert Seal.objects.count() == 1


def test_the_close_sweeps_and_seals_and_then_nothing_moves(chamber):
    chamber.trade()
    window = chamber.window("management")
    chamber.close()

    assert chamber.positions("M001", chamber.day) == {"R0001": (10, 0, 10)}
    assert (Seal.objects.count(), set(Window.objects.values_list("state", flat=True))) == (4, {"closed"})
    with refused("day_sealed"):
        services.open_window(OPERATOR, window)
    with refused("no_open_session"):
        services.close_day(OPERATOR)


def test_a_close_that_fails_at_its_very_end_changes_nothing(chamber, monkeypatch):
    def refuse_the_last(_actor, session):
        if session.segment_id == "fx":
            raise RuleError("broken", "")

    def state():
        tables = (Entry, Seal, ClosingPosition, AuditEvent, Notice)
        return [table.objects.count() for table in tables], list(Window.objects.order_by("pk").values()), open_days()

    chamber.trade()
    chamber.set_price("TRM", 4000)
    before = state()
    monkeypatch.setattr(steps, "collect", lambda *names: (*collect(*names), Step(Moment.SEALED, refuse_the_last)))
    with refused("broken"):
        services.close_day(OPERATOR)
    assert state() == before
    assert chamber.positions("M001") == {"D0001": (10, 0, 10)}


def test_a_trade_that_arrives_after_management_closed_is_swept_at_the_close(chamber):
    chamber.close_window("management")
    chamber.trade()
    chamber.close()
    assert chamber.positions("M001") == {"R0001": (10, 0, 10)}


def test_only_operations_move_the_day(chamber):
    risk = chamber.staff("risk")
    for actor in (risk.actor, chamber.person("M001").actor):
        with refused("duty_required"):
            services.close_day(actor)
        with refused("duty_required"):
            services.open_day(actor, TUESDAY)
        with refused("duty_required"):
            services.close_window(actor, chamber.window("acceptance"))
    assert risk.client.post(reverse("admin:accounts_session_close"), {"segments": ["fx"]}).status_code == 403


def test_staff_see_the_missing_price_and_then_close_and_open_in_the_admin(chamber):
    client, everything = chamber.staff().client, {"segments": list(open_days())}
    prices = reverse("admin:upload", args=["prices"])

    def awaited():
        return {item.url: item for item in client.get(reverse("admin:index")).context["waiting"]}

    assert prices not in awaited()
    chamber.trade()
    assert awaited()[prices].detail.endswith("TRM")
    assert (
        "TRM" in client.post(reverse("admin:accounts_session_close"), everything).context["form"].errors["__all__"][0]
    )
    assert len(open_days()) == 4

    chamber.set_price("TRM", 4000)
    assert prices not in awaited()
    client.post(reverse("admin:accounts_session_close"), everything)
    assert reverse("admin:accounts_session_open") in awaited()
    assert client.get(reverse("admin:accounts_session_open")).context["form"].initial["date"] == TUESDAY
    client.post(reverse("admin:accounts_session_open"), everything | {"date": TUESDAY})
    assert list(open_days().values()) == [TUESDAY] * 4
    sealed = Seal.objects.first()
    assert sealed.digest in client.get(reverse("admin:accounts_session_change", args=[sealed.session_id])).text


def test_staff_move_a_window_with_a_reason(chamber):
    client, window = chamber.staff().client, chamber.window("acceptance")
    page = reverse("admin:accounts_window_change", args=[window.pk])
    client.post(page, {"action": "close"})
    assert chamber.window("acceptance").state == "open"

    client.post(page, {"action": "close", "reason": "Falla en la bolsa"})
    assert chamber.send(chamber.ticket())[0].cause == "outside_session"
    assert history(window).last().note == "Falla en la bolsa"
    client.post(page, {"action": "open", "reason": "Superada"})
    assert chamber.send(chamber.ticket())[0].status == "accepted"
