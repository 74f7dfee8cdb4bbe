"""gunicorn -c python:portal.gunicorn"""

import os

wsgi_app = "portal.wsgi"
bind = os.environ.get("CRCC_BIND", "127.0.0.1:8000")
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
# Threads keep pages coming while a write waits its turn behind a close.
threads = 8
preload_app = True
loglevel = "warning"
graceful_timeout = 5
