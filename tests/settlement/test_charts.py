from datetime import date
from decimal import Decimal

from django.urls import reverse

from settlement.charts.drawing import BOTTOM, TOP, Chart, Series
from tests.support.chamber import BETO


def charts(person, **query):
    page = person.client.get(reverse("charts"), query)
    return {chart.name: [list(series.values) for series in chart.series] for chart in page.context["charts"]}


def test_a_member_sees_its_own_position_settlement_and_limit_use(chamber):
    member = chamber.person("M001", "read")
    assert charts(member) == {}
    chamber.open_account("M001", "T0900", registration="gross", **BETO)
    for account in ("P0101", "T0900"):
        chamber.trade(5, buyer_account=account)
        chamber.trade(2, buyer="M002", seller="M001", seller_account=account)
    chamber.trade(1000, "4000", "USDCOP", buyer="M004", seller="M003")
    chamber.next_day(TRM="4001")
    chamber.close(TRM="3999")
    assert charts(member, sessions="nonsense", instrument="NONE") == {
        "position": [[8, 8], [2, 2]],
        "settlement": [[300_000, -600_000]],
        "limit-COP": [[4_000_000, 0], [20_000_000_000] * 2],
        "limit-USD": [[0, 0], [5_000_000] * 2],
    }
    assert "-600.000,00" in member.client.get(reverse("charts")).text
    assert charts(chamber.person("M004")) == {"limit-COP": [[4_000_000, 0]], "limit-USD": [[0, 0]]}
    assert charts(chamber.person("M001", segments=["equities"])) == {}


def test_bars_grow_from_zero_on_round_ticks():
    chart = Chart(
        "c", "", "", [date(2025, 7, 1), date(2025, 7, 2)], [Series("", [Decimal(30), Decimal(-10)], "bar")], ""
    )
    assert chart.ticks == [-10, 0, 10, 20, 30]
    up, down = next(chart.marks())["bars"]
    quarter = (BOTTOM - TOP) / 4
    assert (float(up["y"]), float(up["height"])) == (TOP, 3 * quarter)
    assert (float(down["y"]), float(down["height"]), down["is_negative"]) == (BOTTOM - quarter, quarter, True)
