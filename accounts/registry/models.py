"""Third parties, accounts, and the parties grouped in omnibus accounts."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from accounts.members.models import Member
from accounts.segments.models import Segment
from core import clock


class IdType(models.TextChoices):
    NIT = "NIT", "NIT"
    CC = "CC", _("Citizenship card (CC)")
    CE = "CE", _("Foreigner's card (CE)")
    PASSPORT = "PASSPORT", _("Passport")
    FOREIGN = "FOREIGN", _("Foreign id")


def document_text(id_type: str, number: str) -> str:
    """The Colombian documents go by their initials."""
    kind = IdType(id_type).label if id_type in (IdType.PASSPORT, IdType.FOREIGN) else id_type
    return f"{kind} {number}"


class ThirdParty(models.Model):
    """The same document is the same third party, whichever members act for it."""

    id_type = models.CharField(_("document type"), max_length=10, choices=IdType)
    id_number = models.CharField(_("document number"), max_length=30)

    class Meta:
        verbose_name = _("third party")
        verbose_name_plural = _("third parties")
        constraints = [models.UniqueConstraint(fields=["id_type", "id_number"], name="one_party_per_document")]

    def __str__(self) -> str:
        return document_text(self.id_type, self.id_number)


class Client(models.Model):
    """A third party's agreement with one member.

    The name lives here, as that member registered it: on the third party it would tell one member what
    another had typed, and that the person is a client elsewhere.
    """

    member = models.ForeignKey(Member, models.PROTECT, related_name="clients", verbose_name=_("member"))
    third_party = models.ForeignKey(ThirdParty, models.PROTECT, related_name="clients", verbose_name=_("document"))
    name = models.CharField(_("name"), max_length=200)
    email = models.EmailField(_("email"), blank=True)
    agreed_on = models.DateField(_("date of the agreement"), default=clock.today)
    has_agreement = models.BooleanField(_("agreement in force"), default=True)

    class Meta:
        verbose_name = _("third party")
        verbose_name_plural = _("third parties")
        constraints = [models.UniqueConstraint(fields=["member", "third_party"], name="one_client_per_party")]

    def __str__(self) -> str:
        return self.name


class AccountType(models.TextChoices):
    DAILY = "daily", _("Daily")
    RESIDUAL = "residual", _("Residual")
    OWN = "own", _("Own")
    THIRD_PARTY = "third_party", _("Third party")
    OMNIBUS = "omnibus", _("Omnibus")


DEFINITIVE = (AccountType.OWN, AccountType.THIRD_PARTY, AccountType.OMNIBUS)
# What stands where a third party's name would.
HOLDERLESS: dict[str, StrOrPromise] = {
    AccountType.DAILY: _("Daily account"),
    AccountType.RESIDUAL: _("Residual account"),
    AccountType.OWN: _("Own account"),
    AccountType.OMNIBUS: _("Omnibus account"),
}


class Registration(models.TextChoices):
    NET = "net", _("Net")
    GROSS = "gross", _("Gross (MILA)")


class Purpose(models.TextChoices):
    """What an equities own account is kept for. [4.3.1.1]"""

    FINANCING = "financing", _("Repos and securities loans")
    CASH = "cash", _("Cash trades")


class Holding(models.Model):
    """What accounts and grouped parties have in common."""

    class Status(models.TextChoices):
        ACTIVE = "active", pgettext_lazy("account", "Active")
        CLOSED = "closed", pgettext_lazy("account", "Closed")

    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.ACTIVE)
    investor_number = models.CharField(_("Deceval investor number"), max_length=20, blank=True)
    investor_is_joint = models.BooleanField(_("joint investor number"), default=False)
    opened_at = models.DateTimeField(pgettext_lazy("account", "opened"), default=clock.now)
    closed_at = models.DateTimeField(pgettext_lazy("account", "closed"), null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def is_active(self) -> bool:
        return self.status == self.Status.ACTIVE


class Account(Holding):
    member = models.ForeignKey(Member, models.PROTECT, related_name="accounts", verbose_name=_("member"))
    segment = models.ForeignKey(Segment, models.PROTECT, db_index=False, verbose_name=_("segment"))
    code = models.CharField(_("account"), max_length=12, db_index=True)
    type = models.CharField(_("type"), max_length=12, choices=AccountType)
    registration = models.CharField(_("registration"), max_length=5, choices=Registration, default="net")
    purpose = models.CharField(_("kept for"), max_length=10, choices=Purpose, blank=True)
    clearing_member = models.ForeignKey(
        Member, models.PROTECT, related_name="cleared_accounts", verbose_name=_("clearing member")
    )
    holder = models.ForeignKey(
        Client, models.PROTECT, null=True, blank=True, related_name="accounts", verbose_name=_("holder")
    )

    class Meta:
        verbose_name = _("account")
        verbose_name_plural = _("accounts")
        indexes = [models.Index(fields=["type", "member"])]
        constraints = [
            models.UniqueConstraint(fields=["member", "segment", "code"], name="one_account_per_code"),
            models.UniqueConstraint(
                fields=["member", "segment", "type"],
                condition=models.Q(type__in=["daily", "residual"]),
                name="one_daily_and_one_residual",
            ),
            models.CheckConstraint(
                condition=models.Q(type="third_party", holder__isnull=False)
                | (~models.Q(type="third_party") & models.Q(holder__isnull=True, registration="net")),
                name="only_third_party_accounts_have_holders",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.member.code} · {self.code}"

    @property
    def description(self) -> str:
        return self.holder.name if self.holder else str(HOLDERLESS.get(self.type, ""))


class GroupedParty(Holding):
    """A third party in an omnibus account. An unknown foreign one has no `client`. [1.4.1.4]"""

    account = models.ForeignKey(Account, models.PROTECT, related_name="parties", verbose_name=_("account"))
    code = models.CharField(_("party code"), max_length=5)
    client = models.ForeignKey(
        Client, models.PROTECT, null=True, blank=True, related_name="groupings", verbose_name=_("third party")
    )

    class Meta:
        verbose_name = _("grouped party")
        verbose_name_plural = _("grouped parties")
        constraints = [models.UniqueConstraint(fields=["account", "code"], name="one_party_per_code")]

    def __str__(self) -> str:
        return f"{self.account.code}/{self.code}"

    @property
    def description(self) -> str:
        return self.client.name if self.client else str(_("Unknown foreign third party"))

    @property
    def segment_id(self) -> str:
        """Roles are held per segment, and pages ask the record for its own."""
        return self.account.segment_id
