import threading
from datetime import date, time

import pytest
from django.db import connection
from django.urls import reverse

from accounts.segments import steps
from accounts.segments.models import Session, Window
from accounts.segments.steps import Moment, Step
from core import clock
from core.actors import OPERATOR, SYSTEM
from core.audit.models import Audience, AuditEvent
from core.features import collect
from core.outbox.models import Notice
from operations.journal.models import Seal
from portal.day import services as day
from portal.timetable import beat, services
from portal.timetable.models import Setback, Timetable
from portal.timetable.warnings import warn_before_sweeps
from tests.support.chamber import refused

# Monday 30 June is a holiday.
FRIDAY, TUESDAY = date(2025, 6, 27), date(2025, 7, 1)


def moment(hour, on=FRIDAY):
    return clock.at(on, time.fromisoformat(hour))


def at(hour, on=FRIDAY):
    return clock.stopped(moment(hour, on))


def tick(hour, on=FRIDAY):
    with at(hour, on):
        beat.tick()
        warn_before_sweeps()


def switch_on(segment="derivatives", hour="09:00"):
    timetable = Timetable.objects.get(pk=segment)
    with at(hour):
        services.switch_on(OPERATOR, timetable)
    return timetable


def states(segment="derivatives"):
    windows = Window.objects.filter(session__segment=segment, session__closed_at=None).order_by("pk")
    return [window.state for window in windows]


def days(segment="derivatives"):
    return [(each.business_date.day, each.is_open) for each in Session.objects.filter(segment=segment).order_by("pk")]


def sent(kind):
    return Notice.objects.filter(kind=kind).order_by("pk")


@pytest.fixture
def add_step(monkeypatch):
    return lambda *added: monkeypatch.setattr(steps, "collect", lambda *names: (*collect(*names), *added))


def test_it_touches_nothing_until_it_is_switched_on(chamber):
    tick("23:00", TUESDAY)
    assert set(Window.objects.values_list("state", "closes_at")) == {("open", None)}
    with refused("duty_required"):
        services.switch_on(chamber.staff("risk").actor, Timetable.objects.get(pk="fx"))


def test_a_day_by_the_clock_and_none_on_the_weekend_or_the_holiday(db):
    switch_on(hour="05:00")
    expected = {
        "06:59": [],
        "07:00": ["waiting", "waiting"],
        "08:00": ["open", "open"],
        "16:29": ["open", "open"],
        "16:30": ["closed", "open"],
        "17:30": ["closed", "closed"],
        "19:00": [],
    }
    for hour, windows in expected.items():
        tick(hour)
        assert states() == windows, hour
    tick("12:00", date(2025, 6, 30))
    assert days() == [(27, False)]
    tick("07:00", TUESDAY)
    assert (days(), days("fx")) == ([(27, False), (1, True)], [])


def test_switched_on_after_hours_a_new_chamber_waits_for_the_next_day(db):
    switch_on(hour="20:00")
    tick("20:01")
    assert days() == []


def test_downtime_is_caught_up_in_order_and_once(chamber, add_step):
    seen = []
    add_step(
        *(
            Step(when, lambda _actor, session, when=when: seen.append((session.business_date.day, when)))
            for when in (Moment.DAY_OPENED, Moment.SEALED)
        )
    )
    switch_on()
    for _beat in range(2):
        tick("10:00", date(2025, 7, 3))

    opened, sealed = Moment.DAY_OPENED, Moment.SEALED
    assert seen == [(27, sealed), (1, opened), (1, sealed), (2, opened), (2, sealed), (3, opened)]
    assert (states(), days("equities")) == (["open", "open"], [(27, True)])


@pytest.mark.django_db(transaction=True)
def test_two_beats_at_once_do_each_step_once(chamber):
    def run():
        tick("10:00", date(2025, 7, 2))
        connection.close()

    switch_on()
    beats = [threading.Thread(target=run) for _ in range(2)]
    for each in beats:
        each.start()
    for each in beats:
        each.join()
    assert (days(), Seal.objects.count(), Setback.objects.count()) == ([(27, False), (1, False), (2, True)], 2, 0)
    assert AuditEvent.objects.filter(action="window.closed").count() == 4


