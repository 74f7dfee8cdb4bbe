from core.web.shown import shown
from settlement.default.models import CloseOutShare

TAKEN = shown(CloseOutShare, "account", "instrument", "quantity", "price")
SHARE_COLUMNS = [
    *shown(CloseOutShare, "close_out", "close_out.business_date", "close_out.segment", "close_out.method"),
    *TAKEN,
]
