from portal.formats.colombia import *  # noqa: F403
