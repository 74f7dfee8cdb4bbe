from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from accounts.members.addressees import to_member
from accounts.members.roles import Role
from accounts.segments.models import SegmentCode, Window, WindowName
from core import formatting
from core.calendar.days import DAY
from core.money import AMOUNT_PLACES, PRICE_PLACES, Currency, from_units, to_units
from core.outbox.letters import Annex, AnnexSource, Letter, LetterTable
from core.outbox.queue import queue_notice
from core.web.shown import Panel, Shown, joins_for, shown, values
from operations.fxlimits.ledger import centavos
from operations.journal.models import Entry
from settlement.fx.columns import LEG_COLUMNS, accounts_panel, amount_column, legs_of
from settlement.fx.details import details_of
from settlement.fx.models import CashMovement, FxObligation, PayIn
from settlement.fx.words import in_words, listed, money

Facts = list[tuple[StrOrPromise, StrOrPromise]]
# More calendar days than the longest term that staff can allow.
_LONGEST_TERM = 30


def where_to_pay(obligation: FxObligation) -> Facts:
    chamber, facts = details_of(None), Facts()
    if obligation.owes(Currency.COP) and chamber.cud_account:
        facts.append((_("The chamber's CUD account"), chamber.cud_account))
    if obligation.owes(Currency.USD) and not chamber.lacking(Currency.USD):
        facts.append((_("The chamber's dollar account"), f"{chamber.usd_account} · {chamber.bic}"))
        facts.append((_("Its bank (Fedwire or CHIPS)"), chamber.bank_bic))
    return facts


def _pay_by(obligation: FxObligation) -> Facts:
    """The end of stage 2, if the timetable has set one."""
    if obligation.state != FxObligation.State.DUE or obligation.deadline is None:
        return []
    stage = Window.objects.filter(name=WindowName.FX_PAY_IN, session__business_date=obligation.deadline).first()
    ends = stage.closes_at if stage else None
    return [(_("Deadline"), formatting.moment(ends) if ends else formatting.day(obligation.deadline))]


def obligation_published(obligation: FxObligation) -> None:
    def write() -> Letter:
        day = formatting.long_day(obligation.settlement_date)
        paragraphs = [_("These are your net FX obligations for %(date)s, including those of any members you clear.")]
        if obligation.debts:
            paragraphs.append(
                _(
                    "Pay each currency in one payment, quoting the reference: pesos through CUD, and dollars through "
                    "Fedwire or CHIPS. The chamber pays you only once you have paid."
                )
            )
        return Letter(
            _("FX obligations for %(date)s") % {"date": day},
            [paragraph % {"date": day} for paragraph in paragraphs],
            article="6.5.3.4",
            facts=[
                *((currency.label, in_words(currency.value, obligation.net(currency))) for currency in Currency),
                (_("Payment reference"), obligation.reference),
                *_pay_by(obligation),
                *where_to_pay(obligation),
            ],
            tables=[
                _table(Panel(_("By currency"), LEG_COLUMNS, legs_of(obligation))),
                _table(_by_member(obligation)),
            ],
            annexes=[Annex(f"{obligation.reference}.xlsx", "fx_trades", {"obligation": obligation.pk})],
            link=_link(obligation),
        )

    _queue(f"fx_obligation:{obligation.pk}", obligation, write)


def delay(obligation: FxObligation) -> None:
    def write() -> Letter:
        text = _("We have not received %(debts)s. Your pay-out is held until you pay in full.")
        return Letter(
            _("Delay in FX obligation %(reference)s") % {"reference": obligation.reference},
            [text % {"debts": listed(obligation.debts)}],
            article="6.5.3.4",
            facts=[(_("Payment reference"), obligation.reference), *where_to_pay(obligation)],
            link=_link(obligation),
        )

    _queue(f"fx_delay:{obligation.pk}", obligation, write)


def guarantees_applied(obligation: FxObligation, currency: str, amount: Decimal) -> None:
    def write() -> Letter:
        return Letter(
            _("Guarantees applied to FX obligation %(reference)s") % {"reference": obligation.reference},
            [_("We have applied %(amount)s of your guarantees to your debt.") % {"amount": money(currency, amount)}],
            article="6.5.3.4",
            facts=[(_("Yet to be paid"), listed(obligation.debts) or money(currency, Decimal(0)))],
            link=_link(obligation),
        )

    _queue(f"fx_guarantees:{obligation.pk}:{obligation.movements.count()}", obligation, write)


