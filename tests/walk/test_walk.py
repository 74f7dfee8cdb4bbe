"""Every URL of the URL conf, as everybody, on the demo's data. All in one file, because seeding is slow.

Each URL is tried by somebody who may open it and by somebody who may not, and the other pairs are sampled.
With CRCC_WALK_ALL, everybody tries everything.
"""

import os
from pprint import pformat

import pytest
from django.contrib import admin
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.members.roles import Role
from accounts.tokens.models import ApiToken
from accounts.web import lists
from accounts.web.resources import resources
from core.audit.models import AuditEvent
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.pages import admin_url
from operations.annulments.models import AnnulmentCase
from portal.demo.seed import seed
from tests.support.demo import person
from tests.walk.accessibility import faults_in
from tests.walk.doors import doors, routes, table
from tests.walk.visitors import (
    MARKER,
    MARKUP,
    VISITORS,
    allocation,
    filled_in,
    plant_the_marker,
    text_of,
    todays_stage,
    undone,
)

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("demo")]

WALK_ALL = "CRCC_WALK_ALL" in os.environ
MOST_QUERIES_OF_A_LIST, MOST_QUERIES_OF_A_HOME = 25, 80


@pytest.fixture(scope="module")
def demo(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone():
        seed()
        plant_the_marker()
        yield


def spread(rows, count):
    """The newest ids and the oldest, with some between."""
    ids = list(rows.order_by("-pk").values_list("pk", flat=True))
    return ids if len(ids) <= count else [ids[n * (len(ids) - 1) // max(count - 1, 1)] for n in range(count)]


def share_of(name):
    """What this visitor always tries, and its turn of the rest."""

    def is_always_tried(door):
        match name:
            case "signed out":
                return True
            case "outsider":
                return door.is_admin or not door.model  # The others' records have a test of their own.
            case "clearing member":
                return door.who == "member"
            case "non-clearing member":
                return door.who == "member" and door.is_api and door.method == "get"
            case "venue" | "depository":
                return door.who in ("venue", "depository")
            case Role.READ:
                return door.who in Role.values
            case Duty.AUDITOR:
                return door.is_admin
        return door.who == name

    turn, turns = list(VISITORS).index(name), 1 if WALK_ALL else len(VISITORS)
    return [door for number, door in enumerate(doors()) if is_always_tried(door) or (number + turn) % turns == 0]


def an_id_for(visitor, door):
    """One of the visitor's own where there is one, so that only the role decides. Else None."""
    if door.is_admin:
        rows = admin.site.get_model_admin(door.model).get_queryset(None)
        rows = rows.filter(kind="prices") if door.route.endswith("/step/") else rows
    elif door.who == "venue":
        rows = door.model.objects.filter(venue__code="BOLSA")
    elif visitor.person and visitor.person.member:
        rows = door.resource.queryset(visitor.person.seat)
    else:
        return None
    return next(iter(spread(rows, 1)), None)


def is_turned_away(response):
    sent_to = response.get("Location", "")
    return response.status_code in (401, 403, 404) or sent_to.startswith(("/auth/login/", "/admin/"))


def is_let_in(door, response):
    if door.method == "get":
        # A page that works on ticked rows sends one back to tick some.
        return response.status_code in (200, 302) and not is_turned_away(response)
    if door.route.endswith("/step/"):
        return response.status_code == 404  # It names no step.
    if door.model and ("/give-" in door.route or "/fx-limits/" in door.route):
        return response.status_code not in (401, 404, 405)  # The step may be the other member's to take.
    # An empty POST may well break a rule, but not for want of a role or a scope.
    return response.status_code not in (401, 404, 405) and "_required" not in response.said.partition("message")[0]


def test_the_table_knows_every_url_and_no_other():
    assert {route for route, _view in routes()} == set(table())


@pytest.mark.parametrize("name", VISITORS)
def test_each_visitor_reaches_what_the_table_says_and_sees_no_secret(name):
    visitor, faults = VISITORS[name](), []
    for door in share_of(name):
        own = door.model and an_id_for(visitor, door)
        may = visitor.may(door) and (door.model is None or own is not None)
        may = may and not (name == "other venue" and door.model)
        if door.model and not own:
            own = next(iter(spread(door.model.objects.all(), 1)), 1)
        response = visitor.ask(door, own or 1)
        expected = door.who == "self" or (is_let_in(door, response) if may else is_turned_away(response))
        if not expected or response.status_code >= 500:
            faults.append((door.url(own), "may" if may else "may not", response.status_code))
        if secrets := visitor.secrets_in(response.said):
            faults.append((door.url(own), secrets))
        if "html" in response.get("Content-Type", "") and MARKUP in response.said:
            faults.append((door.url(own), "markup"))
    assert not faults, pformat(faults)


def test_the_marker_is_there_to_be_found():
    owner, other = VISITORS["marked member"](), VISITORS["clearing member"]()
    for url in ("/accounts/", "/moves/export/", "/activity/", "/tokens/"):
        assert MARKER in other.secrets_in(text_of(owner.client.get(url))), url
    assert "admin@manglar.example" in other.secrets_in(text_of(owner.api.get("/api/v1/users/")))


def test_the_records_that_members_share_reveal_nothing_private():
    faults = []
    for visitor in (VISITORS["clearing member"](), VISITORS["non-clearing member"]()):
        for door in doors():
            if door.is_api and door.route.endswith("/<pk>/") and door.who == "member":
                for pk in spread(door.resource.queryset(visitor.person.seat), 12 if WALK_ALL else 4):
                    response = visitor.ask(door, pk)
                    if response.status_code != 200 or visitor.secrets_in(response.said):
                        faults.append((door.url(pk), response.status_code, visitor.secrets_in(response.said)))
    assert not faults, pformat(faults)


def test_an_outsider_with_every_role_finds_no_record_of_the_others():
    keyed = [door for door in doors() if door.model and not door.is_admin and door.who != "venue"]
    theirs = {door.model: spread(door.model.objects.all(), 12 if WALK_ALL else 2) for door in keyed}
    assert all(theirs.values()), "The demo must have a record of each kind."
    outsider = VISITORS["outsider"]()
    answers = {door.url(pk): outsider.ask(door, pk).status_code for door in keyed for pk in theirs[door.model]}
    before = AuditEvent.objects.count()
    for resource in resources():
        for action in resource.row_actions:
            ids = theirs[resource.model]
            if resource.has_page:
                url = f"{resource.list_url}{ids[0]}/"
                answers[url, action.name] = outsider.client.post(url, filled_in(action)).status_code
            if action.bulk:
                outsider.client.post(resource.list_url, filled_in(action) | {"row": ids, "confirmed": "1"})
    assert {asked: status for asked, status in answers.items() if status != 404} == {}
    assert AuditEvent.objects.count() == before


def test_a_venue_finds_no_case_of_another_venue():
    venue, theirs = VISITORS["other venue"](), spread(AnnulmentCase.objects.filter(venue__code="BOLSA"), 3)
    keyed = [door for door in doors() if door.who == "venue" and door.model]
    assert {venue.ask(door, pk).status_code for door in keyed for pk in theirs} == {404}


def records_for(action, rows):
    """An action that names no role is left to its service, so it is tried on more records."""
    return spread(rows, 1 if action.needs else 4)


def changes_by(posts):
    """What the audit log gained from each POST, tried on its own."""
    last, changes = AuditEvent.objects.latest("pk").pk, set()
    for client, url, values in posts:
        with undone():
            assert client.post(url, values).status_code < 500, url
            changes |= set(AuditEvent.objects.filter(pk__gt=last).values_list("action", flat=True))
    return changes


def member_posts(visitor, only=None):
    for resource in resources():
        if only and resource.name != only:
            continue
        base = resource.list_url
        for action in filter(None, (resource.create, *resource.tools)):
            is_create = action is resource.create
            yield visitor.client, f"{base}{'new' if is_create else action.name}/", filled_in(action)
            yield visitor.api, f"/api/v1{base}" + ("" if is_create else f"{action.name}/"), filled_in(action)
        for action in (each for each in resource.row_actions if not each.downloads):
            for pk in records_for(action, resource.queryset(visitor.person.seat)):
                yield visitor.api, f"/api/v1{base}{pk}/{action.name}/", filled_in(action)
                if resource.has_page:
                    yield visitor.client, f"{base}{pk}/", filled_in(action)
                if action.bulk:
                    yield visitor.client, base, filled_in(action) | {"row": pk, "confirmed": "1"}


def staff_posts(visitor, only=None):
    for model, pages in admin.site._registry.items():
        if only and model is not only:
            continue
        for action in filter(None, (pages.create, *pages.tools)):
            slug = "add" if action is pages.create else f"do/{action.name}"
            yield visitor.client, f"{pages.list_url}{slug}/", filled_in(action)
        for action in (each for each in pages.row_actions if not each.downloads):
            for pk in records_for(action, pages.get_queryset(None)):
                yield visitor.client, f"{pages.list_url}{pk}/change/", filled_in(action)
                if action.bulk:
                    yield visitor.client, pages.list_url, filled_in(action) | {"_selected_action": pk, "confirmed": "1"}


def test_the_read_only_role_changes_nothing_but_its_own_subscriptions_and_tokens():
    changes = changes_by(member_posts(VISITORS[Role.READ]()))
    assert {action for action in changes if not action.startswith(("subscription.", "apitoken."))} == set()
    assert changes_by(member_posts(VISITORS[Role.ADMINISTER](), only="tokens")) == {"apitoken.revoked"}


@pytest.mark.parametrize(("role", "is_booked"), [(Role.READ, False), (Role.TRANSFER, False), (Role.ALLOCATE, True)])
def test_a_batch_asks_the_role_of_each_order(role, is_booked):
    trade = todays_stage().trade("TRM-CERCANO", "M001", "M003", 1)
    batch = {"moves": [allocation(trade, "T0101", "PASEO")]}
    answer = VISITORS[role]().api.post("/api/v1/allocations/", batch, format="json")
    assert (answer.status_code < 300, "role_required" not in answer.text) == (is_booked, is_booked)


def test_the_auditor_changes_nothing():
    assert changes_by(staff_posts(VISITORS[Duty.AUDITOR]())) == set()
    assert changes_by(staff_posts(VISITORS[Duty.OPERATIONS](), only=ApiToken)) == {"apitoken.revoked"}


def queries_of(client, url):
    with CaptureQueriesContext(connection) as queries:
        assert client.get(url).status_code == 200, url
    return len(queries)


def test_a_list_takes_no_more_queries_for_more_rows(monkeypatch):
    member, staff = VISITORS["clearing member"](), VISITORS[Duty.AUDITOR]()

    def count_with(rows):
        monkeypatch.setattr(lists, "PAGE_SIZE", rows)
        monkeypatch.setattr(StaffAdmin, "list_per_page", rows)
        pages = [(member.client, resource.list_url) for resource in resources()]
        pages += [(member.api, f"/api/v1{resource.list_url}?page_size={rows}") for resource in resources()]
        pages += [(staff.client, each.list_url) for each in admin.site._registry.values()]
        return {url.partition("?")[0]: queries_of(client, url) for client, url in pages}

    one, many = count_with(1), count_with(8)
    # The first user has no member to prefetch.
    one["/admin/accounts/user/"] += 1
    too_many = {url for url, count in many.items() if count > min(one[url], MOST_QUERIES_OF_A_LIST)}
    assert {url: (one[url], many[url]) for url in too_many} == {}


def test_a_home_page_takes_no_more_queries_for_more_work():
    homes = [(VISITORS["clearing member"]().client, "/")]
    homes += [(VISITORS[duty]().client, "/admin/") for duty in Duty.values]
    before = [queries_of(*home) for home in homes]
    stage, administrator = todays_stage(), person("admin@tucan.example")
    for number in range(5):
        stage.trade("TRM-CERCANO", "M001", "M004", 1)
        holder = {"holder_id_type": "CC", "holder_id": f"999000088{number}", "holder_name": "Otro cliente"}
        request = {"segment": "derivatives", "code": f"T880{number}", "type": "third_party", **holder}
        assert administrator.api.post("/api/v1/account-requests/", request).status_code == 201
    after = [queries_of(*home) for home in homes]
    assert all(now <= min(then, MOST_QUERIES_OF_A_HOME) for then, now in zip(before, after, strict=True)), after


@pytest.mark.browser
def test_each_kind_of_page_is_accessible_and_fits_a_phone(monkeypatch):
    # The time that axe takes grows with the rows, and what it finds does not.
    monkeypatch.setattr(lists, "PAGE_SIZE", 5)
    monkeypatch.setattr(StaffAdmin, "list_per_page", 5)
    member, staff = VISITORS["clearing member"](), VISITORS[Duty.OPERATIONS]()
    newest = {resource.name: resource.rows(member.person.seat).first() for resource in resources()}
    records = [f"/{name}/{newest[name].pk}/" for name in ("trades", "position-transfers", "users", "uploads")]
    pages = [
        (VISITORS["signed out"](), ["/auth/login/", "/verify/"]),
        (member, ["/", "/unallocated/", "/account-requests/new/", "/allocate/", "/uploads/new/allocations/"]),
        (member, ["/search/?q=T0101", "/charts/", "/fx-net/", "/accounts/0/", *records]),
        (staff, ["/admin/", "/admin/accounts/accountrequest/", "/admin/accounts/member/add/", "/admin/fx/"]),
        (staff, ["/admin/monthly-reports/", "/admin/risk/", admin_url(newest["position-transfers"])]),
    ]
    responses = {url: visitor.client.get(url) for visitor, urls in pages for url in urls}
    assert [url for url, response in responses.items() if response.status_code != 200] == ["/accounts/0/"]
    faults = faults_in(responses)
    assert not faults, pformat(faults)


@pytest.mark.browser
@pytest.mark.exhaustive
def test_every_page_is_accessible_and_fits_a_phone(monkeypatch):
    monkeypatch.setattr(lists, "PAGE_SIZE", 3)
    monkeypatch.setattr(StaffAdmin, "list_per_page", 3)
    names = ["signed out", "clearing member", "non-clearing member", *Duty.values]
    visitors, responses = [VISITORS[name]() for name in names], {}
    for door in (door for door in doors() if not door.is_api and door.method == "get" and "/export/" not in door.route):
        for visitor in (visitor for visitor in visitors if visitor.may(door)):
            if pk := an_id_for(visitor, door) if door.model else 1:
                response = visitor.ask(door, pk)
                if response.status_code == 200 and "html" in response["Content-Type"]:
                    responses[door.url(pk)] = response
                    break
    # Swagger UI draws that one, from a schema that this browser is not served.
    del responses["/api/v1/docs/"]
    assert len(responses) > 2 * len(admin.site._registry)
    faults = faults_in(responses)
    assert not faults, pformat(faults)
