"""A member's statement of one session: on screen, and as PDF or XLSX when somebody asks for it."""

import io
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from django.db.models import Count, QuerySet, Sum
from django.db.models.functions import Abs
from django.http import FileResponse, HttpResponseBase
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from core import formatting
from core.actors import Actor
from core.money import raw
from core.outbox.letters import MOST_ROWS, Addressee, Letter, LetterTable
from core.outbox.pdf import copy_pdf
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.downloads import table_download
from core.web.shown import Panel, Shown, values
from settlement.daily.columns import ACCOUNT_COLUMNS, AMOUNT, FILENAME, FLOW, SEAL
from settlement.daily.models import AccountSettlement, DailyStatement
from settlement.daily.services import ARTICLE

_ROLL_UP_COLUMNS = [
    Shown("member", _("Member"), Kind.CODE),
    Shown("clearing_member", _("Clearing member"), Kind.CODE),
    Shown("accounts", _("Accounts"), Kind.NUMBER),
    FLOW,
    AMOUNT,
]
_ACCOUNT_COLUMNS = [*ACCOUNT_COLUMNS[2:5], FLOW, AMOUNT]


def _roll_up(statement: DailyStatement) -> list[SimpleNamespace]:
    keys = ("member__code", "clearing_member__code")
    totals = statement.accounts().values_list(*keys).annotate(count=Count("pk"), total=Sum("amount")).order_by(*keys)
    return [
        SimpleNamespace(member=member, clearing_member=clearer, accounts=count, amount=total)
        for member, clearer, count, total in totals
    ]


def _accounts(statement: DailyStatement) -> QuerySet[AccountSettlement]:
    return statement.accounts().select_related("member", "clearing_member", "account__holder")


def _largest(statement: DailyStatement) -> list[AccountSettlement]:
    return list(_accounts(statement).order_by(Abs(raw("amount")).desc(), "pk")[:MOST_ROWS])


def statement_panels(statement: DailyStatement, account_url: Callable[[Any], str]) -> list[Panel]:
    totals = _roll_up(statement)
    title = _("By account")
    if sum(total.accounts for total in totals) > MOST_ROWS:
        title = _("The %(count)s largest amounts. The XLSX has every account.") % {"count": MOST_ROWS}
    columns = [*_ACCOUNT_COLUMNS[:-1], AMOUNT.but(link=account_url)]
    return [
        Panel(_("By member"), _ROLL_UP_COLUMNS, totals, name="members"),
        Panel(title, columns, _largest(statement), name="accounts"),
    ]


def in_words(statement: DailyStatement) -> str:
    if not statement.amount:
        text = _("%(member)s has nothing to pay or receive for this session.")
    elif not statement.member.is_clearing:
        text = (
            _("%(member)s receives COP %(amount)s through its clearing members.")
            if statement.amount > 0
            else _("%(member)s pays COP %(amount)s through its clearing members.")
        )
    elif statement.amount > 0:
        text = _("%(member)s receives COP %(amount)s from the chamber.")
    else:
        text = _("%(member)s pays COP %(amount)s to the chamber.")
    return text % {"member": statement.member.name, "amount": formatting.amount(abs(statement.amount))}


def statement_letter(statement: DailyStatement) -> Letter:
    totals, seal = _roll_up(statement), statement.session.seal.digest
    count = sum(total.accounts for total in totals)
    return Letter(
        _("Daily settlement of %(date)s") % {"date": formatting.day(statement.business_date)},
        [in_words(statement)],
        article=ARTICLE,
        facts=[
            (_("Segment"), str(statement.segment)),
            (_("Business date"), formatting.day(statement.business_date)),
            (SEAL.label, f"{seal[:32]} {seal[32:]}"),
        ],
        tables=[
            LetterTable.of(_("By member"), _ROLL_UP_COLUMNS, values(_ROLL_UP_COLUMNS, totals)),
            LetterTable.of(_("By account"), _ACCOUNT_COLUMNS, values(_ACCOUNT_COLUMNS, _largest(statement)), count),
        ],
        closing=[_("In the portal, the statement downloads as XLSX and each amount opens to its entries and prices.")],
    )


def _filename(statement: DailyStatement) -> str:
    return f"{FILENAME}-{statement.business_date}-{statement.segment_id}-{statement.member.code}"


def _pdf(_actor: Actor, statement: DailyStatement) -> HttpResponseBase:
    to = Addressee(statement.member.name, [], language=get_language() or statement.member.language)
    content = copy_pdf(statement_letter(statement), to)
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=f"{_filename(statement)}.pdf")


def _xlsx(_actor: Actor, statement: DailyStatement) -> HttpResponseBase:
    seal = statement.session.seal.digest
    columns = [*ACCOUNT_COLUMNS, SEAL.but(source=lambda _row: seal)]
    rows = _accounts(statement).order_by("member__code", "account__code")
    return table_download(_filename(statement), "xlsx", columns, values(columns, rows))


DOWNLOADS = [
    Action("pdf", _("Download as PDF"), _pdf, downloads=True),
    Action("xlsx", _("Download as XLSX"), _xlsx, downloads=True),
]
