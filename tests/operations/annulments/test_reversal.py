from decimal import Decimal

import pytest

from accounts.members.services import save_authority
from accounts.registry.places import Place
from accounts.segments.sessions import open_session
from core.actors import OPERATOR
from core.outbox.dispatch import dispatch
from core.outbox.models import Notice
from operations.annulments.loads import load_annulments
from operations.annulments.models import Annulment, AnnulmentCase
from operations.journal.booking import book
from operations.trades.models import Trade
from tests.support.chamber import pdf_text, refused, run
from tests.support.equities import key


def load(*trades, actor=OPERATOR):
    return load_annulments(actor, enumerate(map(key, trades), 1)).counts


def hand_over(chamber, trade, kind, member, quantity, **options):
    origin, destination = Place(chamber.account("M001", "D0001")), Place(chamber.account(member, "T0101"))
    book(OPERATOR, open_session("derivatives"), kind, trade, "buy", origin, destination, Decimal(quantity), **options)


def x_entries(trade):
    return sorted(trade.entries.filter(kind="X").values_list("member__code", "account__code", "side", "quantity"))


@pytest.mark.parametrize("instrument", ["TRM", "USDCOP", "ECO", "ECO-REPO"])
def test_the_operators_file_annuls_in_every_segment_and_again_is_ignored(chamber, instrument, tmp_path):
    ticket = chamber.ticket(instrument=instrument)
    (outcome,) = chamber.send(ticket)
    trade, path = Trade.objects.get(pk=outcome.number), tmp_path / "annulments.csv"
    path.write_text(f"venue,trade_date,trade_id\n{trade.venue.code},2025-06-27,{trade.reference}\n")
    run("load", "annulments", path)

    assert [each.status for each in chamber.send(ticket)] == ["repeated"]
    assert chamber.positions("M001", None, instrument) == chamber.positions("M002", None, instrument) == {}
    chamber.next_day()
    assert load(trade) == {"repeated": 1}
    assert (len(x_entries(trade)), Annulment.objects.get().trade) == (2, trade)
    run("verify")


def test_x_reverses_each_part_wherever_it_has_gone(chamber):
    trade = chamber.trade(10, seller_account="P0101")
    chamber.move(trade, "T0201", 3)
    hand_over(chamber, trade, "G", "M005", 2)
    chamber.close_window("management")
    load(trade)
    assert x_entries(trade) == [
        ("M001", "R0001", "buy", -5),
        ("M001", "T0201", "buy", -3),
        ("M002", "P0101", "sell", -10),
        ("M005", "T0101", "buy", -2),
    ]
    run("verify")


@pytest.mark.parametrize("kind", ["Z", "C"])
def test_a_trade_that_has_moved_at_another_price_is_not_annulled(chamber, kind):
    same_price, repriced = chamber.trade(10, "4000"), chamber.trade(10, "4001")
    for trade in (same_price, repriced):
        hand_over(chamber, trade, kind, "M003", 4, price=Decimal(4000))
    with refused("repriced", "4.2.3.4"):
        load(repriced)
    assert load(same_price) == {"applied": 1}
    run("verify")


def test_a_file_with_one_barred_row_books_nothing(chamber):
    old = chamber.trade()
    chamber.next_day()
    with refused("too_late", "4.2.3.4"):
        load(chamber.trade(), old)
    assert not Annulment.objects.exists()
    assert not AnnulmentCase.objects.exists()


def test_only_operations_staff_load_annulments(chamber):
    trade = chamber.trade()
    for actor in (chamber.staff("risk").actor, chamber.person("M001").actor):
        with refused("duty_required"):
            load(trade, actor=actor)
    assert load(trade, actor=chamber.staff().actor) == {"applied": 1}


def test_notice_goes_to_members_holders_clearers_venue_and_listed_authorities(chamber):
    save_authority(OPERATOR, None, name="Otra", email="otra@authority.example", hears_of_annulments=False)
    trade = chamber.trade(10, seller="M003", seller_account="T0201")
    hand_over(chamber, trade, "G", "M005", 2)
    load(trade)

    told = {notice.member or notice.addressee: notice for notice in Notice.objects.filter(kind="annulment")}
    assert sorted(told) == ["AMV", "BOLSA", "M001", "M002", "M003", "M005"]
    assert all(notice.number for notice in told.values())
    assert "M003" in str(told["AMV"].content)
    assert "M005" in str(told["M002"].content)
    dispatch(told["M005"].pk)
    text = pdf_text(Notice.objects.get(pk=told["M005"].pk).pdf)
    assert trade.reference in text
    assert "T0101" in text
    assert not any(secret in text for secret in ("M001", "M003", "T0201", "D0001"))
