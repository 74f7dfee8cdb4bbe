import pytest
from django.urls import reverse

from operations.party_positions.queries import party_positions
from tests.support.chamber import ANA, BETO, FIRST_DAY, refused, run
from tests.support.registry import group


@pytest.fixture
def bought(chamber):
    """In M004's omnibus account Ana (A0001) buys 10 and sells 3, and Beto (A0002) sells 7: it is flat."""
    ana, beto = group(chamber, "M004", **ANA), group(chamber, "M004", **BETO)
    trade = chamber.trade(10, buyer="M004", buyer_account="O0101", buyer_party=ana.code)
    for party, quantity in ((ana, 3), (beto, 7)):
        chamber.trade(quantity, buyer="M002", seller="M004", seller_account="O0101", seller_party=party.code)
    return trade


def held(day=None):
    return {row.party.code: (row.long, row.short) for row in party_positions(day)}


def test_each_party_has_a_position_while_the_account_is_net(chamber, bought):
    assert chamber.positions("M004") == {}
    assert held() == {"A0001": (7, 0), "A0002": (0, 7)}


def test_a_past_close_keeps_them_as_they_were(chamber, bought):
    with refused("no_close"):
        held(FIRST_DAY)
    chamber.next_day()
    chamber.move(bought, "T0101", 7, from_account="O0101", from_party="A0001")
    assert held() == {"A0002": (0, 7)}
    assert run("export", "party-positions", "--date", FIRST_DAY).splitlines()[1:] == [
        "derivatives,M004,O0101,A0001,TRM,7,0",
        "derivatives,M004,O0101,A0002,TRM,0,7",
    ]


@pytest.mark.parametrize("name", ["party-positions", "closing-party-positions"])
def test_only_the_member_and_its_clearer_see_them(chamber, bought, name):
    chamber.next_day()
    for member, expected in (("M004", ["0", "7"]), ("M001", ["0", "7"]), ("M002", [])):
        api, url, longs = chamber.person(member, "read").api, f"/api/v1/{name}/?page_size=1", []
        while url:
            page = api.get(url).json()
            url, longs = page["next"], longs + [row["long"] for row in page["results"]]
        assert sorted(longs) == expected


def test_the_pages_show_them(chamber, bought):
    party = bought.parts.get(side="buy").party
    read = chamber.person("M004", "read").api.get(f"/api/v1/grouped-parties/{party.pk}/").json()
    assert read["related"]["positions"] == [
        {"instrument": "TRM", "long": "7", "short": "0", "bought": "10", "sold": "3"}
    ]
    page = chamber.staff().client.get(reverse("admin:operations_partyposition_changelist"), {"q": "A0002"})
    assert [row.short for row in page.context["cl"].result_list] == [7]
    assert [str(row) for row in page.context["cl"].result_list] == ["O0101/A0002 · TRM"]
