"""Identity documents, and the third parties that they identify."""

import re

from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry.models import Client, IdType, ThirdParty
from core.actors import Actor
from core.errors import RuleError
from core.records import save_record
from core.tables.cells import normalise_nit
from core.tables.text import fold

_SHAPES = {
    IdType.CC: (r"[1-9][0-9]{2,9}", _("A citizenship card has 3 to 10 digits.")),
    IdType.CE: (r"[0-9]{3,10}", _("A foreigner's card has 3 to 10 digits.")),
    IdType.PASSPORT: (r"[A-Z0-9]{5,20}", _("A passport number has 5 to 20 letters or digits.")),
    IdType.FOREIGN: (r"[A-Z0-9]{3,30}", _("A foreign id has 3 to 30 letters or digits.")),
}


def normalise_document(id_type: str, number: str, field: str = "holder_id") -> str:
    if id_type == IdType.NIT:
        try:
            return normalise_nit(number)
        except RuleError as error:
            error.field = field
            raise
    compact = re.sub(r"[\s.,-]", "", number).upper()
    pattern, message = _SHAPES[IdType(id_type)]
    if not re.fullmatch(pattern, compact):
        raise RuleError("bad_document", message, field=field)
    return compact


def same_name(one: str, other: str) -> bool:
    """Ignoring case, accents and spacing."""
    return fold(one).replace(" ", "") == fold(other).replace(" ", "")


def find_client(member: Member, id_type: str, number: str, field: str = "holder_id") -> Client | None:
    number = normalise_document(id_type, number, field)
    return member.clients.filter(third_party__id_type=id_type, third_party__id_number=number).first()


def client_for(actor: Actor, member: Member, id_type: str, number: str, name: str) -> Client:
    """The member's third party with that document, registered with its agreement if it is new."""
    number = normalise_document(id_type, number)
    party, _created = ThirdParty.objects.get_or_create(id_type=id_type, id_number=number)
    client = Client.objects.filter(member=member, third_party=party).first()
    if client is None:
        return save_record(actor, Client(member=member, third_party=party), {"name": name}, members=[member.code])
    if not same_name(client.name, name):
        message = _("That document is registered to “%(name)s”. Check the number and the name.")
        raise RuleError("other_name", message % {"name": client.name}, field="holder_name")
    if not client.has_agreement:
        message = _("The agreement with %(name)s has ended. Renew it first.") % {"name": client.name}
        raise RuleError("no_agreement", message, field="holder_id")
    return client
