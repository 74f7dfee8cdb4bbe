from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse

from accounts.people import posts
from accounts.rest.models import Replay
from accounts.tokens import inbox, services
from accounts.tokens.models import ApiToken
from accounts.users.grants import set_grants
from core import clock
from core.actors import OPERATOR
from core.audit.models import AuditEvent
from tests.support.chamber import Person, api_client, refused

ISSUE = "/api/v1/tokens/issue/"


@pytest.fixture
def clerk(chamber):
    return chamber.person("M001", "allocate")


def issue(person, scopes=("read",), days=30, name="ERP"):
    return services.issue_own(person.actor, person.member, name, scopes, days)


def status_with(secret):
    return api_client(secret).get("/api/v1/documents/").status_code


def all_that_is_stored():
    rows = [list(model.objects.values()) for model in (ApiToken, AuditEvent, Replay)]
    return str([*rows, *(session.get_decoded() for session in Session.objects.all())])


def test_a_token_is_shown_once_and_stored_only_as_a_hash(clerk):
    form = {"name": "ERP", "days": 30, "scopes": ["read"]}
    page = clerk.client.post(reverse("tokens-issue"), form)
    issued = page.context["issued"]
    assert issued.secret in page.text
    assert "no-store" in page["Cache-Control"]
    assert "messages" not in page.cookies
    assert status_with(issued.secret) == 200
    assert issued.secret not in all_that_is_stored()
    assert issued.secret not in clerk.client.get(reverse("tokens-detail", args=[issued.token.pk])).text
    reloaded = clerk.client.post(reverse("tokens-issue"), form)
    assert (list(reloaded.context["form"].errors), ApiToken.objects.count()) == (["name"], 1)


def test_a_replay_does_not_hold_the_secret(clerk):
    first, again = (
        clerk.api.post(ISSUE, {"name": "ERP", "scopes": ["read"]}, format="json", HTTP_IDEMPOTENCY_KEY="k")
        for _each in range(2)
    )
    assert (first.status_code, status_with(first.data["secret"])) == (201, 200)
    assert (again.data["id"], again.data["secret"]) == (first.data["id"], None)
    assert first.data["secret"] not in all_that_is_stored()


def test_a_token_issues_none_that_is_wider_or_outlives_it(clerk):
    parent = issue(clerk, ["read", "people"], days=5)
    api = api_client(parent.secret)
    wider = api.post(ISSUE, {"name": "b", "scopes": ["read", "moves"]}, format="json")
    assert (wider.status_code, wider.data["code"]) == (403, "wider_token")
    child = api.post(ISSUE, {"name": "b", "scopes": ["read"], "days": 300}, format="json").data
    assert ApiToken.objects.get(pk=child["id"]).expires_at == parent.token.expires_at
    assert api_client(child["secret"]).post(ISSUE, {"name": "c"}, format="json").data["code"] == "scope_required"
    services.revoke(clerk.actor, parent.token)
    assert status_with(child["secret"]) == 401


@pytest.mark.parametrize(
    ("terms", "code"),
    [({"scopes": ["venue"]}, "bad_scope"), ({"scopes": []}, "bad_scope"), ({"days": 366}, "bad_lifetime")],
)
def test_tokens_that_are_refused(clerk, terms, code):
    with refused(code):
        issue(clerk, **terms)


def test_a_token_expires_and_its_holder_is_warned(clerk):
    issued, start = issue(clerk, days=30), clock.now()
    for days, status, warnings in ((15, 200, 0), (17, 200, 1), (30, 401, 0)):
        with clock.stopped(start + timedelta(days=days)):
            assert (status_with(issued.secret), len(list(inbox.own_expiring(clerk.seat)))) == (status, warnings)


def test_a_deactivated_users_tokens_stop_at_that_member_only(chamber, clerk):
    elsewhere = Person(clerk.user, chamber.member("M002"))
    set_grants(OPERATOR, clerk.user, elsewhere.member, [("read", "fx")])
    here, there = issue(clerk).secret, issue(elsewhere).secret
    posts.deactivate(chamber.person("M001", "administer").actor, clerk.user.memberships.get(member=clerk.member))
    assert (status_with(here), status_with(there)) == (401, 200)
    clerk.user.is_active = False
    clerk.user.save()
    assert status_with(there) == 401


def test_only_its_holder_an_administrator_or_operations_revoke_a_token(chamber, clerk):
    issued = issue(clerk)
    page = reverse("tokens-detail", args=[issued.token.pk])
    for other in (chamber.person("M001", "allocate"), chamber.person("M002")):
        assert other.client.get(page).status_code == 404
        with refused("role_required"):
            services.revoke(other.actor, issued.token)
    with refused("duty_required"):
        services.revoke(chamber.staff("auditor").actor, issued.token)
    chamber.person("M001", "administer").client.post(page, {"action": "revoke"})
    assert status_with(issued.secret) == 401
    with refused("already_revoked"):
        services.revoke(chamber.staff().actor, issued.token)


@pytest.mark.parametrize(("holder", "scope"), [("BOLSA", "venue"), ("depository", "depository")])
def test_staff_issue_the_tokens_of_venues_and_the_depository(chamber, clerk, holder, scope):
    path, form = reverse("admin:accounts_apitoken_add"), {"holder": holder, "name": "Motor", "days": 90}
    assert chamber.staff("risk").client.post(path, form).status_code == 403
    page = chamber.staff().client.post(path, form)
    issued = page.context["issued"]
    assert issued.secret in page.text
    assert (issued.token.scopes, status_with(issued.secret)) == ([scope], 403)
    assert issued.secret not in all_that_is_stored()
    with refused("duty_required"):
        services.revoke(clerk.actor, issued.token)


def test_ticking_another_members_token_revokes_nothing_and_says_so(chamber):
    theirs = chamber.person("M002").api
    sent = {"action": "revoke", "row": ApiToken.objects.latest("pk").pk, "confirmed": "1"}
    assert "no se hizo nada" in chamber.person("M001", "administer").client.post("/tokens/", sent, follow=True).text
    assert theirs.get("/api/v1/positions/").status_code == 200
