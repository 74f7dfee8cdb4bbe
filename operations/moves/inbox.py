from collections.abc import Iterator

from django.db.models import Sum
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.registry.models import AccountType
from accounts.segments.models import SegmentCode, WindowName
from accounts.segments.sessions import open_window
from core import formatting
from core.waiting import Waiting
from core.web.shown import Panel
from operations.journal.listing import POSITION_COLUMNS
from operations.journal.models import Position
from operations.journal.resources import Positions


def to_allocate(seat: Seat) -> Iterator[Waiting]:
    daily = seat.own(Position.objects.filter(account__type=AccountType.DAILY), "account__member", "account__segment")
    totals = daily.values_list("account__segment").annotate(Sum("bought"), Sum("sold")).order_by("account__segment")
    for segment, bought, sold in totals:
        if not (bought or sold) or not seat.can(Role.ALLOCATE, segment):
            continue
        window = open_window(segment, WindowName.MANAGEMENT)
        figures = {"bought": formatting.number(bought), "sold": formatting.number(sold)}
        yield Waiting(
            _("Allocate trades in %(segment)s") % {"segment": SegmentCode(segment).label},
            f"{reverse('allocate' if window else 'unallocated-list')}?segment={segment}",
            _("The daily account holds %(bought)s bought and %(sold)s sold.") % figures,
            (window.closes_at or window.session.business_date) if window else None,
        )


def own_positions(seat: Seat) -> Panel:
    own = Positions().rows(seat).filter(account__member=seat.member, account__type=AccountType.OWN)
    columns = [column for column in POSITION_COLUMNS if column.name not in ("member", "holder", "bought", "sold")]
    return Panel(_("Own positions"), columns, own[:10])


MEMBER_INBOX = [to_allocate]
MEMBER_PANELS = [own_positions]
