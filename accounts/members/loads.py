from collections.abc import Iterable

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.members.services import save_member, save_venue
from accounts.segments.models import SegmentCode
from core.actors import Actor
from core.loading import Load, LoadResult, row_by_row
from core.tables.columns import Column, Kind, Row


class Language(models.TextChoices):
    SPANISH = "es", _("Spanish")
    ENGLISH = "en", _("English")


_CODE = Column("code", _("Code"), Kind.CODE, max_length=12)
_NAME = Column("name", _("Name"))
_SEGMENTS = Column("segments", _("Segments"), Kind.CHOICES, choices=SegmentCode)

VENUE_COLUMNS = [_CODE, _NAME, _SEGMENTS, Column("email", _("Email"), Kind.EMAIL)]
MEMBER_COLUMNS = [
    _CODE,
    _NAME,
    Column("nit", "NIT", Kind.NIT),
    Column("kind", _("Kind"), Kind.CHOICE, choices=Member.Kind),
    _SEGMENTS,
    Column("clearing_members", _("Clearing members"), Kind.CODES, optional=True),
    Column("status", _("Status"), Kind.CHOICE, choices=Member.Status, optional=True),
    Column("legal_representative", _("Legal representative")),
    Column("email", _("Email"), Kind.EMAIL),
    Column("language", _("Language of notices"), Kind.CHOICE, choices=Language, optional=True),
]


def load_members(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    # A file sorted by name may list a non-clearing member above the member that clears it.
    clearers_first = sorted(rows, key=lambda row: row[1]["kind"] == Member.Kind.NON_CLEARING)
    return row_by_row(save_member)(actor, clearers_first)


LOADS = [
    Load("venues", _("Venues"), VENUE_COLUMNS, row_by_row(save_venue)),
    Load("members", _("Members"), MEMBER_COLUMNS, load_members),
]
