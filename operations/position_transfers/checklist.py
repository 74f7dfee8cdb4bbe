"""The documents and consents that each cause takes. [1.4.2.4]

Assumed: which document justifies each cause. The article asks only for supporting documents.
"""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.documents.models import Document
from core.documents.store import documents_of
from operations.position_transfers.models import OTHER_HOLDER, Cause, Named, PositionTransfer

FURTHER = "further"
SIGNATURE = _("The legal representative's signature, given in this portal")
_EVIDENCE: dict[str, StrOrPromise] = {
    Cause.CHANGE_OF_MEMBER: _("The third party's express request to change member"),
    Cause.ACQUISITION: _("The deed or authorisation of the acquisition"),
    Cause.MERGER: _("The deed or authorisation of the merger"),
    Cause.SPIN_OFF: _("The deed or authorisation of the spin-off"),
    Cause.INHERITANCE: _("The deed or judgment of succession, with each heir's share"),
    Cause.DONATION: _("The deed or contract of donation"),
    Cause.SUBROGATION: _("The document that proves the legal subrogation"),
}


@dataclass(frozen=True)
class Item:
    purpose: str
    label: StrOrPromise
    # The latest version.
    document: Document | None


def outline(cause: str) -> list[StrOrPromise]:
    """The checklist before anybody is named."""
    if cause not in OTHER_HOLDER:
        return [_EVIDENCE[cause], SIGNATURE]
    giver = (
        _("Written consent of whoever represents the estate")
        if cause == Cause.INHERITANCE
        else _("Written consent of the present holder, or of its attorney")
    )
    return [_EVIDENCE[cause], giver, _("Written consent of each new holder, or of its attorney")]


def checklist(transfer: PositionTransfer) -> list[Item]:
    """The documents required, then any further ones that were attached."""
    wanted: dict[str, StrOrPromise] = {f"evidence:{transfer.cause}": _EVIDENCE[transfer.cause]}
    if not transfer.keeps_holder:
        wanted[_consent(transfer)] = outline(transfer.cause)[1]
        for destination in transfer.destinations.all():
            label = _("Written consent of %(name)s, or of an attorney") % {"name": destination.holder_name}
            wanted.setdefault(_consent(destination), label)
    latest = {document.purpose: document for document in documents_of(transfer)}
    wanted |= {purpose: document.title for purpose, document in latest.items() if purpose.startswith(FURTHER)}
    return [Item(purpose, label, latest.get(purpose)) for purpose, label in wanted.items()]


def missing(transfer: PositionTransfer) -> list[str]:
    return [str(item.label) for item in checklist(transfer) if item.document is None]


def _consent(party: Named) -> str:
    """Cut to fit a document's `purpose`. Two letters tell the document types apart."""
    return f"consent:{party.holder_id_type[:2]}{party.holder_id}"
