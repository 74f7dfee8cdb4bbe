"""Settings, safe by default. docs/operations.md lists the environment variables."""

from portal.settings.api import *  # noqa: F403
from portal.settings.base import *  # noqa: F403
from portal.settings.signin import *  # noqa: F403
