import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
application = get_wsgi_application()

# With every view imported and set aside, a full collection no longer adds a tenth of a second to some request.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
