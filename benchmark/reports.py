"""A month's reports, against the time that WeasyPrint itself spends on their PDFs."""

import io
import resource
import time
from types import ModuleType
from typing import Any

from django.core.management import call_command
from django.db.models import Count

from benchmark.files import DAY
from core.outbox import pdf
from core.tables import writer
from operations.journal.models import Move


def _time_calls(module: ModuleType, name: str) -> list[float]:
    """A list that gains the seconds of each call."""
    spent, function = [], getattr(module, name)

    def timed(*arguments: Any) -> Any:
        started = time.perf_counter()
        result = function(*arguments)
        spent.append(time.perf_counter() - started)
        return result

    setattr(module, name, timed)
    return spent


def run() -> dict[str, float]:
    pdfs, workbooks = _time_calls(pdf, "to_pdf"), _time_calls(writer, "write_xlsx")
    started = time.perf_counter()
    call_command("monthly_reports", f"{DAY:%Y-%m}", stdout=io.StringIO())
    seconds = time.perf_counter() - started
    moves = list(Move.objects.values("member").annotate(moves=Count("pk")).values_list("moves", flat=True))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    totals = {"pdfs": len(pdfs), "moves": sum(moves), "most": max(moves), "mb": megabytes}
    return {"ours": seconds, "weasyprint": sum(pdfs), "largest_workbook": max(workbooks), **totals}
