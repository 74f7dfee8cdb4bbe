from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.members.addressees import to_member
from core import formatting
from core.outbox.letters import Annex, AnnexSource, Letter, LetterTable
from core.outbox.queue import queue_notice
from core.web.shown import values
from settlement.fees.columns import FILENAME, LINE_COLUMNS, SUMMARY_COLUMNS, lines_of, summary_of
from settlement.fees.models import FeeStatement


def send_statement(statement: FeeStatement) -> None:
    def write() -> Letter:
        details = {"month": formatting.month(statement.month), "total": formatting.amount(statement.total)}
        return Letter(
            _("Fee statement for %(month)s") % details,
            [_("Your fees for %(month)s come to COP %(total)s, at the tariff in force on each date.") % details],
            tables=[LetterTable.of(_("By concept"), SUMMARY_COLUMNS, values(SUMMARY_COLUMNS, summary_of(statement)))],
            closing=[_("The annex has every line. Annulled trades are not counted. This is not a tax invoice.")],
            annexes=[Annex(f"{FILENAME}-{statement.month:%Y-%m}.xlsx", "fee_lines", {"statement": statement.pk})],
            link=reverse("fee-statements-detail", args=[statement.pk]),
        )

    queue_notice(f"fee_statement:{statement.pk}", to_member(statement.member), write, about=statement)


def _lines(statement: int) -> Any:
    return LINE_COLUMNS, values(LINE_COLUMNS, lines_of(statement))


ANNEXES = [AnnexSource("fee_lines", _lines)]
