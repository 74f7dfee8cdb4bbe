"""Segments, and the sessions and windows that stand in for the clock in every trading rule."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core import clock


class SegmentCode(models.TextChoices):
    DERIVATIVES = "derivatives", _("Derivatives")
    FIXED_INCOME = "fixed_income", _("Fixed income")
    EQUITIES = "equities", _("Equities")
    FX = "fx", _("FX")


class WindowName(models.TextChoices):
    ACCEPTANCE = "acceptance", _("Acceptance")
    MANAGEMENT = "management", _("Trade management")
    COMPLEMENTATION = "complementation", _("Complementation")
    FX_PUBLICATION = "fx_publication", _("Stage 1: publication")
    FX_PAY_IN = "fx_pay_in", _("Stage 2: members pay")
    FX_PAY_OUT = "fx_pay_out", _("Stage 3: the chamber pays")
    FX_DELAYS = "fx_delays", _("Stage 4: delays")


class Segment(models.Model):
    """What a segment allows is data. [1.4.1.5, 1.4.1.10, 1.4.2.3]"""

    code = models.CharField(_("segment"), max_length=12, primary_key=True, choices=SegmentCode)
    windows = models.JSONField(default=list)
    # Each is {"code", "type", "purpose"}. With no code, the system gives the account twelve digits.
    admission_accounts = models.JSONField(default=list)
    takes_account_requests = models.BooleanField(_("members may ask for further accounts"))
    has_allocation = models.BooleanField(_("allocation (D)"))
    has_transfer = models.BooleanField(_("transfer (T)"))
    has_position_transfer = models.BooleanField(_("position transfer (Z)"))
    has_give_up = models.BooleanField(_("give-up (G)"))
    residual_may_be_transferred = models.BooleanField(_("transfers out of the residual account"))
    has_early_settlement = models.BooleanField(_("early settlement"))
    closes_out_by_equity = models.BooleanField(_("close-out by technical equity"))

    class Meta:
        verbose_name = _("segment")
        verbose_name_plural = _("segments")

    def __str__(self) -> str:
        return str(self.get_code_display())

    @property
    def has_own_account_only(self) -> bool:
        return all(account["type"] == "own" for account in self.admission_accounts)


class Session(models.Model):
    """One business date of one segment."""

    segment = models.ForeignKey(Segment, models.PROTECT, verbose_name=_("segment"))
    business_date = models.DateField(_("business date"))
    opened_at = models.DateTimeField(pgettext_lazy("session", "opened"), default=clock.now)
    closed_at = models.DateTimeField(pgettext_lazy("session", "closed"), null=True, blank=True)

    class Meta:
        verbose_name = _("session")
        verbose_name_plural = _("sessions")
        constraints = [
            models.UniqueConstraint(fields=["segment", "business_date"], name="one_session_per_day"),
            models.UniqueConstraint(fields=["segment"], condition=models.Q(closed_at=None), name="one_open_session"),
        ]

    def __str__(self) -> str:
        return f"{SegmentCode(self.segment_id).label} · {self.business_date:%d/%m/%Y}"

    @property
    def is_open(self) -> bool:
        return self.closed_at is None


class Window(models.Model):
    class State(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("window", "Not yet open")
        OPEN = "open", pgettext_lazy("window", "Open")
        CLOSED = "closed", pgettext_lazy("window", "Closed")

    session = models.ForeignKey(Session, models.PROTECT, related_name="windows", verbose_name=_("session"))
    name = models.CharField(_("window"), max_length=20, choices=WindowName)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.WAITING)
    # When the timetable will move it. Rules read only `state`.
    opens_at = models.DateTimeField(_("opens"), null=True, blank=True)
    closes_at = models.DateTimeField(_("closes"), null=True, blank=True)

    class Meta:
        verbose_name = _("window")
        verbose_name_plural = _("windows")
        constraints = [models.UniqueConstraint(fields=["session", "name"], name="one_window_per_name")]

    def __str__(self) -> str:
        return f"{self.session} · {self.get_name_display()}"
