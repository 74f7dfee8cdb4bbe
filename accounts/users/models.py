from collections.abc import Iterator
from typing import Any, ClassVar

from django.contrib.auth.models import AbstractBaseUser, BaseUserManager, PermissionsMixin
from django.db import models
from django.utils.translation import gettext_lazy as _
from guardian.models import UserObjectPermissionBase

from accounts.members.models import Member
from core import clock


class UserManager(BaseUserManager["User"]):
    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email.lower(), **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, is_staff=True, is_superuser=True, **fields)


class User(AbstractBaseUser, PermissionsMixin):
    email = models.EmailField(_("email"), max_length=200, unique=True)
    name = models.CharField(_("name"), max_length=200)
    is_staff = models.BooleanField(_("chamber staff"), default=False)
    is_active = models.BooleanField(_("active"), default=True)
    # Raising it ends every session that the person has open.
    session_epoch = models.PositiveIntegerField(default=0)

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")

    def __str__(self) -> str:
        return self.name

    @property
    def signature(self) -> str:
        return f"{self.name} ({self.email})"

    def get_session_auth_hash(self) -> str:
        return f"{super().get_session_auth_hash()}:{self.session_epoch}"

    def get_session_auth_fallback_hash(self) -> Iterator[str]:
        """The same under each retired secret key."""
        return (f"{each}:{self.session_epoch}" for each in super().get_session_auth_fallback_hash())


class Membership(models.Model):
    """A person's post at one member. Ending it leaves their other posts, and their history, as they are."""

    user = models.ForeignKey(User, models.PROTECT, related_name="memberships", verbose_name=_("user"))
    member = models.ForeignKey(Member, models.PROTECT, related_name="memberships", verbose_name=_("member"))
    is_active = models.BooleanField(_("active"), default=True)
    created_at = models.DateTimeField(_("created"), default=clock.now)

    class Meta:
        verbose_name = _("member's user")
        verbose_name_plural = _("members' users")
        constraints = [models.UniqueConstraint(fields=["user", "member"], name="one_post_per_member")]

    def __str__(self) -> str:
        return f"{self.user.name} · {self.member.code}"


class Grant(UserObjectPermissionBase):
    """django-guardian's grant of one role in one segment, by a direct key to the member."""

    content_object = models.ForeignKey(Member, models.PROTECT, related_name="grants")
