from django.conf import settings
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.roles import PERMISSIONS
from accounts.segments.models import Segment

firm_code = RegexValidator(r"\A[A-Z0-9_-]+\Z", _("Use only letters, digits, hyphens and underscores."))


# Holds the chamber's close-out accounts. `firm_code` refuses the accent, so no member can take this code.
CHAMBER_CODE = "CÁMARA"


class Firms(models.Manager["Member"]):
    def get_queryset(self) -> models.QuerySet["Member"]:
        return super().get_queryset().exclude(code=CHAMBER_CODE)


class Member(models.Model):
    class Kind(models.TextChoices):
        GENERAL = "general", _("General clearing member")
        INDIVIDUAL = "individual", _("Individual clearing member")
        NON_CLEARING = "non_clearing", _("Non-clearing member")

    class Status(models.TextChoices):
        ACTIVE = "active", pgettext_lazy("member", "Active")
        SUSPENDED = "suspended", pgettext_lazy("member", "Suspended")
        EXCLUDED = "excluded", pgettext_lazy("member", "Excluded")

    code = models.CharField(_("code"), max_length=12, unique=True, validators=[firm_code])
    name = models.CharField(_("name"), max_length=200)
    nit = models.CharField("NIT", max_length=20)
    kind = models.CharField(_("kind"), max_length=12, choices=Kind)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.ACTIVE)
    segments = models.ManyToManyField(Segment, related_name="members", verbose_name=_("segments"))
    legal_representative = models.CharField(_("legal representative"), max_length=200)
    email = models.EmailField(_("legal representative's email"))
    language = models.CharField(_("language of notices"), max_length=5, choices=settings.LANGUAGES, default="es")

    objects = Firms()
    with_chamber = models.Manager["Member"]()

    class Meta:
        verbose_name = _("member")
        verbose_name_plural = _("members")
        permissions = PERMISSIONS

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"

    @property
    def is_clearing(self) -> bool:
        return self.kind != self.Kind.NON_CLEARING

    @property
    def is_active(self) -> bool:
        return self.status == self.Status.ACTIVE

    def segment_codes(self) -> list[str]:
        return [segment.code for segment in self.segments.all()]

    def clearers(self) -> list["Member"]:
        """Who may clear its accounts. The first is the default."""
        if self.is_clearing:
            return [self]
        agreements = self.agreements.select_related("clearing_member").order_by("rank")
        return [agreement.clearing_member for agreement in agreements]


class Agreement(models.Model):
    """Between a non-clearing member and a general clearing member that acts for it."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="agreements", verbose_name=_("member"))
    clearing_member = models.ForeignKey(
        Member, models.PROTECT, related_name="cleared_agreements", verbose_name=_("clearing member")
    )
    rank = models.PositiveSmallIntegerField(default=0)

    class Meta:
        verbose_name = _("agreement")
        verbose_name_plural = _("agreements")
        constraints = [models.UniqueConstraint(fields=["member", "clearing_member"], name="one_agreement")]

    def __str__(self) -> str:
        return f"{self.member.code} → {self.clearing_member.code}"


class Venue(models.Model):
    code = models.CharField(_("code"), max_length=12, unique=True, validators=[firm_code])
    name = models.CharField(_("name"), max_length=200)
    segments = models.ManyToManyField(Segment, related_name="venues", verbose_name=_("segments"))
    email = models.EmailField(_("email"))
    link_is_up = models.BooleanField(_("link is up"), default=True)

    class Meta:
        verbose_name = _("venue")
        verbose_name_plural = _("venues")

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"


class Authority(models.Model):
    name = models.CharField(_("name"), max_length=200, unique=True)
    email = models.EmailField(_("email"))
    is_amv = models.BooleanField(_("is the AMV"), default=False)
    hears_of_annulments = models.BooleanField(_("is told of annulments and corrections"), default=True)

    class Meta:
        verbose_name = _("authority")
        verbose_name_plural = _("authorities")

    def __str__(self) -> str:
        return self.name
