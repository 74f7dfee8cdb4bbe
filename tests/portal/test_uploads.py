import io
import threading
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse
from python_calamine import CalamineWorkbook

from accounts.requests.models import AccountRequest
from accounts.tokens.secrets import mint
from accounts.users.grants import set_grants
from core import clock
from core.actors import OPERATOR
from core.documents import store
from core.documents.models import Document
from core.exporting import exports
from core.loading import loads
from core.tables import limits, writer
from operations.instruments.models import Price
from operations.trades.models import Trade
from portal.uploads import runner, services
from portal.uploads.models import Upload
from portal.uploads.progress import progress_of
from tests.support.browser import fill, sign_in
from tests.support.chamber import api_client, refused, run

State = Upload.State
TRADES = "venue;trade_date;trade_id;instrument;quantity;price;buyer;seller"
REQUESTS = ("segment,code,type", "derivatives,P0900,own")


def csv(*lines, name="archivo.csv"):
    return SimpleUploadedFile(name, "\n".join(lines).encode())


def trades(count, *more):
    return csv(TRADES, *(f"BOLSA;27/06/2025;A{n};TRM;2;4.100,25;M001;M002" for n in range(count)), *more)


def send(person, kind, file, **options):
    return services.send_file(person.actor, loads()[kind], file, **options)


def sheet(response):
    return CalamineWorkbook.from_filelike(io.BytesIO(response.getvalue())).get_sheet_by_index(0).to_python()


def swept(upload, after=timedelta(0)):
    with clock.stopped(clock.now() + after):
        runner.sweep()
    upload.refresh_from_db()
    return upload


@pytest.fixture
def staff(chamber):
    return chamber.staff()


@pytest.fixture
def by_worker(monkeypatch):
    monkeypatch.setattr(services, "LARGEST_DONE_AT_ONCE", 0)


def test_staff_preview_trades_and_load_them_once(staff):
    file = trades(2, "BOLSA;27/06/2025;X;TRM;2;4.100,25;M001;M099")
    page = staff.client.post(reverse("admin:upload", args=["trades"]), {"file": file}, follow=True)

    upload = Upload.objects.get()
    assert (upload.state, upload.rows, upload.counts) == (State.READY, 3, {"accepted": 2, "rejected": 1})
    assert "4.100,25" in page.text
    assert not Trade.objects.exists()
    for _click in range(2):
        staff.client.post(reverse("admin:upload_step", args=[upload.pk]), {"action": "confirm"}, follow=True)
    runner.work_on(upload.pk)
    upload.refresh_from_db()
    assert (upload.state, upload.counts) == (State.LOADED, {"accepted": 2, "rejected": 1})
    assert {(trade.batch.channel, trade.batch.actor_label) for trade in Trade.objects.all()} == {
        ("file", staff.user.signature)
    }
    assert store.read(upload.file).startswith(TRADES.encode())
    with refused("wrong_state"):
        services.confirm(staff.actor, upload)


def test_staff_filter_uploads_by_their_content_in_words(staff):
    upload = send(staff, "trades", trades(1))
    url = reverse("admin:portal_upload_changelist")
    page = staff.client.get(url, {"kind": "trades"})
    assert upload.number in page.text
    assert "Contenido: <b>Operaciones</b>" in page.text
    assert upload.number not in staff.client.get(url, {"kind": "prices"}).text


def test_a_rejection_names_its_column_in_words(staff):
    services.confirm(staff.actor, send(staff, "trades", trades(0, "BOLSA;27/06/2025;X;TRM;2;4.100,25;M001;M099")))
    assert ">Vendedor<" in staff.client.get(reverse("admin:operations_rejection_changelist")).text


def test_the_same_file_again_is_pointed_out(staff):
    first = services.confirm(staff.actor, send(staff, "trades", trades(1)))
    again = send(staff, "trades", trades(1))
    assert again.counts == {"repeated": 1}
    assert first.number in staff.client.get(reverse("admin:portal_upload_change", args=[again.pk])).text


