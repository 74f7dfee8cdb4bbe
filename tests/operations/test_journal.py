from datetime import date

import pytest
from django.core.files.storage import default_storage
from django.db import IntegrityError, transaction

from accounts.segments.models import Session
from core.actors import OPERATOR
from core.audit.models import AuditEvent
from core.documents.store import file_upload
from core.verification import find_faults
from operations.journal.models import ClosingPosition, Entry, Move, Part, Position, Seal
from operations.trades.models import Trade
from portal.day.services import close_day
from tests.support.chamber import FIRST_DAY, pdf_upload, refused
from tests.support.database import drop_triggers

MILA = {"holder_id_type": "FOREIGN", "holder_id": "DEP123", "holder_name": "Depósito del Sur", "registration": "gross"}


def buy_and_sell(chamber, account):
    buy = chamber.trade(10, buyer_account=account)
    chamber.trade(4, buyer="M002", seller="M001", seller_account=account)
    return buy


@pytest.mark.parametrize(
    ("account", "expected"),
    [("D0001", (6, 0, 10)), ("R0001", (6, 0, 6)), ("P0101", (6, 0, 6)), ("T0101", (6, 0, 6)), ("MILA1", (10, 4, 14))],
)
def test_position_and_quantity_at_risk_by_type_of_account(chamber, account, expected):
    chamber.open_account("M001", "MILA1", **MILA)
    buy_and_sell(chamber, account)
    assert chamber.positions("M001") == {account: expected}


def test_moving_a_buy_lessens_the_buys_and_adds_no_sell(chamber):
    chamber.open_account("M001", "MILA1", **MILA)
    chamber.move(buy_and_sell(chamber, "MILA1"), "P0101", 7, from_account="MILA1", reason="Error")
    assert chamber.positions("M001") == {"MILA1": (3, 4, 7), "P0101": (7, 0, 7)}


def test_the_close_of_management_sweeps_to_the_residual_account_as_a_system_allocation(chamber):
    trade = buy_and_sell(chamber, None)
    chamber.move(trade, "T0101", 3)
    chamber.move(trade, "R0001", 1, from_account="T0101", reason="Error")
    chamber.close_window("management")
    assert chamber.positions("M001") == {"T0101": (2, 0, 2), "R0001": (4, 0, 4)}
    swept = Move.objects.filter(member__code="M001", actor_kind="system")
    assert sorted(swept.values_list("kind", "side", "quantity")) == [("D", "buy", 7), ("D", "sell", 4)]
    assert trade.parts.get(account__code="R0001", side="buy").quantity == 8
    assert find_faults() == []


def test_a_trade_accepted_after_management_closed_is_swept_at_the_close(chamber):
    chamber.close_window("management")
    chamber.trade(5)
    chamber.close()
    assert chamber.positions("M001") == {"R0001": (5, 0, 5)}


def test_past_closes_keep_their_positions_and_an_expired_future_is_absent(chamber):
    chamber.list_instrument("CORTO", expiry=date(2025, 7, 1))
    chamber.trade(5, instrument="CORTO", buyer_account="P0101")
    chamber.next_day(CORTO="4000")
    with refused("no_close"):
        chamber.positions("M001", chamber.day)
    chamber.next_day(CORTO="4000")
    assert chamber.positions("M001", FIRST_DAY, "CORTO") == {"P0101": (5, 0, 5)}
    assert chamber.positions("M001", date(2025, 7, 1), "CORTO") == chamber.positions("M001", None, "CORTO") == {}
    assert find_faults() == []


def test_a_missing_price_is_named_and_changes_nothing(chamber):
    chamber.trade()
    with refused("missing_price") as caught:
        close_day(OPERATOR)
    assert "TRM" in caught.value.message
    assert (Session.objects.filter(closed_at=None).count(), chamber.positions("M001")) == (4, {"D0001": (10, 0, 10)})


def test_a_sealed_days_price_cannot_change(chamber):
    chamber.set_price("TRM", "3990")
    chamber.next_day(TRM="4000")
    chamber.set_price("TRM", "4000", FIRST_DAY)
    with refused("day_sealed"):
        chamber.set_price("TRM", "4001", FIRST_DAY)


def test_a_traded_instrument_keeps_its_multiplier(chamber):
    chamber.list_instrument("TRM", multiplier=10)
    chamber.trade()
    with refused("instrument_in_use"):
        chamber.list_instrument("TRM", multiplier=20)


@pytest.fixture
def two_days(chamber):
    trade = chamber.trade()
    chamber.move(trade, "P0101", 3, reason="Error")
    chamber.next_day()
    chamber.move(chamber.trade(), "T0101", 2)
    assert find_faults() == []
    return chamber


@pytest.mark.parametrize("model", [Entry, Move, Trade, AuditEvent, Seal, ClosingPosition])
def test_the_database_refuses_to_change_or_erase(two_days, model):
    rows = model.objects.all()
    for change in (lambda: rows.update(id=-1), lambda: rows._raw_delete("default")):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            change()


@pytest.mark.parametrize(
    ("model", "which", "change"),
    [
        (Entry, "first", {"price": 1}),
        (Entry, "last", {"quantity": 9}),
        (Entry, "last", {"price": 1}),
        (Trade, "first", {"reference": "OTRA"}),
        (Trade, "last", {"price": 1}),
        (Move, "first", {"reason": "Otra razón"}),
        (Move, "last", {"quantity": 1}),
        (AuditEvent, "first", {"actor_label": "Otro"}),
        (AuditEvent, "last", {"note": "Otra"}),
        (ClosingPosition, "first", {"bought": 99}),
        (Seal, "first", {"digest": "0" * 64}),
        (Position, "first", {"sold": 99}),
        (Part, "last", {"quantity": 99}),
    ],
)
def test_verify_catches_a_row_altered_behind_the_triggers(two_days, model, which, change):
    drop_triggers()
    model.objects.filter(pk=getattr(model.objects.order_by("pk"), which)().pk).update(**change)
    assert find_faults()


def test_verify_catches_a_removed_audit_event(two_days):
    drop_triggers()
    AuditEvent.objects.filter(pk=AuditEvent.objects.filter(audience=None).order_by("pk")[3].pk)._raw_delete("default")
    assert find_faults()


def test_verify_catches_an_altered_document(chamber):
    document = file_upload(OPERATOR, pdf_upload())
    with default_storage.open(document.path, "ab") as file:
        file.write(b" ")
    assert len(find_faults()) == 1


def test_a_trades_story_tells_each_member_only_its_own_side(chamber):
    trade, buyer = chamber.trade(10, seller_account="T0201"), chamber.person("M001")
    chamber.move(trade, "P0102", 4, reason="Cuenta equivocada", actor=buyer.actor)
    chamber.close()

    related = buyer.api.get(f"/api/v1/trades/{trade.pk}/").json()["related"]
    assert [(step["kind"], step["quantity"], step["origin"], step["destination"]) for step in related["story"]] == [
        ("A", "10", "", "D0001"),
        ("D", "4", "D0001", "P0102"),
        ("D", "6", "D0001", "R0001"),
    ]
    assert (related["story"][1]["who"], related["story"][1]["reason"]) == (buyer.user.signature, "✱ Cuenta equivocada")
    assert {part["account"]: part["quantity"] for part in related["parts"]} == {"P0102": "4", "R0001": "6"}
    sellers_page = chamber.person("M002").client.get(f"/trades/{trade.pk}/").text
    assert ["T0201" in sellers_page, "P0102" in sellers_page, "M001" in sellers_page] == [True, False, False]
    assert chamber.person("M003").client.get(f"/trades/{trade.pk}/").status_code == 404
