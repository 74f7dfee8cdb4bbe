from django.utils.translation import gettext_lazy as _

from core.loading import Load
from operations.trades.columns import TRADE_COLUMNS
from operations.trades.intake import take_trades

LOADS = [Load("trades", _("Trades"), TRADE_COLUMNS, take_trades)]
