"""Prometheus metrics. They are read from shared state, so any one instance speaks for the whole chamber."""

from django.db.models import Count, Min
from prometheus_client import CollectorRegistry, Gauge, generate_latest

from accounts.segments.models import Window
from core import bulk, clock
from core.outbox.models import Delivery, Notice
from core.work import jobs
from operations.journal.models import Seal
from operations.trades.models import Trade


def oldest_unsent_seconds() -> float:
    unissued = Notice.objects.exclude(next_attempt_at=None).aggregate(at=Min("created_at"))["at"]
    unsent = Delivery.objects.exclude(next_attempt_at=None).aggregate(at=Min("notice__created_at"))["at"]
    return max(((clock.now() - at).total_seconds() for at in (unissued, unsent) if at), default=0)


def exposition() -> bytes:
    registry = CollectorRegistry()

    def gauge(name: str, description: str, *labels: str) -> Gauge:
        return Gauge(f"crcc_{name}", description, labels, registry=registry)

    gauge("oldest_unsent_notice_seconds", "Age of the oldest notice not yet sent.").set(oldest_unsent_seconds())
    gauge("last_trade_number", "The chamber's number of the latest trade.").set(bulk.last_id(Trade))
    counts = dict(Delivery.objects.values_list("state").annotate(Count("pk")))
    deliveries = gauge("deliveries", "Email deliveries.", "state")
    for state in Delivery.State.values:
        deliveries.labels(state).set(counts.get(state, 0))
    windows = gauge("window_open", "1 while a window of today's session is open.", "segment", "window")
    for window in Window.objects.filter(session__closed_at=None).select_related("session"):
        windows.labels(window.session.segment_id, window.name).set(window.state == Window.State.OPEN)
    sealed_at = Seal.objects.order_by("-pk").values_list("session__closed_at", flat=True).first()
    gauge("last_seal_timestamp_seconds", "When a day was last sealed.").set(sealed_at.timestamp() if sealed_at else 0)
    finished = gauge("job_finished_timestamp_seconds", "When a background job last ran to its end.", "name")
    for job in jobs():
        finished.labels(job.name).set(job.last_finished())
    return generate_latest(registry)
