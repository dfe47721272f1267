"""Users' numbers, checked a column at a time and scaled exactly to whole numbers.

A float stands for the decimal that it prints as: 0.1 is one tenth. Within the limits every such
decimal has a float of its own, so whole columns can be scaled in floating point without error.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, shown
from .._base.limits import MAX_DECIMALS, MAX_NUMBER

Number: TypeAlias = float | Decimal | Fraction
Exact: TypeAlias = int | Fraction
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Place: TypeAlias = Callable[[int], str]
"""Names the cell at a flat index, such as "job 'A': duration"."""

_LARGEST_EXPONENT = 40
_TOO_FINE = f"has more than {MAX_DECIMALS} decimal places; round it, or use a smaller unit"
_TOO_LARGE = f"is too large; the limit is {MAX_NUMBER:,}"


def exact(value: object, what: str) -> Exact:
    """One number, with nothing rounded."""
    if isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64):
        value = int(value)
    elif isinstance(value, float | np.floating | Decimal):
        decimal = Decimal(str(value))
        if not decimal.is_finite():
            raise InputError(f"{what} must be a finite number, not {shown(value)}")
        if decimal and abs(decimal.adjusted()) > _LARGEST_EXPONENT:
            cause = _TOO_LARGE if decimal.adjusted() > 0 else _TOO_FINE
            raise InputError(f"{what} {shown(value)} {cause}")
        if len(decimal.as_tuple().digits) > 10 * _LARGEST_EXPONENT:
            raise InputError(f"{what} {shown(value)} {_TOO_FINE}")
        value = Fraction(decimal)
    elif not isinstance(value, Fraction):
        raise InputError(f"{what} must be a number, not {shown(value)}")
    if abs(value) > 10**_LARGEST_EXPONENT:
        raise InputError(f"{what} {_TOO_LARGE}")
    return value.numerator if value.denominator == 1 else value


def unscaled(value: Exact, scale: Exact) -> float:
    """Back in users' units: an int where that is exact, else the nearest float."""
    whole, rest = divmod(value, scale)
    return float(value / scale) if rest else int(whole)


def unscaled_list(values: Ints, scale: int) -> list[float]:
    numbers: list[Any] = values.tolist()
    return numbers if scale == 1 else [unscaled(number, scale) for number in numbers]


@dataclass(frozen=True)
class NumberColumn:
    """Finite numbers in users' units. `values` is 0 where `missing`."""

    values: NDArray[Any]
    missing: Flags | None
    place: Place

    @classmethod
    def of(cls, cells: Sequence[Any], place: Place, *, optional: bool = True) -> "NumberColumn":
        """From Python objects. None is a missing value."""
        kinds, missing = set(map(type, cells)), None
        if optional and type(None) in kinds:
            kinds.remove(type(None))
            missing = np.array([cell is None for cell in cells])
            cells = [0 if cell is None else cell for cell in cells]
        values = None
        if kinds <= {int, float}:
            with suppress(OverflowError):
                values = np.array(cells, dtype=np.float64 if float in kinds else np.int64)
        if values is None:
            values = np.array([_as_float(cell, place, index) for index, cell in enumerate(cells)])
        return cls(values, missing, place)

    @classmethod
    def of_array(cls, array: NDArray[Any], place: Place, *, optional: bool) -> "NumberColumn":
        """From an array. Where `optional`, a masked or infinite cell is a missing value."""
        if array.dtype.kind not in "iuf":
            return cls.of(array.ravel().tolist(), place, optional=optional)
        values = np.ma.filled(array, 0).ravel()
        missing = np.ma.getmaskarray(array).ravel() if np.ma.is_masked(array) else None
        if missing is not None and not optional:
            raise InputError(f"{place(int(missing.argmax()))} is missing")
        if values.dtype.kind == "f":
            if values.itemsize < 8 and (values != np.rint(values)).any():
                values = values.astype(str)  # keeps a float32's 0.1 one tenth
            values = values.astype(np.float64, copy=False)
            if optional and (endless := np.isposinf(values)).any():
                values = np.where(endless, 0.0, values)
                missing = endless if missing is None else missing | endless
        return cls(values, missing, place)

    def __post_init__(self) -> None:
        if self.values.dtype.kind == "f":
            self.refuse(~np.isfinite(self.values), "is not a finite number")
        if self._largest() > MAX_NUMBER:
            self.refuse(np.abs(self.values.astype(np.float64)) > MAX_NUMBER, _TOO_LARGE)

    def refuse(self, faulty: Flags, cause: str) -> None:
        if faulty.any():
            raise InputError(f"{self._cell(int(faulty.argmax()))} {cause}")

    def not_negative(self) -> "NumberColumn":
        self.refuse(self.values < 0, "is negative")
        return self

    def spread(self, cells: Ints, size: int, place: Place) -> "NumberColumn":
        """A longer column that has these values at `cells`, and is missing elsewhere."""
        values, missing = np.zeros(size, self.values.dtype), np.ones(size, np.bool_)
        values[cells] = self.values
        missing[cells] = False if self.missing is None else self.missing
        return NumberColumn(values, missing, place)

    def finest(self) -> tuple[int, int]:
        """The power of ten that makes every value whole, and a cell that needs all of it."""
        if self.values.dtype.kind != "f":
            return 1, 0
        cells = np.flatnonzero(self.values != np.rint(self.values))
        scale, cell = 1, 0
        while cells.size:
            scale, cell = scale * 10, int(cells[0])
            if scale > 10**MAX_DECIMALS:
                raise InputError(f"{self._cell(cell)} {_TOO_FINE}")
            values = self.values[cells]
            cells = cells[np.rint(values * scale) / scale != values]
        return scale, cell

    def scaled(self, scale: int, default: int = 0) -> Ints:
        """Whole numbers in a new array, with `default` where missing."""
        if self.values.dtype.kind == "f":
            whole: Ints = np.rint(self.values * scale).astype(np.int64)
        else:
            whole = self.values.astype(np.int64)
            whole *= scale
        if self.missing is not None:
            whole[self.missing] = default
        return whole

    def _largest(self) -> float:
        return max(float(self.values.max(initial=0)), -float(self.values.min(initial=0)))

    def _cell(self, index: int) -> str:
        value = self.values[index].item()
        if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
            value = int(value)
        return f"{self.place(index)} {value}"


def common_scale(columns: Iterable[NumberColumn]) -> int:
    """The least power of ten that makes all the columns whole, if that keeps them in range."""
    needs = [(*column.finest(), column) for column in columns]
    scale, cell, finest = max(needs, key=lambda need: need[0])
    for _, _, column in needs:
        if column._largest() * scale > MAX_NUMBER:
            column.refuse(
                np.abs(column.values.astype(np.float64)) * scale > MAX_NUMBER,
                f"is too large beside the decimals of {finest._cell(cell)}, which lower the "
                f"limit to {math.floor(MAX_NUMBER / scale):,}; round those decimals",
            )
    return scale


def _as_float(cell: object, place: Place, index: int) -> float:
    if type(cell) is int and abs(cell) <= MAX_NUMBER:
        return float(cell)
    if type(cell) is Decimal and cell.is_finite() and cell.copy_abs() <= MAX_NUMBER:
        nearest = float(cell)
        if Decimal(repr(nearest)) == cell:
            return nearest
    what = place(index)
    number = exact(cell, what)
    if not -MAX_NUMBER <= number <= MAX_NUMBER:
        raise InputError(f"{what} {shown(cell)} {_TOO_LARGE}")
    if Fraction(repr(float(number))) != number:
        raise InputError(f"{what} {shown(cell)} {_TOO_FINE}")
    return float(number)
