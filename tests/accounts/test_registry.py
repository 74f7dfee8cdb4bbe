from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.registry import agreements
from accounts.registry.grouping import PartyTerms, group_party
from accounts.registry.investors import set_investor_number
from accounts.registry.models import Client, GroupedParty, ThirdParty
from accounts.registry.opening import AccountTerms
from accounts.requests import services as requests
from accounts.requests.models import AccountRequest
from core import clock
from core.audit.log import history
from core.errors import RowsRefused
from core.loading import loads
from operations.account_closing.services import close_holding
from tests.support.chamber import ANA, BETO, refused, run
from tests.support.registry import group, omnibus

UNKNOWN = {"kind": "unknown_foreign", "investor_number": "7700"}
CLEARING_SYSTEM = {"holder_id_type": "FOREIGN", "holder_id": "PE-20999", "holder_name": "Depósito Andino"}


@pytest.fixture
def admin(chamber):
    return chamber.person("M001", "administer")


def test_a_document_is_one_third_party_and_each_member_keeps_its_own_name(chamber, admin):
    other = chamber.person("M002", "administer")
    mine = agreements.register_client(admin.actor, admin.member, "CC", "9.990.077", "Carla Ruiz")
    theirs = agreements.register_client(other.actor, other.member, "CC", "9990077", "C. Ruiz")
    assert mine.third_party == theirs.third_party == ThirdParty.objects.get(id_number="9990077")
    assert "C. Ruiz" not in admin.client.get(f"/third-parties/{mine.pk}/").text
    assert admin.client.get(f"/third-parties/{theirs.pk}/").status_code == 404
    assert "C. Ruiz" in chamber.staff().client.get(reverse("admin:accounts_client_change", args=[mine.pk])).text


@pytest.mark.parametrize(
    ("values", "code"),
    [
        (("NIT", "999100003-5", "Carla"), "bad_nit"),
        (("PASSPORT", "A1", "Carla"), "bad_document"),
        (("CC", "9990001", "Otra"), "already_registered"),
        (("CC", "9990077", " "), "invalid"),
        (("CC", "9990077", "Carla", "", date(2999, 1, 1)), "future_date"),
    ],
)
def test_a_bad_third_party_is_refused(admin, values, code):
    with refused(code):
        agreements.register_client(admin.actor, admin.member, *values)


def test_an_agreement_ends_once_its_accounts_are_closed_and_can_be_renewed(chamber, admin):
    beto, party = chamber.account("M001", "T0201").holder, group(chamber, **BETO)
    for holding in (chamber.account("M001", "T0201"), party):
        with refused("agreement_in_use"):
            agreements.end_agreement(admin.actor, beto, "Se retira")
        close_holding(admin.actor, holding, "Se retira")
    agreements.end_agreement(admin.actor, beto, "Se retira")
    with refused("no_agreement"):
        chamber.open_account("M001", "T0202", **BETO)
    with refused("no_agreement"):
        group(chamber, **BETO)
    with refused("bad_dates"):
        agreements.renew_agreement(admin.actor, beto, clock.today() - timedelta(days=400))
    agreements.renew_agreement(admin.actor, beto)
    assert chamber.open_account("M001", "T0202", **BETO).holder == beto
    assert [event.action for event in history(beto)][1:] == ["client.agreement_ended", "client.agreement_renewed"]


def test_only_the_members_administrator_or_operations_keep_the_register(chamber):
    account = omnibus(chamber, "M004")
    client = chamber.account("M004", "T0101").holder
    strangers = {
        chamber.person("M004", "allocate"): "role_required",
        chamber.person("M001", "administer"): "role_required",
        chamber.staff("auditor"): "duty_required",
    }
    for stranger, code in strangers.items():
        for attempt in (
            lambda actor: group_party(actor, account, PartyTerms(**ANA)),
            lambda actor: set_investor_number(actor, account, "1", False),
            lambda actor: agreements.register_client(actor, account.member, "CC", "9990077", "Carla"),
            lambda actor: agreements.change_client(actor, client, "Otra", ""),
            lambda actor: agreements.end_agreement(actor, client, "No"),
            lambda actor: close_holding(actor, account, "No"),
        ):
            with refused(code):
                attempt(stranger.actor)


def test_grouping_assigns_a_code_that_the_member_never_uses_twice(chamber, admin):
    first = group(chamber, **ANA)
    close_holding(admin.actor, first, "Se retira")
    later = [group(chamber, **ANA), group(chamber, account="O0201", segment="equities", **UNKNOWN)]
    assert [party.code for party in (first, *later)] == ["A0001", "A0002", "A0003"]
    GroupedParty.objects.filter(pk=first.pk).update(code="A9999")
    assert group(chamber, **BETO).code == "B0000"


