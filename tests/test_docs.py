"""The manual's references stay true."""

import pkgutil
import re
import tomllib
from functools import cache
from pathlib import Path
from urllib.parse import unquote

import pytest
from django.conf import settings
from django.core.management import get_commands
from django.urls import is_valid_path

from core.exporting import exports
from core.loading import loads
from core.parameters.declared import parameters
from core.work import jobs
from operations.trades.models import Rejection
from portal.guides.pages import anchor
from portal.monitoring.probes import PROBES

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
APPS = "|".join(settings.DOMAIN_APPS)
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())

each_page = pytest.mark.parametrize("doc", PAGES, ids=lambda doc: doc.name)


def prose(doc):
    return re.sub("```.*?```", "", (ROOT / "docs" / doc).read_text(), flags=re.DOTALL)


def quoted(doc, pattern=".*"):
    return {text for text in re.findall("`([^`\n]+)`", prose(doc)) if re.fullmatch(pattern, text)}


def table(doc, heading):
    """The rows under a heading, by their first cell."""
    section = prose(doc).partition(f"# {heading}\n")[2].partition("\n#")[0]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in section.splitlines() if line.startswith("|")]
    return {first.strip("`"): others for first, *others in rows[2:]}


@cache
def source(*folders):
    return "\n".join(path.read_text() for folder in folders for path in (ROOT / folder).rglob("*.py"))


def imports(name):
    try:
        pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return False
    return True


@each_page
def test_services_import(doc):
    assert {name for name in quoted(doc, rf"({APPS})(\.\w+)+") if not imports(name)} == set()


@each_page
def test_tests_exist(doc):
    assert quoted(doc, r"test_\w+") - set(re.findall(r"def (test_\w+)", source("tests"))) == set()


@each_page
def test_files_exist(doc):
    paths = quoted(doc, rf"({APPS}|tests|docs|scripts|templates|benchmark|\.ci)/[\w./-]*")
    assert {path for path in paths if not (ROOT / path).exists()} == set()


@each_page
def test_addresses_resolve(doc):
    addresses = {path.replace("ID", "1").replace("KIND", "trades") for path in quoted(doc, r"/[\w/-]+")}
    assert {path for path in addresses - {*PROBES, "/api/v1/"} if not is_valid_path(path)} == set()


@each_page
def test_links_lead_somewhere(doc):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(doc)):
        name, _mark, heading = unquote(link).partition("#")
        target = doc.parent / name if name else doc
        assert target.exists(), link
        assert not heading or heading in map(anchor, re.findall("^#+ (.*)", prose(target), re.MULTILINE)), link


def test_the_readme_lists_every_page():
    assert [doc.name for doc in PAGES[1:] if f"(docs/{doc.name})" not in prose(PAGES[0])] == []


@pytest.mark.parametrize("guide", ["member-guide", "staff-guide"])
@pytest.mark.parametrize(("suffix", "keyword"), [(".md", "msgid"), (".es.md", "msgstr")])
def test_a_guides_labels_are_the_screens(guide, suffix, keyword):
    catalogue = (ROOT / "portal/locale/es/LC_MESSAGES/django.po").read_text()
    labels = {text.lower() for text in re.findall(f'^{keyword} "(.*)"$', catalogue, re.MULTILINE)}
    assert {bold for bold in re.findall(r"\*\*(.+?)\*\*", prose(guide + suffix)) if bold.lower() not in labels} == set()


def test_the_wheel_carries_every_guide():
    carried = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    for guide in ROOT.glob("docs/*-guide*.md"):
        assert carried[f"docs/{guide.name}"] == f"portal/docs/{guide.name}"


def test_every_load_is_listed_with_its_columns():
    assert {kind: cells[1] for kind, cells in table("files.md", "Loads").items()} == {
        kind: ", ".join(f"[{column.name}]" if column.optional else column.name for column in load.columns)
        for kind, load in loads().items()
    }


def test_every_export_is_listed_with_its_options_and_columns():
    assert {kind: cells[:2] for kind, cells in table("files.md", "Exports").items()} == {
        kind: [
            " ".join([*(f"`--{name}`" for name in export.required), *(f"[`--{name}`]" for name in export.optional)]),
            ", ".join(column.name for column in export.columns),
        ]
        for kind, export in exports().items()
    }


def test_every_cause_of_rejection_is_listed():
    assert set(table("files.md", "Why a trade is rejected")) == set(dict(Rejection._meta.get_field("cause").choices))


def test_every_parameter_is_listed_with_its_default():
    listed = {key: cells[0] for key, cells in table("rules.md", "Parameters").items()}
    assert listed == {key: str(parameter.default) for key, parameter in parameters().items()}


def test_every_command_job_variable_and_marker_is_listed():
    listed = quoted("operations.md")
    ours = {name.replace("_", "-") for name, app in get_commands().items() if app in settings.DOMAIN_APPS}
    assert ours - {text.split()[1] for text in listed if text.startswith("crcc ")} == set()
    assert {job.name for job in jobs()} - listed == set()
    assert set(re.findall(r'"(CRCC_\w+)"', source(*settings.DOMAIN_APPS))) - listed == set()
    markers = PROJECT["tool"]["pytest"]["ini_options"]["markers"]
    assert {marker.partition(":")[0] for marker in markers} - listed == set()


def test_every_hook_is_listed():
    hooks = set(re.findall(r'collect\("\w+", "(\w+)"\)', source(*settings.DOMAIN_APPS)))
    assert hooks - quoted("architecture.md") == set()