def test_the_system_opens_the_fx_stages_even_on_a_day_opened_by_hand(chamber, add_step):
    openers = []
    add_step(Step(Moment.WINDOW_OPENED, lambda actor, _session: openers.append(actor), "fx_publication"))
    switch_on("fx")
    assert states("fx") == ["open", "waiting", "waiting", "waiting", "waiting"]
    tick("14:00")
    assert (states("fx"), openers) == (["closed", "closed", "open", "waiting", "waiting"], [SYSTEM])


def test_a_day_opened_by_hand_while_it_is_on_gets_its_hours(chamber):
    switch_on()
    day.close_day(OPERATOR, ["derivatives"])
    day.open_day(OPERATOR, TUESDAY, ["derivatives"])
    tick("07:30", TUESDAY)
    assert (states(), chamber.window("management").closes_at) == (["open", "open"], moment("17:30", TUESDAY))


def test_a_close_that_cannot_finish_alerts_once_and_is_retried(chamber):
    staff, _risk = chamber.staff(), chamber.staff("risk")
    chamber.trade()
    switch_on()
    switch_on("fixed_income")
    for hour in ("19:00", "19:00:30", "19:02"):
        tick(hour)

    setback = Setback.objects.get()
    assert (setback.step, setback.code, setback.attempts) == ("close_day", "missing_price", 2)
    assert (days(), days("fixed_income")) == ([(27, True)], [(27, False)])
    (alert,) = sent("timetable_alert")
    assert [delivery.address for delivery in alert.deliveries.all()] == [staff.user.email]
    page = reverse("admin:portal_timetable_change", args=["derivatives"])
    assert [item.urgent for item in staff.client.get("/admin/").context["waiting"] if item.url == page] == [True]
    assert "TRM" in staff.client.get(page).text

    chamber.set_price("TRM", 4000)
    tick("19:10")
    assert days() == [(27, False)]
    assert page not in [item.url for item in staff.client.get("/admin/").context["waiting"]]


def test_a_stage_that_crashes_holds_back_later_ones_but_open_windows_still_close(chamber, add_step):
    add_step(Step(Moment.WINDOW_OPENED, lambda _actor, _session: 1 / 0, "fx_publication"))
    timetable = switch_on("fx")
    services.change_hours(OPERATOR, timetable, time(7), time(19), {"acceptance": (time(8), time(15))})
    tick("20:00")

    assert states("fx") == ["closed", "waiting", "waiting", "waiting", "waiting"]
    assert (Setback.objects.get().code, sent("timetable_alert").count()) == ("fault", 1)


def test_moves_by_hand_are_respected(chamber):
    staff = chamber.staff().actor
    switch_on()
    day.close_window(staff, chamber.window("acceptance"), "Falla")
    tick("10:00")
    assert states() == ["closed", "open"]

    tick("17:30")
    with at("17:45"):
        day.open_window(staff, chamber.window("management"), "Pedido")
    tick("19:30")
    assert (states(), Setback.objects.get().code) == (["closed", "open"], "window_held_open")
    day.close_window(staff, chamber.window("management"), "Listo")
    tick("19:40")
    assert days() == [(27, False)]


def test_an_extension_holds_the_window_and_the_close(chamber):
    staff, operator = chamber.staff(), chamber.person("M001")
    switch_on()
    page = reverse("admin:accounts_window_change", args=[chamber.window("management").pk])
    with at("17:00"):
        staff.client.post(page, {"action": "extend", "until": "2025-06-27T19:30", "reason": "Falla de M002"})
        assert "2 h 30 min" in operator.client.get("/").text
    tick("19:29")
    assert (states(), Setback.objects.count()) == (["closed", "open"], 0)
    told = operator.seat.filed(Audience.objects.filter(event__action__endswith=".extended")).get()
    assert "M002" not in told.event.note
    tick("19:30")
    assert days() == [(27, False)]