@pytest.mark.parametrize(
    ("account", "terms", "code"),
    [
        ("P0102", BETO, "not_omnibus"),
        ("O0101", ANA, "already_grouped"),
        ("O0101", BETO | {"holder_name": ""}, "holder_required"),
        ("O0101", UNKNOWN | {"holder_name": "Alguien"}, "no_holder"),
        ("O0101", {"kind": "unknown_foreign"}, "investor_number_required"),
    ],
)
def test_a_bad_grouping_is_refused(chamber, account, terms, code):
    group(chamber, **ANA)
    with refused(code, "1.4.1.4"):
        group(chamber, account=account, **terms)


def test_an_unknown_foreign_party_cannot_take_an_own_or_omnibus_accounts_investor_number(chamber, admin):
    omnibus(chamber, investor_number="5500")
    set_investor_number(admin.actor, chamber.account("M001", "P1301", "equities"), "6.600", False)
    for number in ("5500", "006600"):
        with refused("investor_number_shared", "1.4.1.4"):
            group(chamber, **UNKNOWN | {"investor_number": number})
    party = group(chamber, **UNKNOWN)
    with refused("investor_number_shared", "1.4.1.4"):
        set_investor_number(admin.actor, party, "5500", False)
    assert group(chamber, **ANA, investor_number="5500").investor_number == "5500"


def test_nor_can_an_own_or_omnibus_account_take_an_unknown_foreign_partys(chamber, admin):
    group(chamber, **UNKNOWN)
    for attempt in (
        lambda: chamber.open_account("M001", "O0201", "omnibus", investor_number="7700"),
        lambda: chamber.open_account("M001", "P0102", "own", investor_number="7700"),
        lambda: set_investor_number(admin.actor, chamber.account("M001", "P1201", "equities"), "7700", False),
        lambda: requests.request_account(
            admin.actor, admin.member, AccountTerms("equities", "P0900", "own", investor_number="7700")
        ),
    ):
        with refused("investor_number_shared", "1.4.1.4"):
            attempt()
    assert chamber.open_account("M002", "P0102", "own", investor_number="7700").investor_number == "7700"


def test_an_investor_number_is_single_or_joint(chamber, admin):
    account = chamber.account("M001", "T0101", "equities")
    with refused("investor_number_required", "4.3.1.1"):
        set_investor_number(admin.actor, account, "", True)
    with refused("bad_investor_number"):
        set_investor_number(admin.actor, account, "12/3", False)
    form = {"action": "investor", "investor_number": "123 456", "investor_is_joint": "on"}
    admin.client.post(f"/accounts/{account.pk}/", form)
    account.refresh_from_db()
    assert (account.investor_number, account.investor_is_joint) == ("123456", True)


def test_trades_and_moves_name_a_grouped_party(chamber):
    ana, beto = group(chamber, **ANA), group(chamber, **BETO)
    trade = chamber.trade(10, buyer_account="O0101", buyer_party=ana.code)
    chamber.trade(3, buyer_account="O0101")
    assert chamber.positions("M001") == {"O0101": (10, 0, 10), "D0001": (3, 0, 3)}
    leaving = {"from_account": "O0101", "from_party": ana.code}
    assert not chamber.move(trade, "T0101", 2, **leaving).needs_explanation
    assert chamber.move(trade, "O0101", 3, **leaving, to_party=beto.code, reason="Error").needs_explanation
    with refused("party_required", "1.4.1.4"):
        chamber.move(trade, "O0101", 1, from_account="T0101")


def test_a_requested_gross_account_keeps_buys_and_sells_apart(chamber, admin):
    terms = AccountTerms("equities", "M0101", "third_party", "gross", **CLEARING_SYSTEM)
    requests.approve(chamber.staff().actor, requests.request_account(admin.actor, admin.member, terms))
    chamber.trade(100, instrument="ECO", buyer_account="M0101")
    chamber.trade(40, instrument="ECO", buyer="M002", seller="M001", seller_account="M0101")
    assert chamber.positions("M001", instrument="ECO") == {"M0101": (100, 40, 140)}
    with refused("net_only", "1.4.1.6"):
        chamber.open_account("M001", "M0201", segment="equities", registration="gross", **ANA)


def test_admission_gives_equities_two_own_accounts_and_fx_only_one(chamber):
    accounts = chamber.admit("M009").accounts
    own = accounts.filter(segment="equities", type="own").order_by("code")
    assert list(own.values_list("code", "purpose")) == [("P1201", "financing"), ("P1301", "cash")]
    (fx,) = accounts.filter(segment="fx")
    assert (fx.type, len(fx.code), fx.code.isdigit()) == ("own", 12, True)
    with refused("own_account_only", "6.4.1.1"):
        chamber.open_account("M009", "O0101", "omnibus", "fx")


