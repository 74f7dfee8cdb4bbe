import pytest
from django.core.management import CommandError

from accounts.members.models import Venue
from core.loading import loads
from core.tables.reader import read_table
from operations.trades.models import Trade
from tests.support.chamber import run

HEADER = "venue,trade_date,trade_id,instrument,quantity,price,buyer,buyer_account,seller\n"
GOOD = "BOLSA,2025-06-27,000001,TRM,3,4000.25,M001,T0101,M002\n"


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "file.csv").write_text(text, encoding)
        return tmp_path / "file.csv"

    return write


def test_a_rejected_trade_is_an_outcome_and_the_exports_show_both(chamber, write):
    run("load", "trades", write(HEADER + GOOD + "BOLSA,2025-06-27,000002,TRM,,4000,M001,,M002\n"))
    assert run("export", "positions", "--segment", "derivatives").splitlines() == [
        "segment,member,account,instrument,long,short,risk_quantity",
        "derivatives,M001,T0101,TRM,3,0,3",
        "derivatives,M002,D0001,TRM,0,3,3",
    ]
    assert "BOLSA,000002,incomplete,quantity" in run("export", "rejections", "--date", "2025-06-27")


def test_a_refusal_names_file_row_and_column_and_stores_nothing(chamber, write):
    with pytest.raises(CommandError, match=r"file.csv: fila 3, columna trade_date"):
        run("load", "trades", write(HEADER + GOOD + GOOD.replace("06-27", "06-31")))
    assert not Trade.objects.exists()


def test_a_dry_run_reports_and_stores_nothing(chamber, write):
    assert ": 1" in run("load", "trades", write(HEADER + GOOD), "--dry-run")
    assert not Trade.objects.exists()


def test_an_account_that_lost_its_zeros_never_falls_through_to_the_daily_one(chamber, write):
    with pytest.raises(CommandError, match="buyer_account"):
        run("load", "trades", write(HEADER + GOOD.replace("T0101", "301")))


def test_a_file_from_a_spanish_excel_loads(db, write):
    run("load", "venues", write("Código;Nombre;Segmentos;Correo\nbvx ;Bolsa Ñ;Derivados;a@b.example\n", "cp1252"))
    assert (Venue.objects.get().code, Venue.objects.get().name) == ("BVX", "Bolsa Ñ")


def test_a_members_export_of_its_moves_loads_back_as_repeats(chamber, tmp_path):
    person = chamber.person("M001")
    chamber.move(chamber.trade(), "P0101", 4, reason="=1+1", actor=person.actor)
    for file_format in ("csv", "xlsx"):
        (tmp_path / "moves").write_bytes(person.client.get(f"/moves/export/?format={file_format}").getvalue())
        with (tmp_path / "moves").open("rb") as file:
            result = loads()["transfers"].run(person.actor, read_table(file, loads()["transfers"].columns).rows())
        assert +result.counts == {"repeated": 1}


@pytest.mark.parametrize(
    "arguments",
    [
        ["export", "rejections"],
        ["export", "positions", "--month", "2025-06"],
        ["export", "positions", "--date", "2025-06-27"],
        ["load", "trades", "/no/such/file"],
        ["session", "open"],
        ["session", "open", "2025-07-01"],
    ],
)
def test_plain_refusals(chamber, arguments):
    with pytest.raises(CommandError):
        run(*arguments)
