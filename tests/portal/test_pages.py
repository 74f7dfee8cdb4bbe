"""What every list and form gets from the shared pages."""

from datetime import date
from decimal import Decimal
from unittest.mock import patch

import pytest

from accounts.people.invitations import invite
from accounts.people.models import Invitation
from core import clock
from core.actors import OPERATOR
from core.audit.models import AuditEvent
from core.calendar.models import CalendarChange
from core.outbox.models import Notice
from core.records import save_record
from core.staff.pages import admin_url
from core.waiting import Waiting
from core.web.forms import ActionForm
from core.web.shown import Panel, Shown
from portal.demo.mailbox import mailbox
from tests.support.browser import sign_in
from tests.support.mail import emailed_link


def test_a_date_is_typed_day_first_even_in_a_browser_set_to_us_english(page, chamber):
    sign_in(page, chamber.staff(), "/admin/core/calendarchange/add/")
    assert page.evaluate("navigator.language") == "en-US"
    page.fill("[name=date]", "3/9/2025")
    page.fill("[name=reason]", "Cierre")
    with page.expect_navigation():
        page.click("main button.primary")
    assert CalendarChange.objects.get().date == date(2025, 9, 3)
    page.goto("/admin/operations/trade/?trade_date=2025-06-27")
    assert page.input_value("[name=trade_date]:visible") == "27/06/2025"
    # The same page serves to show that the menu follows the width.
    for width, state in ((800, "hidden"), (1200, "visible")):
        page.set_viewport_size({"width": width, "height": 800})
        page.locator(".menu [aria-current]").wait_for(state=state)


def test_a_list_keeps_its_filter_and_order_in_its_url_and_its_export(chamber):
    chamber.send(*(chamber.ticket(quantity) for quantity in range(1, 61)), chamber.ticket(buyer="M002", seller="M001"))
    client, query = chamber.person("M001").client, "?side=buy&sort=-quantity"
    second_page = client.get(f"/trade-sides/{query}&page=2").context["table"].page
    assert [row.record.quantity for row in second_page] == list(range(10, 0, -1))
    header, *lines = client.get(f"/trade-sides/export/{query}&format=csv").getvalue().decode("utf-8-sig").splitlines()
    column = header.split(";").index("Cantidad")
    assert [int(line.split(";")[column]) for line in lines] == list(range(60, 0, -1))


def test_a_filter_that_is_not_valid_says_so_and_shows_nothing(chamber):
    chamber.trade()
    response = chamber.person("M001").client.get("/trade-sides/?trade_date_from=ayer&page=x&sort=nothing")
    assert (list(response.context["filters"].errors), list(response.context["table"].page)) == (["trade_date_from"], [])


def test_one_search_box_finds_a_trade_an_account_and_a_third_party(chamber):
    trade, client = chamber.trade(), chamber.person("M001").client
    for text, link in ((trade.reference.lstrip("0"), "/trades/"), ("t0201", "/accounts/"), ("beto", "/third-parties/")):
        panels = client.get("/search/", {"q": text}).context["panels"]
        assert any(link in panel.cells()[0][0][1] for panel in panels)
    assert chamber.person("M003").client.get("/search/", {"q": trade.reference}).context["panels"] == []


@pytest.mark.parametrize(
    ("text", "is_found"),
    [("munoz", True), ("MUÑÓZ", True), ("a\u0301lvaro", True), ("z [s.a*]?", True), ("m*z", False), ("mu.oz", False)],
)
def test_a_search_ignores_accents_and_case_but_no_sign(chamber, text, is_found):
    holder = {"holder_id_type": "CC", "holder_id": "9990001234", "holder_name": "Álvaro Muñoz [S.A*]?"}
    chamber.open_account("M001", "T0901", **holder)
    for person, url in ((chamber.person("M001"), "/search/"), (chamber.staff(), "/admin/search/")):
        assert ("T0901" in person.client.get(url, {"q": text}).text) is is_found


def test_a_search_with_more_than_it_shows_links_to_the_list(chamber, monkeypatch):
    client = chamber.staff().client
    assert client.get("/admin/search/?q=T0201").context["panels"][0].more == ""
    monkeypatch.setattr("core.web.search.MOST_FOUND", 1)
    accounts = client.get("/admin/search/?q=T0201").context["panels"][0]
    assert len(accounts.rows) == 1 < client.get(accounts.more).context["cl"].result_count


