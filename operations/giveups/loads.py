from collections.abc import Iterable
from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from accounts.access import acting_member, find_member
from accounts.members.roles import Role
from core.actors import Actor
from core.loading import Load, LoadResult, apply_rows
from core.tables.columns import Column, Kind, Record, Row
from core.transactions import writing
from operations.giveups import links
from operations.giveups.sending import submit
from operations.moves.loads import TRANSFER_COLUMNS

LINK_REFERENCE = Column("link_reference", _("Shared reference"), Kind.CODE, max_length=40)
LINK_COLUMNS = [
    Column("origin", _("Origin member"), Kind.CODE, max_length=12),
    Column("destination", _("Destination member"), Kind.CODE, max_length=12),
    LINK_REFERENCE,
    Column("auto_accept", _("Automatic acceptance"), Kind.FLAG),
    Column("auto_accept_limit", _("Largest quantity accepted automatically"), Kind.NUMBER, optional=True),
    Column("auto_send", _("Automatic sending"), Kind.FLAG, optional=True),
    Column("auto_send_limit", _("Largest quantity sent automatically"), Kind.NUMBER, optional=True),
]
GIVE_UP_COLUMNS = [
    *(replace(column, optional=True) if column.name == "to_account" else column for column in TRANSFER_COLUMNS),
    Column("to_member", _("Destination member"), Kind.CODE, max_length=12),
    LINK_REFERENCE,
]


def save_link(actor: Actor, record: Record) -> str:
    """The operator's row speaks for both administrators, and an administrator's only for their own member.

    `auto_accept` is the destination's consent. Its clearing member's is never given by a file.
    """
    origin, destination = find_member(record["origin"], "origin"), find_member(record["destination"], "destination")
    with writing():
        members = [origin, destination] if actor.is_trusted else [acting_member(actor, None)]
        for member in members:
            link = links.enter_reference(actor, member, origin, destination, record["link_reference"])
            links.set_enabled(actor, member, True)
        if origin in members:
            auto_send = link.auto_send if record.get("auto_send") is None else record["auto_send"]
            links.set_sending(actor, link, auto_send, record.get("auto_send_limit", link.auto_send_limit))
        if destination in members:
            limit = record.get("auto_accept_limit", link.auto_accept_limit)
            links.set_acceptance(actor, link, record["auto_accept"], limit)
        return "pending" if link.allows("agree") else "applied"


def load_links(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    return apply_rows(rows, lambda record: save_link(actor, record))


def load_give_ups(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    return submit(actor, rows).as_load_result()


LOADS = [
    Load("give-up-links", _("Give-up links"), LINK_COLUMNS, load_links, duty="", role=Role.ADMINISTER),
    Load("give-ups", _("Give-ups"), GIVE_UP_COLUMNS, load_give_ups, duty="", role=Role.SEND_GIVE_UP),
]
