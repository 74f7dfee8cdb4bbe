from django.conf import settings

from accounts.users.models import User
from core.outbox.letters import Addressee


def to_person(user: User, language: str = "") -> Addressee:
    """Personal mail, which no member's documents hold. By default, in the language of their first member."""
    posts = user.memberships.filter(is_active=True).order_by("pk")
    language = language or posts.values_list("member__language", flat=True).first() or settings.LANGUAGE_CODE
    return Addressee(user.name, [user.email], language=language)