def test_an_extension_needs_a_timetable_a_duty_a_reason_and_a_later_time(chamber):
    window = chamber.window("management")
    with at("17:00"):
        with refused("not_timed"):
            services.extend_window(OPERATOR, window, moment("18:00"), "Falla")
        switch_on()
        with refused("duty_required"):
            services.extend_window(chamber.staff("auditor").actor, window, moment("18:00"), "Falla")
        with refused("reason_required"):
            services.extend_window(OPERATOR, window, moment("18:00"), " ")
        for until in (moment("17:15"), moment("18:00", TUESDAY)):
            with refused("bad_extension"):
                services.extend_window(OPERATOR, window, until, "Falla")


def test_extending_a_stage_postpones_those_after_it(chamber):
    switch_on("fx")
    tick("15:00")
    with at("15:00"):
        services.extend_window(OPERATOR, chamber.window("fx_pay_in", "fx"), moment("16:45"), "CUD")
    tick("16:40")
    assert states("fx")[2:] == ["open", "waiting", "waiting"]
    assert chamber.window("fx_delays", "fx").opens_at == moment("17:45")


def test_new_hours_apply_today_except_to_an_extended_window(chamber):
    client, page = chamber.staff().client, reverse("admin:portal_timetable_change", args=["derivatives"])
    client.post(page, {"action": "switch_on"})
    with at("10:00"):
        services.extend_window(OPERATOR, chamber.window("management"), moment("18:15"), "Falla")
    hours = {"day_opens": "07:00", "day_closes": "19:00", "acceptance_opens": "08:00", "management_opens": "08:00"}
    client.post(page, {"action": "hours", "acceptance_closes": "15:00", "management_closes": "16:00", **hours})

    assert [chamber.window(name).closes_at for name in ("acceptance", "management")] == [
        moment("15:00"),
        moment("18:15"),
    ]
    assert client.get(reverse("admin:portal_timetable_changelist")).status_code == 200
    client.post(page, {"action": "switch_off", "reason": "Contingencia"})
    tick("23:00")
    assert (states(), chamber.window("management").closes_at) == (["open", "open"], None)


@pytest.mark.parametrize(
    ("window", "hours", "code"),
    [
        ("acceptance", (12, 9), "bad_hours"),
        ("acceptance", (6, 12), "outside_the_day"),
        ("fx_delays", (17, 20), "outside_the_day"),
        ("fx_pay_out", (13, 17), "stages_out_of_order"),
    ],
)
def test_hours_that_make_no_sense_are_refused(db, window, hours, code):
    with refused(code):
        services.change_hours(
            OPERATOR, Timetable.objects.get(pk="fx"), time(7), time(19), {window: tuple(map(time, hours))}
        )


def test_members_with_unallocated_trades_are_warned_once_before_the_sweep(chamber):
    operator, _reader = chamber.person("M001", "allocate"), chamber.person("M001", "read")
    chamber.trade(seller_account="P0101")
    switch_on()
    tick("16:59")
    assert not sent("sweep_warning")
    tick("17:00")
    tick("17:10")

    (warning,) = sent("sweep_warning")
    assert (warning.member, warning.segment, warning.content["article"]) == ("M001", "derivatives", "1.4.2.2")
    assert [delivery.address for delivery in warning.deliveries.all()] == [operator.user.email]


def test_cash_equities_bring_a_warning_only_on_their_settlement_date(chamber):
    chamber.trade(instrument="ECO", seller_account="P1301")
    switch_on("equities")
    for on in (FRIDAY, TUESDAY, date(2025, 7, 2)):
        tick("17:15", on)
        assert not sent("sweep_warning")
        tick("17:45", on)
    assert [warning.member for warning in sent("sweep_warning")] == ["M001"]


def test_before_the_opening_every_page_says_when_it_is(chamber):
    client = chamber.person("M001", segments=["derivatives"]).client
    switch_on()
    tick("07:30", TUESDAY)
    assert "8:00" in client.get("/").text.partition('class="days"')[2].partition("</section>")[0]
