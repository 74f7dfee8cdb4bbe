import atexit
import os
import shutil
import tempfile

# One folder per test process, so that parallel runs share no file.
os.environ["CRCC_DATA_DIR"] = tempfile.mkdtemp(prefix="crcc-test-")
atexit.register(shutil.rmtree, os.environ["CRCC_DATA_DIR"], ignore_errors=True)
os.environ["CRCC_SITE_URL"] = "http://localhost"
for name in ("REDIS_URL", "EMAIL_URL", "CRCC_DEMO"):
    os.environ.pop(name, None)

from portal.settings import *  # noqa: E402, F403
from portal.settings import DATA_DIR, DATABASES  # noqa: E402

ALLOWED_HOSTS = ["*"]
STAFF_SECOND_FACTOR = False
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
CELERY_BROKER_URL = "memory://localhost"
WHITENOISE_AUTOREFRESH = True

DATABASES["default"]["CONN_MAX_AGE"] = 0
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # On disk, so that the live server's threads and child processes can open it too.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "crcc.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["TEST"] = {"NAME": f"crcc_test_{os.getpid()}"}
