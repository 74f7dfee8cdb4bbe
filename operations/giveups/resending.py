"""After a refusal, the origin may send the position to another member on the third party's instruction. [1.4.2.9]"""

from django.utils.translation import gettext as _

from accounts.approvals.models import Approval
from core.actors import Actor
from core.errors import RowsRefused, RuleError
from core.transactions import writing
from operations.giveups.decisions import ARTICLE, require_open
from operations.giveups.models import GiveUp, GiveUpLink
from operations.giveups.sending import submit
from operations.moves.orders import key_of, places_of


def send_on(actor: Actor, give_up: GiveUp, link: GiveUpLink, reason: str, to_account: str = "") -> GiveUp | Approval:
    """`reason` records the instruction. A request that merely ran out of time may go to the same member again."""
    with writing():
        require_open(actor, give_up, GiveUp.Decision.SENT_ON)
        if not reason.strip():
            message = _("Record the third party's instruction.")
            raise RuleError("instruction_required", message, article=ARTICLE, field="reason")
        if give_up.state == GiveUp.State.REFUSED and link.destination_id == give_up.destination_id:
            message = _("That member refused it. Choose another.")
            raise RuleError("same_destination", message, article=ARTICLE, field="link")
        order = {
            "member": give_up.origin.code,
            # In lower case, which no reference of a member's own can be.
            "reference": f"after:{give_up.number}",
            "side": give_up.side,
            "to_member": link.destination.code,
            "link_reference": link.reference,
            "quantity": give_up.quantity,
            "reason": reason,
            "replaces": str(give_up.pk),
        }
        order |= key_of(give_up.trade) | places_of(str(give_up.source), to_account)
        try:
            done = submit(actor, [(1, order)])
        except RowsRefused as refused:
            raise RuleError(refused.code, refused.message, article=refused.article, field=refused.field) from None
        return done.approvals[0] if done.approvals else done.sent[0]
