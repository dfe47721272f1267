"""The moves that a state lists, as arrays, and each one as a record."""

import operator
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import InputError, counted, shown
from ..._model.columns import Columns
from ..._model.numbers import Ints
from .arguments import counts_late_jobs


class Origin(NamedTuple):
    """The solution that moves were listed for."""

    columns: Columns
    identity: int


@dataclass(frozen=True, slots=True)
class Move:
    """One entry of `Moves`. Jobs and machines go by name.

    Attributes:
        job: The job that moves, or the first of a block.
        other: In a swap, the job that it changes places with.
        machine, position: Otherwise, where `job` is afterwards, counting from 0.
        length: The jobs that move together; in an exchange, those that give way and turn late.
        delta: The change of the state's cost.
        hash: The state's hash afterwards.
    """

    __module__ = "schedcore.search"

    kind: Literal["swap", "insertion", "block", "exchange"]
    job: str
    other: str | None
    machine: str | None
    position: int | None
    length: int
    delta: float
    hash: int
    _step: tuple[int, ...] = field(repr=False)
    _origin: Origin = field(repr=False, compare=False)


class Moves:
    """Valid moves of one state, as `State.moves` lists them. `moves[k]` is a `Move`, and
    `moves[mask]`, with a mask, an array of indices or a slice, is those `Moves`.

    Attributes:
        deltas: For each move, the change of `state.cost`.
        hashes: For each move, `state.hash` afterwards.
    """

    __module__ = "schedcore.search"
    __slots__ = ("_origin", "_steps", "deltas", "hashes")

    def __init__(
        self,
        origin: Origin,
        steps: NDArray[np.uint32],
        deltas: NDArray[Any],
        hashes: NDArray[np.uint64],
    ) -> None:
        self._origin, self._steps = origin, steps
        self.deltas = deltas
        self.hashes = hashes

    def __len__(self) -> int:
        return len(self._steps)

    @property
    def jobs(self) -> Ints:
        """For each move, the place of its `job` in `instance.jobs`."""
        return self._steps[:, 0].astype(np.int64)

    def _selected(self, index: Any) -> "Moves":
        if isinstance(index, slice | list) or getattr(index, "ndim", 0) == 1:
            with suppress(IndexError, TypeError, ValueError):
                if (deltas := self.deltas[index]).ndim == 1:
                    return Moves(self._origin, self._steps[index], deltas, self.hashes[index])
        raise InputError(
            f"moves are picked by a number, by numbers below {len(self):,} or by a mask of that "
            f"length, not by {shown(index)}"
        )

    # To a type checker an array is an index too, so arrays come first.
    @overload
    def __getitem__(self, index: NDArray[Any] | slice | list[int] | list[bool]) -> "Moves": ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, index: SupportsIndex) -> Move: ...
    def __getitem__(self, index: Any) -> "Move | Moves":
        try:
            at = operator.index(index)
        except TypeError:
            return self._selected(index)
        if not -len(self) <= at < len(self):
            raise IndexError(f"there is no move {shown(at)} among {counted(len(self), 'move')}")
        job, target, position, length = step = tuple(self._steps[at].tolist())
        columns = self._origin.columns
        name = columns.job_names[job]
        rest = self.deltas.item(at), self.hashes.item(at), step, self._origin
        is_exchange = counts_late_jobs(columns)
        if length == 0 and not is_exchange:
            return Move("swap", name, columns.job_names[target], None, None, 1, *rest)
        on = columns.machine_names[target]
        if is_exchange:
            return Move("exchange", name, None, on, position, length, *rest)
        return Move("block" if length > 1 else "insertion", name, None, on, position, length, *rest)

    def __iter__(self) -> Iterator[Move]:
        return (self[at] for at in range(len(self)))

    def __repr__(self) -> str:
        best = f", least delta {self.deltas.min()}" if len(self) else ""
        return f"<Moves: {len(self):,}{best}>"
