"""A month's reports, against the time that WeasyPrint itself spends on their PDFs."""

import io
import resource
import time

from django.core.management import call_command
from django.db.models import Count

from benchmark.files import DAY
from core.outbox import pdf
from operations.journal.models import Move


def run() -> dict[str, float]:
    spent, to_pdf = [], pdf.to_pdf

    def timed(html: str) -> bytes:
        started = time.perf_counter()
        content = to_pdf(html)
        spent.append(time.perf_counter() - started)
        return content

    pdf.to_pdf = timed
    started = time.perf_counter()
    call_command("monthly_reports", f"{DAY:%Y-%m}", stdout=io.StringIO())
    seconds = time.perf_counter() - started
    moves = list(Move.objects.values("member").annotate(moves=Count("pk")).values_list("moves", flat=True))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    totals = {"pdfs": len(spent), "moves": sum(moves), "most": max(moves), "mb": megabytes}
    return {"ours": seconds, "weasyprint": sum(spent), **totals}
