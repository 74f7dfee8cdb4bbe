import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from rest_framework.throttling import UserRateThrottle

from accounts.members.models import Venue
from accounts.tokens.models import Scope
from accounts.tokens.secrets import mint
from tests.support.processes import ROOT

pytestmark = pytest.mark.slow


def member_token(chamber):
    scopes = set(Scope.values) - {Scope.VENUE, Scope.DEPOSITORY}
    return mint("test", scopes, 1, chamber.person("M001").user.memberships.get())[1]


def venue_token():
    return mint("test", [Scope.VENUE], 1, venue=Venue.objects.get(code="BOLSA"))[1]


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_walk_through_in_the_docs_runs(live_server, chamber):
    env = {"URL": live_server.url, "TODAY": str(chamber.day), "FUTURE": "TRM"}
    env |= {"TOKEN": member_token(chamber), "VENUE_TOKEN": venue_token(), "no_proxy": "*"}
    commands = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)
    sent, waiting, allocated, positions, feed = (
        json.loads(subprocess.check_output(["sh", "-c", command], env=os.environ | env)) for command in commands
    )
    assert (sent["results"][0]["status"], waiting["results"][0]["quantity"]) == ("accepted", "10")
    assert (len(allocated["booked"]), positions["results"][0]["long"]) == (1, "6")
    assert feed["events"][-1]["action"] == "move.allocated"


@pytest.mark.fuzz
@pytest.mark.parametrize(
    ("caller", "paths"),
    [
        ("member", ["--exclude-path-regex", "/(venue|depository)/"]),
        ("venue", ["--include-path-regex", "/venue/"]),
        ("depository", ["--include-path-regex", "/depository/"]),
    ],
)
def test_schemathesis_finds_no_crash_and_no_mismatch(live_server, chamber, tmp_path, monkeypatch, caller, paths):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": None})
    chamber.move(chamber.trade(), "T0101", 4)
    chamber.trade(instrument="USDCOP")
    chamber.next_day()
    chamber.trade()
    tokens = {"member": lambda: member_token(chamber), "venue": venue_token}
    token = tokens.get(caller, lambda: mint("test", [Scope.DEPOSITORY], 1)[1])()
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    options = ["--checks", checks, "--seed", "1", "--max-examples", "6", "--phases", "fuzzing", "--no-color"]
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{live_server.url}/api/v1/schema/", *options]
    done = subprocess.run(
        [*command, *paths, "--header", f"Authorization: Bearer {token}"],
        cwd=tmp_path,
        env=os.environ | {"no_proxy": "*"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-8000:]
    assert re.search(r"Tested: [1-9]", done.stdout)
