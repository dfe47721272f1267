"""A sequence whose items are made when asked for, so a million of them cost nothing until then."""

import reprlib
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar, overload

Item = TypeVar("Item")
_BATCH = 4096


class LazySequence(Sequence[Item]):
    def __init__(self, length: int, make: Callable[[slice], list[Item]]) -> None:
        self._length = length
        self._make = make

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | list[Item]:
        if isinstance(index, slice):
            return self._make(index)
        position = range(self._length)[index]
        return self._make(slice(position, position + 1))[0]

    def __iter__(self) -> Iterator[Item]:
        for first in range(0, self._length, _BATCH):
            yield from self._make(slice(first, first + _BATCH))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        short = reprlib.Repr()
        short.maxother = 300
        return short.repr(self[: short.maxlist + 1])
