"""The short-term memory of a tabu search."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._base.errors import InputError, as_list, shown
from .arguments import whole_number

_LONGEST = 10**9


class TabuList:
    """The last `size` keys that were added, with look-ups in constant time.

    A key is a whole number of 64 bits: a state's hash, or Python's `hash` of anything.
    """

    __module__ = "schedcore.search"

    def __init__(self, size: int) -> None:
        self._size = whole_number(size, "size", 0, _LONGEST)
        self._list = _core.TabuList(self._size)

    def add(self, key: int | np.integer[Any]) -> None:
        """Once the list is full, the oldest key leaves."""
        self._list.add(_bits(key))

    @overload
    def contains(self, keys: int | np.integer[Any]) -> bool: ...
    @overload
    def contains(self, keys: Iterable[int] | NDArray[np.integer[Any]]) -> NDArray[np.bool_]: ...
    def contains(self, keys: object) -> bool | NDArray[np.bool_]:
        """For each key, such as each of `moves.hashes`, whether it is on the list."""
        if isinstance(keys, np.ndarray) and keys.dtype.kind in "iu":
            bits = np.require(keys, np.uint64, ["C", "A"]).ravel()
            return self._list.contains(bits).reshape(keys.shape)
        if isinstance(keys, Integral):
            return keys in self
        return self._list.contains(np.array(list(map(_bits, as_list(keys, "keys"))), np.uint64))

    def clear(self) -> None:
        self._list.clear()

    def __contains__(self, key: object) -> bool:
        return bool(self._list.contains(np.array([_bits(key)], np.uint64))[0])

    def __len__(self) -> int:
        return len(self._list)

    def __repr__(self) -> str:
        return f"<TabuList: {len(self):,} of {self._size:,}>"


def _bits(key: object) -> int:
    if isinstance(key, Integral) and -(2**63) <= int(key) < 2**64:
        return int(key) % 2**64
    raise InputError(f"a key is a whole number of 64 bits, not {shown(key)}")