def payment_not_counted(pay_in: PayIn, obligation: FxObligation) -> None:
    def write() -> Letter:
        text = _("A payment that quotes your reference was set apart and does not count. Contact the chamber.")
        whole = _("Each payment must be for the full amount, so sending only the remainder would not count either.")
        facts: Facts = [(_("Amount"), money(pay_in.currency, pay_in.amount)), (_("Reason"), pay_in.get_cause_display())]
        return Letter(
            _("A payment for %(reference)s was not counted") % {"reference": obligation.reference},
            [text, whole] if pay_in.cause == PayIn.Cause.SHORT else [text],
            article="6.5.3.4",
            facts=facts + ([(_("Yet to be paid"), listed(obligation.debts))] if obligation.debts else []),
            link=_link(obligation),
        )

    _queue(f"fx_exception:{pay_in.pk}", obligation, write, formal=False)


def paid_out(obligation: FxObligation, currency: str, account: str) -> None:
    def write() -> Letter:
        terms = {"amount": money(currency, obligation.net(currency)), "account": account}
        return Letter(
            _("The chamber is paying you %(amount)s") % terms,
            [_("We have ordered the payment of %(amount)s to your account %(account)s.") % terms],
            article="6.5.3.4",
            facts=[(_("Payment reference"), obligation.reference)],
            link=_link(obligation),
        )

    _queue(f"fx_pay_out:{obligation.pk}:{currency}:{obligation.attempt(currency)}", obligation, write, formal=False)


def payment_reversed(obligation: FxObligation, payment: CashMovement) -> None:
    def write() -> Letter:
        if payment.kind == CashMovement.Kind.PAY_IN:
            text = _(
                "We counted a payment of %(amount)s from you by mistake, and have reversed that entry. "
                "If you did make that payment, contact the chamber before paying again."
            )
        else:
            text = _("We have reversed our payment of %(amount)s to you. We will tell you when it is ordered again.")
        owed: Facts = [(_("Yet to be paid"), listed(obligation.debts))] if obligation.debts else []
        return Letter(
            _("Payment reversed in FX obligation %(reference)s") % {"reference": obligation.reference},
            [text % {"amount": money(payment.currency, abs(payment.amount))}],
            article="6.5.3.4",
            facts=[(_("Payment reference"), obligation.reference), *owed, *where_to_pay(obligation)],
            link=_link(obligation),
        )

    _queue(f"fx_reversal:{payment.pk}", obligation, write)


def _queue(key: str, obligation: FxObligation, write: Callable[[], Letter], *, formal: bool = True) -> None:
    to = to_member(obligation.clearing_member, [Role.ADMINISTER], SegmentCode.FX)
    queue_notice(key, to, write, about=obligation, segment=SegmentCode.FX, formal=formal)


def _link(obligation: FxObligation) -> str:
    return reverse("fx-obligations-detail", args=[obligation.pk])


def _by_member(obligation: FxObligation) -> Panel:
    """Each word in one cell with its figure, as a letter's columns stand too close to tell which goes with which."""
    columns = [
        Shown("member", _("Member"), source="account.member.code"),
        Shown("cop", _("In pesos"), source=lambda balance: in_words("COP", balance.cop)),
        Shown("usd", _("In dollars"), source=lambda balance: in_words("USD", balance.usd)),
    ]
    return replace(accounts_panel(obligation), columns=columns)


def _table(panel: Panel) -> LetterTable:
    return LetterTable.of(panel.title, panel.columns, values(panel.columns, panel.rows))


def _pesos(entry: Entry) -> Decimal:
    units = centavos(to_units(entry.quantity, AMOUNT_PLACES), to_units(entry.price, PRICE_PLACES))
    return from_units(units, AMOUNT_PLACES)


def _trades(obligation: int) -> tuple[list[Shown], Iterator[list[Any]]]:
    """The trades that were netted. Their date is frozen, so none can be added or withdrawn."""
    netted = FxObligation.objects.get(pk=obligation)
    sides = Entry.objects.filter(
        business_date__in=[netted.settlement_date - back * DAY for back in range(_LONGEST_TERM)],
        segment=SegmentCode.FX,
        kind=Entry.Kind.ACCEPTANCE,
        account__clearing_member=netted.clearing_member_id,
        trade__settlement_date=netted.settlement_date,
        trade__withdrawal=None,
    )
    columns = shown(Entry, "member", "trade.venue", "trade.trade_date", "trade.reference", "side", "quantity", "price")
    rows = sides.select_related(*joins_for(Entry, columns)).order_by("pk")
    columns.append(amount_column("cop", Currency.COP.label, _pesos))
    return columns, values(columns, rows)


ANNEXES = [AnnexSource("fx_trades", _trades)]
