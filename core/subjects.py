"""How audit events, documents and notices point at the thing they are about, whatever its app."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class About(models.Model):
    about_type = models.CharField(_("kind of record"), max_length=60, blank=True)
    about_id = models.CharField(_("record id"), max_length=40, blank=True)

    class Meta:
        abstract = True


def about(subject: models.Model | None) -> dict[str, str]:
    """Field values for `create`, and equally a filter."""
    if subject is None:
        return {}
    return {"about_type": subject._meta.label_lower, "about_id": str(subject.pk)}
