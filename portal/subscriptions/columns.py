from typing import Any

from django.utils.translation import gettext_lazy as _

from core.tables.columns import Kind
from core.web.shown import Panel, Shown, shown
from portal.subscriptions.models import Mailing, Subscription
from portal.subscriptions.reports import title_of

PERIODS_LISTED = 40
COLUMNS = [
    Shown("title", _("Report"), source=title_of),
    *shown(Subscription, "frequency", "file_format", "language", "state", "created_at"),
]


def _delivery(mailing: Mailing) -> Any:
    deliveries = list(mailing.notice.deliveries.all()) if mailing.notice else []
    if not deliveries:
        return _("Report not sent: no access")
    return max(deliveries, key=lambda delivery: delivery.pk).get_state_display()


def periods_panel(subscription: Subscription) -> Panel:
    columns = [
        *shown(Mailing, "first_day", "last_day", "created_at"),
        Shown("email", _("Email"), Kind.TEXT, source=_delivery),
    ]
    mailings = subscription.mailings.select_related("notice").prefetch_related("notice__deliveries")
    empty = _("The first report goes out when the last session of the period now under way has closed.")
    return Panel(_("Periods"), columns, mailings.order_by("-first_day")[:PERIODS_LISTED], empty, "periods")
