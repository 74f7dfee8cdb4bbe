import threading

import pytest
from django.db import connection
from rest_framework.throttling import UserRateThrottle

from accounts.tokens.secrets import mint
from core.actors import OPERATOR
from core.audit import log
from core.transactions import writing
from tests.support.chamber import api_client, run

ERROR_KEYS = {"code", "article", "message", "problems"}


def test_the_schema_has_no_warnings(db, tmp_path):
    run("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/allocations/" in (tmp_path / "schema.yaml").read_text()


def test_every_error_has_one_shape(chamber):
    person = chamber.person("M001", "read")
    read_only = api_client(mint("r", ["read"], 1, person.user.memberships.get())[1])
    answers = [
        api_client("wrong").get("/api/v1/positions/"),
        read_only.post("/api/v1/allocations/", {}, format="json"),
        person.api.post("/api/v1/account-requests/", {}, format="json"),
        person.api.get("/api/v1/trades/999/"),
        person.api.get("/api/v1/nothing/"),
        person.api.delete("/api/v1/positions/"),
        person.api.get("/api/v1/positions/?segment=moon"),
        person.api.post("/api/v1/allocations/", "{", content_type="application/json"),
    ]
    assert [answer.status_code for answer in answers] == [401, 403, 403, 404, 404, 405, 400, 400]
    assert all(set(answer.json()) == ERROR_KEYS for answer in answers)


def test_messages_follow_accept_language(chamber):
    def message(language):
        return api_client("wrong").get("/api/v1/positions/", HTTP_ACCEPT_LANGUAGE=language).json()["message"]

    assert ("revoked" in message("en-US"), "revocado" in message("")) == (True, True)


def test_a_cursor_walks_a_filtered_list_while_rows_arrive(chamber):
    api = chamber.person("M001").api
    wanted = [chamber.trade(quantity).reference for quantity in range(1, 6)]
    chamber.trade(buyer="M002", seller="M001")
    seen, url = [], "/api/v1/trade-sides/?side=buy&page_size=2"
    while url:
        page = api.get(url).json()
        seen += [row["trade_id"] for row in page["results"]]
        url = page["next"]
        chamber.trade()
    assert seen == wanted[::-1]


def test_a_caller_is_throttled_alone(chamber, monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "2/min"})
    api = chamber.person("M001").api
    answers = [api.get("/api/v1/positions/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert (answers[2].json()["code"], int(answers[2]["Retry-After"]) > 0) == ("throttled", True)
    assert chamber.person("M001").api.get("/api/v1/positions/").status_code == 200


def follow(api, after):
    feed = api.get(f"/api/v1/events/?after={after}&limit=1000").json()
    return [event["action"] for event in feed["events"]], feed["after"]


def test_the_feed_resumes_and_holds_only_the_members_events(chamber):
    api = chamber.person("M001").api
    _history, after = follow(api, 0)
    trade = chamber.trade()
    chamber.move(trade, "T0101", side="sell")
    chamber.move(trade, "T0101")
    actions, after = follow(api, after)
    assert actions == ["trades.accepted", "move.allocated"]
    assert follow(api, after) == ([], after)


@pytest.mark.postgres
def test_the_feed_misses_nothing_when_a_later_transaction_is_ready_first(transactional_db, chamber):
    api = chamber.person("M001").api
    _history, after = follow(api, 0)
    written, may_commit = threading.Event(), threading.Event()

    def write(action):
        with writing():
            log.record(OPERATOR, action, "Changed", members=["M001"])
            if action == "slow":
                written.set()
                may_commit.wait(60)
        connection.close()

    slow, quick = (threading.Thread(target=write, args=[action]) for action in ("slow", "quick"))
    slow.start()
    written.wait(60)
    quick.start()
    quick.join(1)
    meanwhile, after = follow(api, after)
    may_commit.set()
    slow.join()
    quick.join()
    assert meanwhile + follow(api, after)[0] == ["slow", "quick"]


def test_the_reference_page_is_served_from_here(page, chamber):
    hosts = set()
    page.on("request", lambda request: hosts.add(request.url.split("/")[2]) if "://" in request.url[:8] else None)
    page.goto("/api/v1/docs/")
    page.wait_for_selector("#operations-tag-moves")
    assert len(hosts) == 1
