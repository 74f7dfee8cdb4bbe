"""The geometry of a chart by day. Floats place the marks; every figure shown stays exact."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core import formatting

WIDTH, HEIGHT = 560, 230
LEFT, RIGHT, TOP, BOTTOM = 64, 544, 30, 206
MOST_DATES = 6


@dataclass(frozen=True)
class Series:
    label: StrOrPromise
    # One for each day. None where there is no figure.
    values: Sequence[Decimal | None]
    # "bar", "line" or "dashed".
    mark: str = "line"


@dataclass(frozen=True)
class Chart:
    name: str
    title: StrOrPromise
    note: StrOrPromise
    days: Sequence[date]
    series: Sequence[Series]
    # The list that has all its figures, and exports them.
    url: str
    places: int = 2

    frame = {"width": WIDTH, "height": HEIGHT, "left": LEFT, "right": RIGHT}

    @cached_property
    def ticks(self) -> list[Decimal]:
        """Round figures that span the values and zero."""
        figures = [Decimal(0), *(value for series in self.series for value in series.values if value is not None)]
        low, high = min(figures), max(figures)
        rough = max((high - low) / 4, Decimal(1))
        power = Decimal(10) ** rough.adjusted()
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        first = math.floor(low / step)
        return [step * n for n in range(first, max(math.ceil(high / step), first + 1) + 1)]

    @property
    def in_millions(self) -> bool:
        return self.ticks[1] - self.ticks[0] >= 100_000

    def _x(self, index: float) -> float:
        return LEFT + (RIGHT - LEFT) * (index + 0.5) / len(self.days)

    def _y(self, value: Decimal) -> float:
        return BOTTOM - (BOTTOM - TOP) * float((value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]))

    def grid(self) -> list[tuple[str, str]]:
        scale = 10**6 if self.in_millions else 1
        return [(f"{self._y(tick):.1f}", formatting.number(tick / scale)) for tick in self.ticks]

    def dates(self) -> list[tuple[str, str]]:
        """Counted back from the last day, which is the one that people look for."""
        every = math.ceil(len(self.days) / MOST_DATES)
        return [(f"{self._x(n):.1f}", f"{self.days[n]:%d/%m}") for n in range(len(self.days) - 1, -1, -every)]

    def marks(self) -> Iterator[dict[str, Any]]:
        for number, series in enumerate(self.series):
            known = [(index, value) for index, value in enumerate(series.values) if value is not None]
            shape = {"bars": list(self._bars(known))} if series.mark == "bar" else {"path": self._path(known)}
            yield {"series": series, "legend_x": LEFT + 220 * number, **shape}

    def _bars(self, known: list[tuple[int, Decimal]]) -> Iterator[dict[str, Any]]:
        width, zero = min(0.7 * (RIGHT - LEFT) / len(self.days), 36), self._y(Decimal(0))
        for index, value in known:
            y = self._y(value)
            box = {"x": self._x(index) - width / 2, "y": min(y, zero), "width": width, "height": abs(y - zero)}
            tip = f"{formatting.day(self.days[index])}: {formatting.number(value, self.places)}"
            yield {name: f"{size:.1f}" for name, size in box.items()} | {"is_negative": value < 0, "tip": tip}

    def _path(self, known: list[tuple[int, Decimal]]) -> str:
        """In steps, since a closing figure holds until the next close. A single day still shows."""
        moves, previous = [], None
        for index, value in known:
            start = "L" if previous == index - 1 else "M"
            moves.append(f"{start}{self._x(index - 0.5):.1f} {self._y(value):.1f}H{self._x(index + 0.5):.1f}")
            previous = index
        return "".join(moves)

    def rows(self) -> list[tuple[date, list[str]]]:
        """Latest first."""
        texts = [
            ["" if value is None else formatting.number(value, self.places) for value in series.values]
            for series in self.series
        ]
        return [(day, [column[index] for column in texts]) for index, day in enumerate(self.days)][::-1]

    @property
    def description(self) -> str:
        day, texts = self.rows()[0]
        last = "; ".join(f"{series.label}: {text}" for series, text in zip(self.series, texts, strict=True) if text)
        details = {"first": formatting.day(self.days[0]), "last": formatting.day(day), "figures": last or "0"}
        return _("From %(first)s to %(last)s. At the last close: %(figures)s.") % details
