from typing import Any

from django.db import models


def bulk_key(to: Any, label: Any = None, **options: Any) -> Any:
    """A foreign key of a table that takes millions of rows.

    The database neither checks nor indexes it, since either would cost more than the insert itself. The
    rows that it points at are never deleted.
    """
    defaults = {"db_constraint": False, "db_index": False, "related_name": "+", "verbose_name": label}
    return models.ForeignKey(to, models.DO_NOTHING, **defaults | options)
