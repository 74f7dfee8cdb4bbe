from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.approvals.models import Approval
from core.staff.pages import admin_url
from settlement.fx import inbox
from settlement.fx.models import FxObligation
from tests.settlement.fx.test_camt import entry, message
from tests.support.browser import act, fill, sign_in

BOARD = "/admin/fx/"


def figures(legs, *names):
    return [tuple(leg[name] for name in names) for leg in legs]


def test_a_member_watches_its_net_its_saving_and_its_limit(chamber, desk):
    chamber.set_limit("M001", "USD", 2000, member="M004")
    desk.trade("M001", "M002", 1_000_000)
    desk.trade("M002", "M004", 500)
    desk.trade("M003", "M001", 249_500, "4100")
    clearer = chamber.person("M001", "read")

    net = clearer.api.get("/api/v1/fx-net/").json()
    assert figures(net["own"], "currency", "direction", "amount", "gross", "saving", "available", "use") == [
        ("COP", "pays", "2975050000.00", "4000000000.00", "1024950000.00", "17024950000.00", "14.9"),
        ("USD", "receives", "750000.00", "250000.00", "250000.00", "5750000.00", "0.0"),
    ]
    cleared = [("M004", "receives", None, None), ("M004", "pays", "2000.00", "25.0")]
    assert figures(net["cleared"], "member", "direction", "limit", "use") == cleared
    page = clearer.client.get("/fx-net/").text
    assert ("Paga COP 2.975.050.000,00" in page, "Recibe USD 750.000,00" in page) == (True, True)

    theirs = chamber.person("M004", "read").api.get("/api/v1/fx-net/").json()
    assert (figures(theirs["own"], "member", "direction", "limit", "use"), theirs["cleared"]) == (cleared, [])


def test_a_published_date_leaves_the_running_net_for_the_inbox(chamber, published):
    published.trade("M001", "M002", 5, settlement_date=date(2025, 7, 1))
    payer = chamber.person("M001", "read")
    assert {leg["settlement_date"] for leg in payer.api.get("/api/v1/fx-net/").json()["own"]} == {"2025-07-01"}
    (item,) = inbox.to_pay(payer.seat)
    assert ("COP 4.000.000,00" in item.title, item.deadline) == (True, published.day)
    published.pay_all_owed("M001")
    assert list(inbox.to_pay(payer.seat)) == []


def test_an_obligation_is_seen_only_by_its_clearing_members_fx_users(chamber, one_late):
    one_late.cover("M003", "provider", "COP", 5, provider="Banco Discreto")
    path = f"/fx-obligations/{one_late.obligation('M003').pk}/"
    owner = chamber.person("M003", "read")
    record = owner.api.get(f"/api/v1{path}").json()
    assert figures([record], "state", "cop_direction", "cop_amount") == [("late", "pays", "2005000.00")]
    assert record["related"]["pay_to"][0]["value"] == "6200"
    assert "Discreto" not in owner.client.get(path).text

    outside_fx = chamber.person("M003", segments=["derivatives"])
    for stranger in (chamber.person("M001"), chamber.person("M004"), outside_fx):
        assert stranger.client.get(path).status_code == 404
    assert [outside_fx.client.get("/fx-net/").status_code, outside_fx.api.get("/api/v1/fx-net/").status_code] == [
        403
    ] * 2
    assert figures(owner.api.get("/api/v1/fx-balances/").json()["results"], "member") == [("M003",)]


def test_the_staff_inbox_follows_the_stages(desk):
    def urls():
        return [item.url for source in inbox.STAFF_INBOX for item in source({"operations"})]

    desk.usual_trades()
    assert urls() == [f"{BOARD}?date=2025-06-27"]
    desk.publish()
    assert urls() == []
    desk.pay("M003", "COP", 1)
    desk.pay_all_owed("M001", "M002")
    assert urls() == [f"{BOARD}?date=2025-06-27", "/admin/settlement/payin/?state__exact=exception"]


def test_an_auditor_reads_the_board_and_cannot_run_it(chamber, desk):
    desk.usual_trades()
    client = chamber.staff("auditor").client
    page = client.get(BOARD).text
    assert ("6.005.000,00" in page, "/publish/" in page) == (True, False)
    assert client.post(f"{BOARD}publish/").status_code == 403
    assert [client.get(url).status_code for url in (f"{BOARD}?date=ayer", f"{BOARD}other/")] == [400, 404]
    assert not FxObligation.objects.exists()


def test_a_refusal_is_shown_on_the_page(published):
    client = published.maker.client
    assert "6.5.3.5" in client.post(f"{BOARD}pay-out/").text
    response = client.post(reverse("admin:settlement_payin_camt"), {"file": SimpleUploadedFile("a.xml", b"<a")})
    assert response.context["form"].has_error("file")


def test_a_day_with_one_late_member_in_a_browser(page, chamber, desk):
    def run_stage(stage):
        sign_in(page, desk.maker, BOARD)
        page.click(f"#{stage} .button.primary")
        page.click("main form.card button")

    def approve():
        sign_in(page, desk.checker, BOARD)
        page.click(f"a[href='{admin_url(Approval.objects.get(state='pending'))}']")
        act(page, "approve")

    def open_obligation(member):
        sign_in(page, desk.maker, BOARD)
        page.get_by_role("link", name=f"Miembro {member}").first.click()

    desk.usual_trades()
    run_stage("fx_publication")
    open_obligation("M001")
    act(page, "pay_in", amount="4000000", bank_reference="CUD-1")
    approve()
    sign_in(page, desk.maker, BOARD)
    page.click("#fx_pay_in a[href*=camt]")
    fill(page, file=SimpleUploadedFile("aviso.xml", message(entry())))
    page.click("main button.primary")
    approve()
    run_stage("fx_delays")
    assert [page.locator(f".badge.is-{state}").count() for state in ("late", "held", "short", "ready")] == [1] * 4

    open_obligation("M003")
    act(page, "cover", provider="Banco Proveedor")
    approve()
    run_stage("fx_pay_out")
    assert desk.states() == ["settled", "settled", "late"]
    with page.expect_download() as download:
        page.get_by_role("link", name="pacs009-FX20250627-M001.xml").click()
    assert b">1000.00<" in download.value.path().read_bytes()

    sign_in(page, chamber.person("M003", "read"))
    assert "COP 2.005.000,00" in page.inner_text(".inbox .is-urgent")
    desk.pay_all_owed("M003")
    open_obligation("M003")
    act(page, "pay_out")
    act(page, "repay")
    assert (desk.states(), desk.held()) == (["settled"] * 3, (0, 0))
