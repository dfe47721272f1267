"""Tables of changeovers, kept as arrays: job by job, one may have millions of entries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.errors import as_object, shown
from .numbers import Ints, NumberColumn, unscaled_list
from .records import require_texts


@dataclass(frozen=True, eq=False)
class SetupTable(Mapping[tuple[str, str], int]):
    """Scaled times by (from, to), in the order given."""

    names: tuple[str, ...]
    befores: Ints  # into names
    afters: Ints
    times: Ints

    def __len__(self) -> int:
        return len(self.times)

    def __iter__(self) -> Iterator[tuple[str, str]]:
        name = self.names.__getitem__
        return zip(map(name, self.befores.tolist()), map(name, self.afters.tolist()), strict=True)

    def __getitem__(self, pair: tuple[str, str]) -> int:
        number, keys, times = self._index
        key = number[pair[0]] * len(number) + number[pair[1]]
        at = keys.searchsorted(key)
        if at == len(keys) or keys.item(at) != key:
            raise KeyError(pair)
        return times.item(at)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SetupTable):
            return super().__eq__(other)
        arrays = [(table.befores, table.afters, table.times) for table in (self, other)]
        same_order = self.names == other.names and all(map(np.array_equal, *arrays))
        return same_order or self.document(1) == other.document(1)

    @cached_property
    def _index(self) -> tuple[dict[str, int], Ints, Ints]:
        """The families' numbers, and the entries sorted by pair."""
        keys = self.befores * len(self.names) + self.afters
        order = np.argsort(keys, kind="stable")
        return {name: at for at, name in enumerate(self.names)}, keys[order], self.times[order]

    def document(self, scale: int) -> dict[str, dict[str, float]]:
        rows: dict[str, dict[str, float]] = {}
        for (before, after), time in zip(self, unscaled_list(self.times, scale), strict=True):
            if before not in rows:
                rows[before] = {}
            rows[before][after] = time
        return rows


NO_SETUPS = SetupTable((), *np.zeros((3, 0), np.int64))


class SetupDraft(NamedTuple):
    """A table in users' units."""

    names: tuple[str, ...]
    befores: Ints
    afters: Ints
    times: NumberColumn

    @classmethod
    def _of_cells(cls, befores: list[Any], afters: list[Any], times: list[Any], place: str) -> Self:
        def cell(at: int) -> str:
            return f"{place}: {shown(befores[at])} to {shown(afters[at])}: time"

        names = tuple(dict.fromkeys(chain(befores, afters)))
        require_texts(names, lambda _: f"{place}: a family")
        number = {name: index for index, name in enumerate(names)}.__getitem__
        return cls(
            names,
            np.fromiter(map(number, befores), np.int64, len(times)),
            np.fromiter(map(number, afters), np.int64, len(times)),
            NumberColumn.of(times, cell, optional=False).not_negative(),
        )

    @classmethod
    def of_rows(cls, table: object, place: str = "setups") -> Self:
        """From the JSON form, `table[from][to]`."""
        befores: list[Any] = []
        afters: list[Any] = []
        times: list[Any] = []
        for before, cells in ({} if table is None else as_object(table, place)).items():
            row = as_object(cells, f"{place}: {shown(before)}")
            befores += [before] * len(row)
            afters += row
            times += row.values()
        return cls._of_cells(befores, afters, times, place)

    @classmethod
    def of_pairs(cls, table: Mapping[tuple[str, str], object]) -> Self:
        befores, afters = ([pair[side] for pair in table] for side in (0, 1))
        return cls._of_cells(befores, afters, list(table.values()), "setups")

    def scaled(self, scale: int) -> SetupTable:
        if not self.names:
            return NO_SETUPS
        return SetupTable(self.names, self.befores, self.afters, self.times.scaled(scale))
