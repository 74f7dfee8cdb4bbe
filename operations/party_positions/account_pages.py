from django.utils.translation import gettext_lazy as _

from accounts.registry.models import Account
from accounts.registry.places import Place
from core.web.shown import Panel
from operations.journal.listing import POSITION_FIGURES
from operations.journal.positions import positions
from operations.party_positions import listing, queries

_INSTRUMENT = listing.KEY[4]


def open_positions(place: Place) -> Panel:
    title, empty = _("Open positions"), _("It has no open position.")
    if place.party:
        of_party = queries.current(Account.objects.filter(pk=place.account.pk)).filter(party=place.party)
        rows = of_party.select_related("instrument").order_by("instrument__code")
        return Panel(title, [_INSTRUMENT, *listing.FIGURES], rows, empty, "positions")
    rows = positions().filter(account=place.account).select_related("account", "instrument")
    columns = [_INSTRUMENT, *POSITION_FIGURES, *listing.FIGURES[2:]]
    return Panel(title, columns, rows.order_by("instrument__code"), empty, "positions")


HOLDING_PANELS = [open_positions]
