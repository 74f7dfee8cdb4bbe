from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from core.money import Currency
from operations.fxlimits.models import Cutoff, FxBalance
from settlement.fx.models import CashMovement, FxObligation, PayIn
from settlement.fx.netting import net_by_clearing_member
from settlement.fx.reversals import standing_payments


def obligations_equal_the_nets() -> Iterator[str]:
    nets = net_by_clearing_member(FxBalance.objects.select_related("account__clearing_member").iterator())
    totals: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
    for net in nets:
        totals[net.date, "COP"] += net.cop
        totals[net.date, "USD"] += net.usd
    for day, currency in sorted(key for key, total in totals.items() if total):
        yield _("The %(currency)s nets of %(date)s do not add up to zero.") % {"currency": currency, "date": day}
    frozen = set(Cutoff.objects.values_list("date", flat=True))
    expected = {(net.date, net.member.code, net.cop, net.usd) for net in nets if net.date in frozen}
    kept = set(FxObligation.objects.values_list("settlement_date", "clearing_member__code", "cop", "usd"))
    for day, code in sorted({row[:2] for row in expected ^ kept}):
        yield _("The FX obligation of %(member)s for %(date)s differs from its net.") % {"member": code, "date": day}


def cash_book_follows_the_rules() -> Iterator[str]:
    """Replays the cash book in order, as the obligations should have lived it."""
    obligations = FxObligation.objects.in_bulk()
    pending = {(pk, currency): each.net(currency) for pk, each in obligations.items() for currency in Currency.values}
    held: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
    for movement in CashMovement.objects.order_by("pk").iterator():
        obligation = obligations[movement.obligation_id]
        terms = {"reference": obligation.reference}
        held[obligation.settlement_date, movement.currency] += movement.amount
        if movement.amount < 0 and held[obligation.settlement_date, movement.currency] < 0:
            yield _("For %(reference)s the chamber paid more than it held.") % terms
        is_in_debt = any(pending[obligation.pk, currency] < 0 for currency in Currency.values)
        if movement.kind == CashMovement.Kind.PAY_OUT and is_in_debt:
            yield _("%(reference)s was paid out before it was paid in.") % terms
        if movement.kind in CashMovement.WITH_THE_MEMBER:
            pending[obligation.pk, movement.currency] += movement.amount
    for pk, obligation in obligations.items():
        left = [pending[pk, currency] for currency in Currency.values]
        states = FxObligation.UNMET if min(left) < 0 else ["met"] if any(left) else ["settled"]
        if left != [obligation.pending(currency) for currency in Currency.values] or obligation.state not in states:
            yield _("%(reference)s differs from the cash book.") % {"reference": obligation.reference}


def only_matched_payments_count() -> Iterator[str]:
    standing = standing_payments().filter(pay_in=OuterRef("pk"))
    counted = standing.filter(amount=OuterRef("amount"), obligation=OuterRef("obligation"))
    matched = PayIn.objects.filter(state=PayIn.State.MATCHED)
    unmatched = PayIn.objects.exclude(state=PayIn.State.MATCHED)
    for pay_in in [*matched.exclude(Exists(counted)), *unmatched.filter(Exists(standing))]:
        yield _("%(reference)s differs from the cash book.") % {"reference": pay_in.number}


CHECKS = [obligations_equal_the_nets, cash_book_follows_the_rules, only_matched_payments_count]
