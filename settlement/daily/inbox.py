from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.web.lists import linked_columns
from core.web.shown import Panel
from settlement.daily.resources import DailyStatements


def latest_statements(seat: Seat) -> Panel:
    statements = DailyStatements()
    columns = [column for column in linked_columns(statements) if column.name not in ("member", "for_others")]
    return Panel(_("Latest daily settlements"), columns, statements.rows(seat)[:4], more=statements.list_url)


MEMBER_PANELS = [latest_statements]
