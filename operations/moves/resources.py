from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.roles import Role
from core.features import collect
from core.web.menus import Section
from core.web.shown import Shown, shown
from operations.journal.models import Part
from operations.moves import holdings
from operations.trades.listing import trade_key
from operations.trades.resources import AboutTrades

_TERMS = shown(Part, "segment", "instrument", "side", "quantity", "price")


class Unallocated(AboutTrades):
    name = "unallocated"
    model = Part
    title = _("To allocate")
    intro = _(
        "What is still here when trade management closes goes to the residual account. A cash equity trade waits "
        "until complementation closes on its settlement date."
    )
    empty = _("Nothing is waiting in your daily accounts. Trades that name no account will appear here.")
    menu = (Section.TRADES, 10)
    ordering = ["account_id", "pk"]
    columns = [*trade_key(Part), *_TERMS, *shown(Part, "trade.settlement_date")]
    filter_by = ["segment", "instrument", "side"]
    uploads = ["allocations"]
    send_ticked_to = [(_("Allocate"), "allocate", Role.ALLOCATE)]

    def queryset(self, seat: Seat) -> QuerySet[Part]:
        return holdings.unallocated(seat)


class Holdings(AboutTrades):
    name = "holdings"
    model = Part
    title = _("Trades by account")
    intro = _("Each open part of a trade, in the account that holds it now.")
    empty = _("Your definitive and residual accounts hold no open trades.")
    menu = (Section.TRADES, 30)
    ordering = ["-account_id", "-pk"]
    columns = [
        *trade_key(Part),
        *shown(Part, "account", "party"),
        Shown("holder", _("Holder"), source=lambda part: part.place.description),
        *_TERMS,
        *shown(Part, "reserved"),
    ]
    uploads = ["transfers"]
    joins = ["account__holder", "party__client"]
    filter_by = ["segment", "account", "instrument", "side", "trade_date"]

    @property
    def send_ticked_to(self) -> list[tuple[object, str, str]]:  # type: ignore[override]
        return [(_("Transfer"), "transfer", Role.TRANSFER), *collect("urls", "TAKE_HOLDINGS")]

    def queryset(self, seat: Seat) -> QuerySet[Part]:
        return holdings.allocated(seat)


RESOURCES = [Unallocated(), Holdings()]