@pytest.mark.parametrize(("mark", "price"), [("comma", "4100"), ("point", "4.1")])
def test_the_decimal_mark_is_asked_for(staff, mark, price):
    upload = send(staff, "prices", csv("date;instrument;price", "2025-06-27;TRM;4.100"))
    assert upload.state == State.AMBIGUOUS
    with refused("wrong_state"):
        services.confirm(staff.actor, upload)

    staff.client.post(reverse("admin:upload_step", args=[upload.pk]), {"action": "recheck", "decimal_mark": mark})
    services.confirm(staff.actor, upload)
    assert float(Price.objects.get().price) == float(price)


def test_unreadable_cells_and_broken_rules_are_listed_together(staff):
    rows = ["2025-06-27,TRM,4000", "someday,TRM,4000", "2025-06-27,<b>NO,4000", "2025-06-27,ECO,-1"]
    upload = send(staff, "prices", csv("date,instrument,price", *rows))

    assert upload.state == State.REFUSED
    assert [(each["row"], each["column"]) for each in upload.problems] == [(3, "date"), (4, "instrument"), (5, "price")]
    assert [row[0] for row in sheet(staff.client.get(reverse("admin:upload_errors", args=[upload.pk])))[1:]] == [
        3,
        4,
        5,
    ]
    assert "<B>NO" not in staff.client.get(reverse("admin:portal_upload_change", args=[upload.pk])).text
    assert not Price.objects.exists()


@pytest.mark.parametrize(
    ("content", "code"), [(b"date,instrument,price\n", "no_rows"), (b"%PDF-1.4\0\1\2", "unsupported_format")]
)
def test_a_useless_file_is_refused_with_its_cause(staff, content, code):
    upload = send(staff, "prices", SimpleUploadedFile("page.html", content))
    assert (upload.state, upload.problems[0]["code"]) == (State.REFUSED, code)
    assert upload.file.filename == "page.html.txt"


