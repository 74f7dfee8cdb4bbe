"""What the pages and the API say about an upload."""

from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.errors import NotAllowed, Problem, RowsRefused
from core.loading import OUTCOMES, Load, loads
from core.tables import limits, writer
from core.tables.columns import Kind
from core.web.downloads import table_download
from core.web.shown import Panel, Shown, shown, values
from portal.uploads.access import require_handler
from portal.uploads.models import DecimalMark, Upload
from portal.uploads.progress import progress_of

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _label(upload: Upload) -> Any:
    return upload.load.label if upload.kind in loads() else upload.kind


def _percent(upload: Upload) -> int | None:
    found = progress_of(upload.pk) if upload.is_working and upload.claimed_at else None
    return found.percent if found else None


NUMBER = Shown("number", _("Number"), Kind.CODE)
COLUMNS = [
    Shown("content", _("Content"), source=_label),
    *shown(Upload, "state", "document.filename", "rows", "user", "created_at"),
]
DETAILS = [*shown(Upload, "decimal_mark"), Shown("percent", _("Progress (%)"), Kind.NUMBER, source=_percent)]
_ROW = Shown("row", _("Row"), Kind.NUMBER)
_CODE = Shown("code", _("Code"), Kind.CODE, for_programs=True)


def limits_stated() -> dict[str, int]:
    return {
        "megabytes": limits.FILE_BYTES // limits.MEGABYTE,
        "unpacked_megabytes": limits.UNPACKED_BYTES // limits.MEGABYTE,
        "rows": limits.ROWS,
        "columns": limits.COLUMNS,
        "cell_length": limits.CELL_LENGTH,
    }


def columns_panel(load: Load) -> Panel:
    columns = [
        Shown("label", _("Column")),
        Shown("name", _("Or its name"), Kind.CODE),
        Shown("required", _("Must be filled in"), Kind.FLAG, source=lambda column: not column.optional),
        Shown("values", _("Values"), source=lambda column: ", ".join(map(str, getattr(column.choices, "labels", ())))),
    ]
    return Panel(_("Columns"), columns, load.columns)


def problems_panel(upload: Upload) -> Panel:
    labels = {column.name: column.label for column in upload.load.columns}
    columns = [
        _ROW,
        Shown("column", _("Column"), source=lambda problem: labels.get(problem.column, problem.column)),
        Shown("message", _("What is wrong"), source="cause"),
        _CODE,
    ]
    return Panel(_("Errors"), columns, [Problem(**problem) for problem in upload.problems], name="problems")


def _counts_panel(upload: Upload) -> Panel:
    columns = [
        Shown("outcome", _("Outcome")),
        Shown("rows", _("Rows"), Kind.NUMBER),
        _CODE,
    ]
    counts = (upload.counts or {}).items()
    rows = [{"code": code, "outcome": OUTCOMES.get(code, code), "rows": count} for code, count in counts if count]
    title = _("What was loaded") if upload.state == Upload.State.LOADED else _("What loading it would do")
    return Panel(title, columns, rows, name="counts")


def _first_rows_panel(upload: Upload) -> Panel:
    present = upload.first_rows[0]["cells"] if upload.first_rows else {}
    columns = [
        Shown(column.name, column.label, Kind.CODE, source=f"cells.{column.name}")
        for column in upload.load.columns
        if column.name in present
    ]
    return Panel(_("The first rows, as they were understood"), [_ROW, *columns], upload.first_rows, name="first_rows")


def panels(upload: Upload) -> list[Panel]:
    if upload.kind not in loads():
        return []
    columns = [Shown("fact", _("What")), Shown("value", _("Value"))]
    facts = [{"fact": label, "value": value} for label, value in upload.understood]
    reading = Panel(_("How the file was read"), columns, facts, name="understood")
    return [problems_panel(upload), _counts_panel(upload), _first_rows_panel(upload), reading]


def page_context(actor: Actor, upload: Upload, site: str = "") -> dict[str, Any]:
    """`site` is the prefix of the URL names: "admin:" or nothing."""
    loaded = Upload.objects.filter(kind=upload.kind, member=upload.member, state=Upload.State.LOADED)
    return {
        "urls": {name: site + name for name in ("upload", "upload_step", "upload_file", "upload_errors")},
        "may_handle": upload.kind in loads() and _may_handle(actor, upload),
        "progress": progress_of(upload.pk) if upload.is_working and upload.claimed_at else None,
        "marks": DecimalMark.choices,
        "has_more_problems": len(upload.problems) >= RowsRefused.MOST_PROBLEMS,
        "twin": loaded.filter(document__sha256=upload.file.sha256).exclude(pk=upload.pk).last(),
    }


def _may_handle(actor: Actor, upload: Upload) -> bool:
    try:
        require_handler(actor, upload)
    except NotAllowed:
        return False
    return True


def template_download(load: Load) -> HttpResponse:
    disposition = content_disposition_header(True, f"{load.kind}.xlsx") or ""
    return HttpResponse(writer.xlsx_template(load.columns), XLSX, headers={"Content-Disposition": disposition})


def errors_download(upload: Upload, file_format: str) -> HttpResponseBase:
    panel = problems_panel(upload)
    return table_download(upload.number, file_format, panel.columns, values(panel.columns, panel.rows))
