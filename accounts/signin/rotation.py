"""Moves what the vault encrypted to the current secret key, so that the retired keys can be dropped."""

from allauth.mfa.models import Authenticator
from django.utils.translation import gettext_lazy as _

from accounts.rest.models import Replay
from accounts.signin import vault
from core.actors import OPERATOR
from core.audit import log
from core.errors import RuleError
from core.transactions import writing

# Where django-allauth keeps the encrypted value of each type of factor.
_ENCRYPTED = {Authenticator.Type.TOTP: "secret", Authenticator.Type.RECOVERY_CODES: "seed"}
_BATCH = 1000


def reencrypt() -> int:
    """Returns how many users have a second factor. If one cannot be read, nothing changes."""
    with writing():
        factors = list(Authenticator.objects.select_for_update().filter(type__in=_ENCRYPTED))
        for factor in factors:
            name = _ENCRYPTED[Authenticator.Type(factor.type)]
            if (secret := vault.decrypt(factor.data[name])) is None:
                message = _(
                    "No key reads the second factor of %(email)s. "
                    "Add its key to CRCC_OLD_SECRET_KEYS, or run reset-second-factor."
                )
                raise RuleError("unknown_key", message % {"email": factor.user.email})
            factor.data[name] = vault.encrypt(secret)
        Authenticator.objects.bulk_update(factors, ["data"], _BATCH)
        users = len({factor.user_id for factor in factors})
        log.record(OPERATOR, "secrets.reencrypted", _("Second factors encrypted under the current key"))
    _reencrypt_replays()
    return users


def _reencrypt_replays() -> None:
    """In batches, as there may be millions. One that no key reads stays, and refuses a repeat as a conflict."""
    last = 0
    while batch := list(Replay.objects.filter(pk__gt=last).order_by("pk").only("request_hash")[:_BATCH]):
        for replay in batch:
            if digest := vault.decrypt(replay.request_hash):
                replay.request_hash = vault.encrypt(digest)
        with writing():
            Replay.objects.bulk_update(batch, ["request_hash"])
        last = batch[-1].pk
