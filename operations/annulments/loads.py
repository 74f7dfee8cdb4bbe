from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.loading import Load, LoadResult, apply_rows
from core.tables.columns import Row
from operations.annulments.services import annul_by_key
from operations.moves.loads import TRADE_KEY


def load_annulments(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    return apply_rows(rows, lambda record: annul_by_key(actor, record), pause_intake=True)


LOADS = [Load("annulments", _("Annulments"), TRADE_KEY, load_annulments)]