def test_a_file_past_the_limit_is_not_kept(staff, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with refused("file_too_large"):
        send(staff, "trades", trades(1))
    assert not Upload.objects.exists()


def test_a_workbook_loads(chamber, staff):
    content, columns = io.BytesIO(), loads()["prices"].columns
    writer.write_xlsx(content, columns, [(chamber.day, "TRM", 4100)])
    upload = send(staff, "prices", SimpleUploadedFile("precios.xlsx", content.getvalue()))
    assert services.confirm(staff.actor, upload).counts == {"applied": 1}


def test_every_kind_has_a_page_and_a_template_for_those_it_is_offered_to(chamber):
    member, reader, auditor = chamber.person("M001"), chamber.person("M001", "read"), chamber.staff("auditor")
    staff = {duty: chamber.staff(duty) for duty in {load.duty for load in loads().values()} - {""}}
    for kind, load in loads().items():
        portal, admin = reverse("upload", args=[kind]), reverse("admin:upload", args=[kind])
        assert member.client.get(portal).status_code == (200 if load.role else 404)
        assert reader.client.get(portal).status_code == (403 if load.role else 404)
        assert auditor.client.get(admin).status_code == (403 if load.duty else 404)
        if load.duty:
            assert "5.000.000" in staff[load.duty].client.get(admin).text
    template = member.client.get(reverse("upload_template", args=["allocations"]))
    assert sheet(template)[0] == [str(column.label) for column in loads()["allocations"].columns]
    with refused("not_offered"):
        send(member, "trades", trades(1))


def test_an_upload_is_seen_only_by_those_who_could_have_sent_it(chamber, staff):
    sender, peer = chamber.person("M001", "administer", segments=["derivatives"]), chamber.person("M001")
    upload = send(sender, "account-requests", csv(*REQUESTS))
    outsiders = [chamber.person("M002"), chamber.person("M001", "read"), chamber.person("M001", segments=["fx"])]

    for name in ("uploads-detail", "upload_file", "upload_errors"):
        url = reverse(name, args=[upload.pk])
        assert [each.client.get(url).status_code for each in (sender, peer, *outsiders)] == [200, 200, 404, 404, 404]
    assert not outsiders[1].seat.filed(Document.objects.all()).exists()
    for stranger in (outsiders[0], staff):
        with refused("not_your_upload"):
            services.confirm(stranger.actor, upload)
    assert upload.number in sender.client.get("/").text


def test_permissions_are_checked_again_when_it_runs(chamber, by_worker):
    admin = chamber.person("M001", "administer")
    upload = services.confirm(admin.actor, swept(send(admin, "account-requests", csv(*REQUESTS))))
    set_grants(OPERATOR, admin.user, admin.member, [("read", "derivatives")])

    assert (swept(upload).state, upload.problems[0]["code"]) == (State.REFUSED, "role_required")
    assert not AccountRequest.objects.exists()


def test_rules_are_applied_again_at_the_load_and_the_file_can_be_rechecked(chamber):
    trade, operator = chamber.trade(), chamber.person("M001", "allocate")
    header = "reference,venue,trade_date,trade_id,side,to_account,quantity"
    upload = send(operator, "allocations", csv(header, f"R1,BOLSA,2025-06-27,{trade.reference},buy,T0101,4"))
    chamber.close_window("management")

    assert services.confirm(operator.actor, upload).problems[0]["code"] == "window_closed"
    assert services.recheck(operator.actor, upload).state == State.REFUSED
    assert chamber.positions("M001") == {"R0001": (10, 0, 10)}


def test_a_large_file_wakes_a_worker_and_is_only_read_through(staff, monkeypatch, django_capture_on_commit_callbacks):
    monkeypatch.setattr(runner, "MOST_ROWS_TRIED", 100)
    woken = []
    monkeypatch.setattr("core.work.current_app.send_task", lambda *task, **_options: woken.append(task))
    with django_capture_on_commit_callbacks(execute=True):
        upload = send(staff, "trades", trades(600))
    assert (upload.state, woken) == (State.CHECKING, [("portal.tasks.run_upload", (upload.pk,))])
    assert "hx-get" in staff.client.get(reverse("admin:portal_upload_change", args=[upload.pk])).text

    run("run_due")
    upload.refresh_from_db()
    assert (upload.state, upload.rows, upload.counts, len(upload.first_rows)) == (State.READY, 600, None, 10)
    assert swept(services.confirm(staff.actor, upload)).counts == {"accepted": 600}


def test_a_dead_workers_upload_is_taken_over_and_the_first_cannot_load_it_too(staff, by_worker):
    upload = services.confirm(staff.actor, swept(send(staff, "trades", trades(3))))
    first_worker = runner._claim(upload.pk)

    assert swept(upload).state == State.LOADING
    assert swept(upload, runner.SILENCE * 2).state == State.LOADED
    runner._load(first_worker)
    upload.refresh_from_db()
    assert (upload.counts, Trade.objects.count()) == ({"accepted": 3}, 3)


def test_a_file_that_keeps_killing_its_worker_is_given_up(staff, by_worker):
    upload = send(staff, "trades", trades(1))
    Upload.objects.update(attempts=runner.MOST_ATTEMPTS)
    assert swept(upload).state == State.FAILED
    assert swept(services.recheck(staff.actor, upload)).state == State.READY


def test_a_crash_in_the_load_stores_nothing(staff, monkeypatch):
    upload, load = send(staff, "trades", trades(2)), loads()["trades"]

    def crash(actor, rows):
        load.run(actor, rows)
        raise OSError

    monkeypatch.setattr(Upload, "load", replace(load, run=crash))
    assert services.confirm(staff.actor, upload).state == State.FAILED
    assert not Trade.objects.exists()


def test_what_nobody_confirms_is_discarded_after_a_week(staff):
    upload = send(staff, "trades", trades(1))
    assert swept(upload, timedelta(days=6)).state == State.READY
    assert swept(upload, timedelta(days=8)).state == State.DISCARDED


@pytest.mark.django_db(transaction=True)
def test_progress_shows_while_the_load_is_open_and_a_second_worker_stays_out(staff, by_worker, monkeypatch):
    upload = services.confirm(staff.actor, swept(send(staff, "trades", trades(5))))
    load, seen = loads()["trades"], {}

    def look():
        runner.work_on(upload.pk)
        seen.update(state=Upload.objects.get().state, trades=Trade.objects.count(), rows=progress_of(upload.pk).rows)
        connection.close()

    def watched(actor, rows):
        result = load.run(actor, rows)
        other = threading.Thread(target=look)
        other.start()
        other.join(20)
        return result

    monkeypatch.setattr(Upload, "load", replace(load, run=watched))
    assert swept(upload).counts == {"accepted": 5}
    assert seen == {"state": State.LOADING, "trades": 0, "rows": 5}


def test_the_api_sends_previews_and_confirms(chamber, django_capture_on_commit_callbacks):
    admin = chamber.person("M001", "administer")
    assert "account-requests" in [each["kind"] for each in admin.api.get("/api/v1/uploads/kinds/").json()["kinds"]]
    url = "/api/v1/uploads/kinds/account-requests/"
    with django_capture_on_commit_callbacks(execute=True):
        answers = [admin.api.post(url, {"file": csv(*REQUESTS)}, HTTP_IDEMPOTENCY_KEY="k") for _repeat in range(2)]
    assert [answer.status_code for answer in answers] == [201, 201]
    record = f"/api/v1/uploads/{Upload.objects.get().pk}/"
    preview = admin.api.get(record).json()
    assert (preview["state"], preview["related"]["first_rows"][0]["code"]) == ("ready", "P0900")
    assert [(each["code"], each["rows"]) for each in preview["related"]["counts"]] == [("applied", "1")]

    narrow = api_client(mint("narrow", ["read", "cases", "moves"], 1, admin.user.memberships.get())[1])
    assert narrow.post(f"{record}confirm/").json()["code"] == "scope_required"
    assert narrow.post(url, {"file": csv(*REQUESTS)}).json()["code"] == "scope_required"
    assert chamber.person("M002").api.post(f"{record}confirm/").status_code == 404
    assert chamber.venue_api().post(url, {"file": csv(*REQUESTS)}).status_code == 403
    with django_capture_on_commit_callbacks(execute=True):
        assert admin.api.post(f"{record}confirm/").status_code == 200
    assert AccountRequest.objects.get().code == "P0900"
    assert admin.api.post(f"{record}confirm/").status_code == 409


def test_staff_export_each_kind(chamber):
    auditor = chamber.staff("auditor")
    chamber.trade(7, buyer_account="T0101")
    for kind in exports():
        assert auditor.client.get(reverse("admin:export", args=[kind])).status_code == 200
    positions = sheet(auditor.client.get(reverse("admin:export", args=["positions"]), {"format": "xlsx"}))
    assert [row[1:5] for row in positions[1:]] == [["M001", "T0101", "TRM", 7], ["M002", "D0001", "TRM", 0]]

    calendar = reverse("admin:export", args=["calendar"])
    days = auditor.client.get(calendar, {"format": "csv", "from": "2025-06-27", "to": "2025-06-30"})
    assert len(days.getvalue().splitlines()) == 5
    backwards = auditor.client.get(calendar, {"format": "csv", "from": "2025-06-27", "to": "2025-06-01"})
    assert backwards.context["form"].errors
    assert chamber.person("M001").client.get(calendar).status_code == 302


def test_the_page_follows_a_worker_in_the_browser(page, chamber, by_worker):
    sign_in(page, chamber.staff(), reverse("admin:upload", args=["trades"]))
    fill(page, file=trades(3))
    page.locator("main button.primary").click()
    page.locator("progress").wait_for()
    runner.sweep()
    page.locator("button[value=confirm]").click()
    page.locator("progress").wait_for()
    runner.sweep()
    page.locator(".facts .is-accepted").wait_for()
    assert Trade.objects.count() == 3
