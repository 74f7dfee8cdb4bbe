"""Second-factor secrets are encrypted under the secret key, which neither the database nor a backup holds."""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken
from django.utils.crypto import salted_hmac


def _cipher() -> Fernet:
    return Fernet(urlsafe_b64encode(salted_hmac("second-factor", "key", algorithm="sha256").digest()))


def encrypt(secret: str) -> str:
    return _cipher().encrypt(secret.encode()).decode()


def decrypt(stored: str) -> str | None:
    """None if it was encrypted under another key."""
    try:
        return _cipher().decrypt(stored).decode()
    except InvalidToken:
        return None
