from decimal import Decimal

from core.actors import OPERATOR
from operations.giveups.loads import save_link
from operations.giveups.models import GiveUpLink
from operations.giveups.sending import submit
from operations.journal.models import Part

TEN = (10, 0, 10)


def secret(origin, destination):
    return f"CLAVE-{origin[-1]}{destination[-1]}"


def link(origin="M001", destination="M002", auto_accept=False, **columns):
    reference = secret(origin, destination)
    row = {"origin": origin, "destination": destination, "link_reference": reference, "auto_accept": auto_accept}
    save_link(OPERATOR, row | columns)
    return GiveUpLink.objects.get(reference=reference, state="active")


def bought(chamber, quantity=10, account="T0101", **columns):
    """M001 buys from M005, which no give-up here involves."""
    return chamber.trade(quantity, **{"seller": "M005", "buyer_account": account} | columns)


def order(chamber, trade, to_member="M002", quantity=None, to_account="T0101", member="M001", **columns):
    row = {"member": member, "from_account": "T0101", "to_member": to_member}
    return chamber.order(trade, to_account, quantity) | row | {"link_reference": secret(member, to_member)} | columns


def give(chamber, trade, *arguments, actor=OPERATOR, **columns):
    (give_up,) = submit(actor, [(1, order(chamber, trade, *arguments, **columns))]).sent
    return give_up


def reserved(trade):
    return sum((part.reserved for part in Part.objects.filter(trade=trade)), Decimal(0))


def state(give_up):
    give_up.refresh_from_db()
    return give_up.state


def give_email(chamber, member, address):
    """Ana's address at that member."""
    chamber.member(member).clients.filter(third_party__id_number="9990001").update(email=address)
