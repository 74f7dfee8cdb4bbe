from collections.abc import Iterator

from django.utils.translation import gettext as _

from accounts.segments.models import Session
from core.money import raw
from settlement.daily.models import AccountSettlement, DailyStatement
from settlement.daily.services import account_amounts, roll_up


def settlement_equals_the_journal() -> Iterator[str]:
    for session in Session.objects.exclude(closed_at=None).order_by("pk"):
        if not _is_as_recomputed(session):
            message = _("The daily settlement of %(session)s differs from its entries and prices.")
            yield message % {"session": session}


def _is_as_recomputed(session: Session) -> bool:
    try:
        amounts = account_amounts(session)
    except KeyError:
        # A price that the close used is gone.
        return False
    accounts = AccountSettlement.objects.filter(business_date=session.business_date, segment=session.segment_id)
    kept = accounts.order_by("account_id").values_list("account", "member", "clearing_member", raw("amount"))
    statements = DailyStatement.objects.filter(session=session).order_by("member_id")
    totals = statements.values_list("member", raw("amount"), raw("for_others"))
    return list(kept) == amounts and list(totals) == roll_up(amounts)


CHECKS = [settlement_equals_the_journal]
