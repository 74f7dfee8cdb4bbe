from django.utils.translation import gettext as _

from accounts.access import acting_member, find_member, require_role
from accounts.members.roles import Role
from accounts.segments.models import SegmentCode
from core.actors import Actor, ActorKind
from core.duties import Duty, require_duty
from core.errors import Conflict, NotAllowed, RuleError
from core.money import AMOUNT_PLACES, PRICE_PLACES, to_units
from core.records import delete_record, save_record
from core.tables.columns import Record
from core.transactions import writing
from operations.fxlimits.ledger import add_to_balances, centavos
from operations.fxlimits.models import Cutoff, FxLimit, Withdrawal
from operations.journal.models import Entry
from operations.trades.models import Side, Trade

ARTICLE = "6.3.2.1"


def _authorise(actor: Actor, limit: FxLimit) -> None:
    if actor.kind != ActorKind.MEMBER:
        return require_duty(actor, Duty.RISK)
    if limit.member == limit.clearing_member:
        raise NotAllowed("own_limit", _("Only the chamber sets a clearing member's own limit."), article=ARTICLE)
    return require_role(actor, limit.clearing_member, Role.ADMINISTER, SegmentCode.FX)


def save_limit(actor: Actor, record: Record) -> FxLimit:
    with writing(pause_intake=True):
        clearer = acting_member(actor, record.get("clearing_member"))
        member = find_member(record.get("member") or clearer.code)
        key = {"clearing_member": clearer, "member": member, "currency": record["currency"]}
        limit = FxLimit.objects.filter(**key).first() or FxLimit(**key)
        _authorise(actor, limit)
        if clearer not in member.clearers():
            message = _("%(clearer)s does not clear for %(member)s.") % {"clearer": clearer.code, "member": member.code}
            raise RuleError("no_agreement", message, article=ARTICLE, field="member")
        if not 0 <= record["limit"] < 10**16:
            raise RuleError("out_of_range", _("A limit cannot be negative or that large."), field="limit")
        members = [clearer.code, member.code]
        return save_record(actor, limit, {"limit": record["limit"]}, members=members, segment=SegmentCode.FX)


def remove_limit(actor: Actor, limit: FxLimit) -> None:
    with writing(pause_intake=True):
        _authorise(actor, limit)
        delete_record(actor, limit, members=[limit.clearing_member.code, limit.member.code], segment=SegmentCode.FX)


def set_in_netting(trade: Trade, counted: bool) -> None:
    """Withdraws a trade from netting and limits, or puts it back. The caller authorises and audits."""
    with writing(pause_intake=True):
        if counted != Withdrawal.objects.filter(trade=trade).exists():
            return
        if Cutoff.objects.filter(date=str(trade.settlement_date)).exists():
            message = _("The obligations for that settlement date are published, and can no longer change.")
            raise Conflict("obligations_published", message, article="6.3.3.1")
        if counted:
            Withdrawal.objects.filter(trade=trade).delete()
        else:
            Withdrawal.objects.create(trade=trade)
        sign, cents = 1 if counted else -1, to_units(trade.quantity, AMOUNT_PLACES)
        usd, cop = sign * cents, sign * centavos(cents, to_units(trade.price, PRICE_PLACES))
        accounts = dict(trade.entries.filter(kind=Entry.Kind.ACCEPTANCE).values_list("side", "account"))
        day = str(trade.settlement_date)
        add_to_balances([(accounts[Side.BUY], day, usd, 0, cop, 0), (accounts[Side.SELL], day, 0, usd, 0, cop)])
