"""What is stored encrypted under the secret key, which neither the database nor a backup holds.

The retired keys still decrypt, until `rotation.py` has moved everything to the current one.
"""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.utils.crypto import salted_hmac


def _cipher(key: str | bytes) -> Fernet:
    return Fernet(urlsafe_b64encode(salted_hmac("second-factor", "key", key, algorithm="sha256").digest()))


def encrypt(secret: str) -> str:
    return _cipher(settings.SECRET_KEY).encrypt(secret.encode()).decode()


def decrypt(stored: str) -> str | None:
    """None if it was encrypted under a key that is neither the current one nor a retired one."""
    ciphers = MultiFernet(map(_cipher, [settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS]))
    try:
        return ciphers.decrypt(stored).decode()
    except InvalidToken:
        return None
