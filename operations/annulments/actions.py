"""The steps that a venue takes by API, and that staff record on its word."""

from django.utils.translation import gettext_lazy as _

from core.duties import Duty
from core.web.actions import Action
from core.web.forms import ActionForm, DocumentField
from operations.annulments import fx, services


class DocumentForm(ActionForm):
    document = DocumentField(label=_("Document"))


ANNUL = Action(
    "annul",
    _("Record the venue's annulment"),
    services.annul,
    needs=Duty.OPERATIONS,
    help=_("The opposite entry (X) is written now, with the new trade if this is a correction. It cannot be undone."),
    pauses_intake=True,
)
ADD_DOCUMENT = Action("add_document", _("Attach the venue's document"), fx.add_document, DocumentForm, Duty.OPERATIONS)
WITHDRAW = Action(
    "withdraw",
    _("Record that the venue withdrew it"),
    services.withdraw,
    needs=Duty.OPERATIONS,
    help=_("The request ends, and the trade stands."),
    danger=True,
    pauses_intake=True,
)
