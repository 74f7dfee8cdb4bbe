"""How a batch of allocations, transfers or give-ups is carried out: in order, all or none, under four eyes."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from django.db import transaction

from accounts.access import acting_member
from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.members.models import Member
from core.actors import Actor
from core.loading import apply_rows
from core.tables.columns import Record, Row
from core.transactions import writing
from operations.moves.orders import Order

OrderT = TypeVar("OrderT", bound=Order)
Made = TypeVar("Made")


@dataclass
class Outcome(Generic[Made]):
    made: list[Made] = field(default_factory=list)
    repeated: list[Made] = field(default_factory=list)
    approvals: list[Approval] = field(default_factory=list)
    # How many orders those approvals hold.
    held: int = 0


class Hold(NamedTuple):
    """How an order would wait for a second person."""

    segment: str
    # Its name under four eyes.
    action: str
    order: Record


class _Tried(NamedTuple):
    row: Row
    member: Member
    hold: Hold


@dataclass(frozen=True)
class Procedure(Generic[OrderT, Made]):
    """What differs between the kinds of order."""

    read: Callable[[Record], OrderT]
    # What the same order made before, if anything.
    earlier: Callable[[Actor, Member, OrderT], Made | None]
    carry_out: Callable[[Actor, Member, OrderT], Made]
    hold: Callable[[OrderT, Made], Hold]

    def submit(self, actor: Actor, rows: Iterable[Row], outcome: Outcome[Made]) -> None:
        """Where a member wants four eyes, its orders in that segment are checked, undone and held together,
        since each may depend on the one before."""
        with writing():
            with transaction.atomic():
                tried = self._carry_out_all(actor, rows, outcome)
                groups = defaultdict(list)
                for each in tried:
                    groups[each.member, each.hold.segment].append(each.hold)
                guarded = {key: action for key, group in groups.items() if (action := _guard(actor, key[0], group))}
                if not guarded:
                    return
                transaction.set_rollback(True)
            for (member, segment), action in guarded.items():
                orders = [hold.order for hold in groups[member, segment]]
                if approval := four_eyes.hold(actor, action, {"orders": orders}, member, segment):
                    outcome.approvals.append(approval)
                    outcome.held += len(orders)
            outcome.made.clear()
            free = [each.row for each in tried if (each.member, each.hold.segment) not in guarded]
            self._carry_out_all(actor, free, outcome)

    def _carry_out_all(self, actor: Actor, rows: Iterable[Row], outcome: Outcome[Made]) -> list[_Tried]:
        tried = []

        def apply(record: Record) -> None:
            member = acting_member(actor, record.get("member"))
            order = self.read(record | {"member": member.code})
            if earlier := self.earlier(actor, member, order):
                outcome.repeated.append(earlier)
                return
            made = self.carry_out(actor, member, order)
            outcome.made.append(made)
            tried.append(_Tried((record["row"], record), member, self.hold(order, made)))

        apply_rows(((number, record | {"row": number}) for number, record in rows), apply)
        return tried


def _guard(actor: Actor, member: Member, group: list[Hold]) -> str | None:
    """With allocations and transfers in one group, the transfer's rule comes first."""
    actions = sorted({hold.action for hold in group}, reverse=True)
    return next((action for action in actions if four_eyes.needs_second_person(actor, action, member)), None)
