"""Checks of arguments, and the core's answers in users' units and words."""

from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._base.errors import InputError, shown
from ..._model.columns import Columns
from ..._model.instance import columns_of
from ..._model.numbers import Ints


def whole_number(value: object, name: str, lowest: int, highest: int) -> int:
    is_whole = type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))
    if is_whole and lowest <= (number := int(value)) <= highest:  # type: ignore[call-overload]
        return int(number)
    raise InputError(
        f"{name} must be a whole number from {lowest:,} to {highest:,}, not {shown(value)}"
    )


def supported_columns(instance: object) -> Columns:
    """Of an instance that orders alone can describe, with one classic objective."""
    columns = columns_of(instance)
    if columns.special_rules:
        raise InputError(f"schedcore.search cannot handle {', '.join(columns.special_rules)}")
    try:
        _core.require_blocks(columns.problem)
    except _core.RefusedError as refusal:
        raise explained(refusal, columns) from None
    return columns


def counts_late_jobs(columns: Columns) -> bool:
    return columns.terms == {"weighted_late"}


def unscaled_costs(costs: Ints, columns: Columns) -> NDArray[np.float64]:
    scale = columns.objective_scale
    return costs.astype(np.float64) * float(scale.denominator) / float(scale.numerator)


def explained(refusal: _core.RefusedError, columns: Columns) -> InputError:
    cause, job = refusal.args
    if job is not None:
        cause = cause.replace("{job}", f"job {shown(columns.job_names[job])} (number {job})")
    return InputError(cause)
