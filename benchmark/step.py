import json
import logging
import sys
from importlib import import_module

import django

django.setup()
logging.disable(logging.INFO)
print(json.dumps(import_module(f"benchmark.{sys.argv[1]}").run(*sys.argv[2:])))
