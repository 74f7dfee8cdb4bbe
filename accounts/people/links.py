"""An invitation's link is signed, not stored, so reading the database does not give it."""

from django.core import signing
from django.urls import reverse

from accounts.people.models import Invitation


def _signer() -> signing.Signer:
    return signing.Signer(salt="invitation", sep=".")


def link_to(number: int, times_sent: int) -> str:
    return reverse("accept_invitation", args=[_signer().sign(f"{number}-{times_sent}")])


def invitation_at(key: str) -> Invitation | None:
    try:
        number, times_sent = _signer().unsign(key).split("-")
    except signing.BadSignature:
        return None
    return Invitation.objects.filter(pk=number, times_sent=times_sent).first()