def test_a_panel_leaves_out_the_columns_that_say_nothing():
    columns = [Shown("zero", "Z"), Shown("blank", "B"), Shown("some", "S"), Shown("code", "C", for_programs=True)]
    rows = ({"zero": 0, "blank": "", "some": some, "code": "x"} for some in (None, "a"))
    page = Panel("", columns, rows).filled()
    assert ([column.name for column in page.columns], len(page.cells())) == (["zero", "some"], 2)


def test_work_of_an_open_session_is_not_overdue_but_its_close_is(chamber):
    chamber.trade()
    home = chamber.person("M001", "allocate").client.get("/").text
    assert ("Asignar operaciones" in home, "vencido" in home) == (True, False)
    assert "vencido" in chamber.staff().client.get("/admin/").text
    assert Waiting("", "", deadline=date(2025, 6, 26)).is_overdue({date(2025, 6, 27)})


def test_a_history_says_what_changed_and_the_audit_log_leads_to_the_record(chamber):
    member, client = chamber.member("M001"), chamber.staff("auditor").client
    save_record(OPERATOR, member, {"status": "suspended"})
    assert "Estado: Activo → Suspendido" in client.get(admin_url(member)).text
    page = client.get(admin_url(AuditEvent.objects.latest("pk")))
    assert page.context["panels"][0].rows == [("Estado", "Activo", "Suspendido")]
    assert page.context["tools"][0][1] == admin_url(member)
    found = [client.get(f"/admin/core/auditevent/?at__date={day}") for day in (clock.today(), "2001-01-01")]
    assert [bool(each.context["cl"].result_count) for each in found] == [True, False]


def test_staff_read_an_email_as_text_and_never_its_secret_link(chamber):
    invite(chamber.person("M001", "administer").actor, chamber.member("M001"), "n@m.example", "<i>N", {("read", "fx")})
    link = emailed_link("n@m.example")
    page = chamber.staff().client.get(admin_url(Notice.objects.latest("pk"))).text
    assert [text in page for text in ("El enlace es personal", link, "<i>")] == [True, False, False]


def test_the_demos_mailbox_finds_a_message_by_its_address(rf, settings, tmp_path):
    settings.DEMO, settings.EMAIL_FILE_PATH = True, tmp_path
    for name in ("ana", "beto"):
        (tmp_path / f"{name}.eml").write_text(f"Subject: Para {name}\nTo: {name}@m.example\n\nana@ beto@")
    with patch("portal.demo.mailbox.render") as render:
        mailbox(rf.get("/", {"q": "BETO@"}))
    assert render.call_args.args[2]["mails"] == [("beto", "Para beto", "beto@m.example")]


@pytest.mark.parametrize("url", ["/tariffs/", "/position-history/"])
def test_a_list_with_no_menu_entry_opens_the_section_of_its_feature(chamber, url):
    menu = chamber.person("M001").client.get(url).context["menu"]()
    assert [heading for heading, _links, is_open in menu if is_open] == ["Liquidación y riesgo"]


def test_a_staff_list_with_no_menu_entry_does_too(chamber):
    menu = chamber.staff().client.get("/admin/compliance/monthlyreport/").context["menu"]
    assert [heading for heading, _links, is_open in menu if is_open] == ["Supervisión y documentos"]


def test_a_form_shows_a_stored_figure_without_its_spare_zeros():
    form = ActionForm(actor=OPERATOR, initial={"fee": Decimal("480.000000"), "price": Decimal("3928.750000")})
    assert [str(value) for value in form.initial.values()] == ["480", "3928.75"]


def test_a_date_filter_is_named_after_its_field(chamber):
    assert ">Fecha de operación</label>" in chamber.staff().client.get("/admin/operations/trade/").text


def test_a_deadline_stops_running_when_no_step_is_left():
    assert [Invitation(state=state).is_running for state in ("pending", "accepted")] == [True, False]


def test_a_form_sent_after_changing_member_in_another_tab_is_refused(chamber):
    form = {"segment": "derivatives", "code": "P0900", "type": "own"}
    client = chamber.person("M001").client
    assert client.post("/account-requests/new/", form | {"working_for": "M002"}).status_code == 403
    assert client.post("/account-requests/new/", form | {"working_for": "M001"}).status_code == 302


def test_spanish_is_the_default_whatever_the_browser_and_english_is_a_choice(chamber):
    client = chamber.person("M001").client
    assert "Sus pendientes" in client.get("/", HTTP_ACCEPT_LANGUAGE="en").text
    client.post("/language/", {"language": "en"})
    assert "Waiting for you" in client.get("/").text
