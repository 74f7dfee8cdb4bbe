"""A table as a download."""

import tempfile
from collections.abc import Iterable, Sequence
from typing import Any

from django.http import FileResponse, Http404, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from core.tables import writer
from core.tables.columns import Column


def table_download(
    name: str, file_format: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]]
) -> HttpResponseBase:
    if file_format == "csv":
        disposition = content_disposition_header(True, f"{name}.csv") or ""
        headers = {"Content-Disposition": disposition, "Content-Type": "text/csv; charset=utf-8"}
        return StreamingHttpResponse(writer.excel_csv(columns, rows), headers=headers)
    if file_format != "xlsx":
        raise Http404
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    writer.write_xlsx(file, columns, rows)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{name}.xlsx")
