"""A link's share, kept as the float that prints as its decimal."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, shown
from .._base.limits import MAX_NUMBER
from .numbers import Place, exact


def share_column(cells: Sequence[Any], place: Place) -> NDArray[np.float64]:
    """None is 1. A Fraction such as 5/6 becomes the float below it, so that 5/6 of 6 stays 5."""
    shares = np.ones(len(cells))
    for at, cell in enumerate(cells):
        if type(cell) in (float, int) and 0 <= cell <= 1:
            shares[at] = cell
        elif cell is not None:
            if not 0 <= (share := exact(cell, place(at))) <= 1:
                raise InputError(f"{place(at)} must be from 0 to 1, not {shown(cell)}")
            nearest = float(share)
            shares[at] = math.nextafter(nearest, 0) if Fraction(repr(nearest)) > share else nearest
    return shares


@lru_cache(maxsize=4_096)
def share_fraction(share: float) -> Fraction:
    """A fraction of short terms by which every duration rounds up as it does by the decimal."""
    decimal = Fraction(repr(share))
    near = decimal.limit_denominator(MAX_NUMBER)
    if near >= decimal:
        return near
    # The next fraction above `near` in the Farey sequence.
    top, bottom = near.as_integer_ratio()
    denominator = MAX_NUMBER - (MAX_NUMBER + pow(top, -1, bottom)) % bottom
    return Fraction((top * denominator + 1) // bottom, denominator)
