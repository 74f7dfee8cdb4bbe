from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from accounts.users.addressees import to_person
from accounts.users.models import User
from core import formatting
from core.audit.models import AuditEvent
from core.outbox.letters import Letter, SecretLink
from core.outbox.models import Notice
from core.outbox.queue import queue_notice


def password_reset(user: User, event: AuditEvent) -> None:
    def write() -> Letter:
        text = _("Somebody asked to reset the password of this address. The link works once, for %(minutes)s minutes.")
        return Letter(
            _("Reset your password"),
            [text % {"minutes": settings.PASSWORD_RESET_TIMEOUT // 60}],
            closing=[_("If it was not you, ignore this email: your password stays as it is.")],
        )

    queue_notice(f"password_reset:{event.pk}", to_person(user, get_language()), write, about=user, formal=False)


def _reset_link(notice: Notice) -> str:
    user = User.objects.get(pk=notice.about_id)
    parts = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return reverse("account_reset_password_from_key", kwargs=parts)


def security_changed(user: User, event: AuditEvent) -> None:
    def write() -> Letter:
        return Letter(
            _("Your account: %(what)s") % {"what": event.what},
            [_("If you did not do this or ask for it, reset your password and tell the chamber at once.")],
            facts=[(_("What"), event.what), (_("When"), formatting.moment(event.at))],
        )

    queue_notice(f"account_security:{event.pk}", to_person(user), write, about=user, formal=False)


SECRET_LINKS = [SecretLink("password_reset", _("Choose a new password"), _reset_link)]
