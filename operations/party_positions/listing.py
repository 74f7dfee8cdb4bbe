from django.utils.translation import gettext_lazy as _

from core.tables.columns import Kind
from core.web.shown import Shown, shown
from operations.journal.listing import POSITION_FIGURES
from operations.party_positions.models import ClosingPartyPosition

INTRO = _("For information. Risk, guarantees and settlement are figured on the omnibus account as a whole.")

KEY = shown(ClosingPartyPosition, "account.segment", "account.member", "account", "party", "instrument")
FIGURES = [
    *POSITION_FIGURES[:2],
    Shown("bought", _("Bought"), Kind.NUMBER),
    Shown("sold", _("Sold"), Kind.NUMBER),
]
COLUMNS = [*KEY[:4], Shown("holder", _("Third party"), source="party.description"), KEY[4], *FIGURES]
CLOSING_COLUMNS = [*shown(ClosingPartyPosition, "business_date"), *COLUMNS]
JOINS = ["party__client"]
