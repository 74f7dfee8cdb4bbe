"""What every list and form gets from the shared pages."""

from datetime import date

from core.calendar.models import CalendarChange
from tests.support.browser import sign_in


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
