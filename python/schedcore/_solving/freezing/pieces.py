"""What has begun, as `_core.freeze` takes it."""

from typing import NamedTuple, Self

import numpy as np

from ..._model.numbers import Flags, Ints

STARTED, PINNED, SERVICE, FINISHED = range(4)


class Pieces(NamedTuple):
    kinds: Ints
    indices: Ints  # a job, a maintenance rule, or for finished work an index into its families
    machines: Ints
    starts: Ints
    ends: Ints

    @classmethod
    def of_kind(
        cls, kind: int | Ints, indices: Ints, machines: Ints, starts: Ints, ends: Ints | None = None
    ) -> Self:
        kinds = np.broadcast_to(kind, len(indices))
        return cls(kinds, indices, machines, starts, starts if ends is None else ends)

    def where(self, chosen: Flags | Ints) -> "Pieces":
        return Pieces(*(column[chosen] for column in self))
