from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Venue
from accounts.users.models import Membership
from core import clock


class Scope(models.TextChoices):
    """A scope narrows a token. It never adds to its user's roles."""

    READ = "read", _("Read")
    ACCOUNTS = "accounts", _("Manage accounts and third parties")
    MOVES = "moves", _("Allocate, transfer and give up")
    CASES = "cases", _("Act on cases, approvals and reports")
    PEOPLE = "people", _("Manage users and settings")
    VENUE = "venue", _("Act as a venue")
    DEPOSITORY = "depository", _("Act as the depository")


MEMBER_SCOPES = [scope for scope in Scope if scope not in (Scope.VENUE, Scope.DEPOSITORY)]


class ApiToken(models.Model):
    """Of a member's user, of a venue or, with neither, of the depository. Only its hash is kept."""

    name = models.CharField(_("name"), max_length=100)
    hint = models.CharField(_("starts with"), max_length=12)
    sha256 = models.CharField(max_length=64, unique=True)
    scopes = models.JSONField()
    membership = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="tokens", verbose_name=_("user"))
    venue = models.ForeignKey(Venue, models.PROTECT, null=True, related_name="tokens", verbose_name=_("venue"))
    # The token that issued this one through the API. Revoking it revokes this one too.
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="children")
    created_at = models.DateTimeField(_("created"), default=clock.now)
    expires_at = models.DateTimeField(_("expires"))
    revoked_at = models.DateTimeField(_("revoked"), null=True)

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return f"{self.name} ({self.hint}…)"

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and self.expires_at > clock.now()

    @property
    def holder(self) -> str:
        return str(self.membership or self.venue or "Deceval")
