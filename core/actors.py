"""Who is acting. Every service takes one of these as its first argument."""

from dataclasses import dataclass
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _


class ActorKind(models.TextChoices):
    MEMBER = "member", _("Member's user")
    STAFF = "staff", _("Chamber staff")
    OPERATOR = "operator", _("Operator's command")
    SYSTEM = "system", _("System")
    VENUE = "venue", _("Venue")
    DEPOSITORY = "depository", _("Depository")


class Channel(models.TextChoices):
    PORTAL = "portal", _("Portal")
    ADMIN = "admin", _("Back office")
    API = "api", _("API")
    FILE = "file", _("File")
    COMMAND = "command", _("Command")
    SCHEDULE = "schedule", _("Automatic")


@dataclass(frozen=True)
class Actor:
    kind: str
    label: str
    channel: str
    user_id: int | None = None
    # The member or venue acted for. A person who works for two members acts for one at a time.
    member_code: str = ""
    venue_code: str = ""
    # Set once a second person has approved the action (four eyes).
    approved_by: str = ""

    @classmethod
    def staff(cls, user: Any) -> "Actor":
        return cls(ActorKind.STAFF, user.signature, Channel.ADMIN, user.pk)

    @classmethod
    def venue(cls, code: str) -> "Actor":
        return cls(ActorKind.VENUE, code, Channel.API, venue_code=code)

    @property
    def is_trusted(self) -> bool:
        """Whoever runs code on the chamber's servers already holds the database."""
        return self.kind in (ActorKind.OPERATOR, ActorKind.SYSTEM)


SYSTEM = Actor(ActorKind.SYSTEM, "", Channel.SCHEDULE)
OPERATOR = Actor(ActorKind.OPERATOR, "", Channel.COMMAND)