def test_a_spreadsheet_of_requests_is_approved_at_once(chamber, admin):
    rows = [
        {"segment": "equities", "code": "O0101", "type": "omnibus", "investor_number": "5.500"},
        {"segment": "equities", "code": "M0101", "type": "third_party", "registration": "gross", **CLEARING_SYSTEM},
    ]
    load = loads()["account-requests"].run
    with pytest.raises(RowsRefused) as caught:
        load(admin.actor, enumerate([*rows, {"segment": "fx", "code": "P0900", "type": "own"}], 2))
    assert [(problem.row, problem.code) for problem in caught.value.problems] == [(4, "own_account_only")]
    assert load(admin.actor, enumerate(rows, 2)).counts["applied"] == 2
    assert load(admin.actor, enumerate(rows, 2)).counts["repeated"] == 2
    ids = list(AccountRequest.objects.values_list("pk", flat=True))
    form = {"action": "approve", "_selected_action": ids, "confirmed": "1"}
    chamber.staff().client.post(reverse("admin:accounts_accountrequest_changelist"), form)
    assert chamber.account("M001", "O0101", "equities").investor_number == "5500"
    assert chamber.account("M001", "M0101", "equities").registration == "gross"


def test_loading_parties_again_changes_nothing(chamber, tmp_path):
    omnibus(chamber)
    clients, parties = tmp_path / "clients.csv", tmp_path / "parties.csv"
    clients.write_text("member,id_type,id_number,name,email\nM001,CE,400500,Carla Ruiz,carla@ruiz.example\n")
    parties.write_text(
        "member,segment,account,kind,holder_id_type,holder_id,holder_name,investor_number\n"
        "M001,derivatives,O0101,,CE,400500,CARLA RUÍZ,\n"
        "M001,derivatives,O0101,unknown_foreign,,,,7700\n"
    )
    for _again in range(2):
        run("load", "third-parties", clients)
        run("load", "grouped-parties", parties)
    grouped = GroupedParty.objects.order_by("code").values_list("code", "client__email", "investor_number")
    assert list(grouped) == [("A0001", "carla@ruiz.example", ""), ("A0002", None, "7700")]


def test_a_member_loads_parties_only_for_itself(chamber, admin):
    omnibus(chamber, "M002")
    row = {"member": "M002", "segment": "derivatives", "account": "O0101", **ANA}
    with refused("other_member"):
        loads()["grouped-parties"].run(admin.actor, [(2, row)])


def test_a_clearing_member_only_reads_the_accounts_that_it_clears(chamber, admin):
    cleared = chamber.account("M004", "T0101")
    elsewhere = chamber.open_account("M004", "P0900", "own", clearing_member="M002")
    assert admin.api.get(f"/api/v1/accounts/{cleared.pk}/").json()["actions"] == []
    assert admin.api.post(f"/api/v1/accounts/{cleared.pk}/close/", {"reason": "No"}).status_code == 403
    assert admin.api.get(f"/api/v1/accounts/{elsewhere.pk}/").status_code == 404
    found = admin.api.get("/api/v1/accounts/", {"q": "999100002"}).json()["results"]
    assert {(row["member"], row["code"]) for row in found} == {("M001", "T0201"), ("M004", "T0201")}


def test_the_api_registers_and_groups(chamber, admin):
    omnibus(chamber)
    body = {"id_type": "CC", "id_number": "9990077", "name": "Carla Ruiz"}
    assert admin.api.post("/api/v1/third-parties/", body, format="json").status_code == 201
    body = {"segment": "derivatives", "account": "O0101", **ANA}
    made = admin.api.post("/api/v1/grouped-parties/", body, format="json").json()
    assert admin.api.get(f"/api/v1/grouped-parties/{made['id']}/").json()["code"] == "A0001"
    assert admin.api.post("/api/v1/grouped-parties/", body, format="json").json()["code"] == "already_grouped"


def test_staff_open_an_account_and_group_a_party_in_the_admin(chamber):
    client = chamber.staff().client
    form = {"member": "M001", "segment": "equities", "code": "o0101", "type": "omnibus"}
    page = client.post(reverse("admin:accounts_account_add"), form).url
    assert "A0001" in client.post(page, {"action": "group", **UNKNOWN}, follow=True).text
    again = client.post(reverse("admin:accounts_account_add"), form)
    assert list(again.context["form"].errors) == ["code"]
    form = {"member": "M001", "id_type": "CC", "id_number": "9990077", "name": "Carla Ruiz"}
    client.post(reverse("admin:accounts_client_add"), form)
    assert Client.objects.get(name="Carla Ruiz").member.code == "M001"


def test_an_emailed_request_that_is_too_large_is_refused_with_the_form_kept(chamber, monkeypatch):
    monkeypatch.setattr("core.documents.store.LARGEST_UPLOAD", 10)
    form = {"member": "M001", "segment": "equities", "code": "O0101", "type": "omnibus"}
    upload = SimpleUploadedFile("correo.pdf", b"%PDF-1.4 ... %%EOF")
    response = chamber.staff().client.post(reverse("admin:accounts_accountrequest_add"), form | {"email": upload})
    assert response.context["form"].has_error("email", "file_too_large")
    assert 'value="O0101"' in response.text
