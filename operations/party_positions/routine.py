from django.db.models import F

from accounts.registry.models import Account
from accounts.segments.models import Session
from accounts.segments.steps import Moment, Step
from core.actors import Actor
from operations.journal.models import Part
from operations.party_positions.models import ClosingPartyPosition
from operations.party_positions.queries import omnibus_among, side_total
from operations.trades.models import Side


def keep_closing_party_positions(_actor: Actor, session: Session) -> None:
    parts = Part.objects.filter(account__in=omnibus_among(Account.objects.filter(segment=session.segment_id)))
    grouped = parts.order_by().values("account_id", "party_id", "instrument_id")
    totals = grouped.annotate(bought=side_total(Side.BUY), sold=side_total(Side.SELL)).exclude(bought=F("sold"))
    rows = (ClosingPartyPosition(business_date=session.business_date, **row) for row in totals)
    ClosingPartyPosition.objects.bulk_create(rows, batch_size=2000)


STEPS = [Step(Moment.CLOSING, keep_closing_party_positions, order=41)]
