"""What a member's user may do. Each role is granted per segment."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode


class Role(models.TextChoices):
    READ = "read", _("Read-only")
    ADMINISTER = "administer", _("Administrator")
    ALLOCATE = "allocate", _("Operator: allocate")
    TRANSFER = "transfer", _("Operator: transfer")
    SEND_GIVE_UP = "send_give_up", _("Operator: send give-ups")
    APPROVE_GIVE_UP = "approve_give_up", _("Operator: approve give-ups")
    SIGN = "sign", _("Authorised signatory")
    REPRESENT = "represent", _("Legal representative")


def codename(role: str, segment: str) -> str:
    return f"{role}:{segment}"


PERMISSIONS: list[tuple[str, Any]] = [
    (codename(role, segment), f"{role} in {segment}") for role in Role.values for segment in SegmentCode.values
]
