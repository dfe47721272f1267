"""From NumPy arrays to columns, with no Python object per job."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.errors import InputError, shown
from .._base.limits import MAX_CELLS, MAX_JOBS, require_at_most
from .columns import Columns, NumberedNames
from .draft import Draft
from .machines import MachineDraft, machine_records
from .numbers import NumberColumn


def columns_from_arrays(
    durations: ArrayLike,
    machines: object,
    objective: object,
    weights: ArrayLike | None,
    releases: ArrayLike | None,
    dues: ArrayLike | None,
) -> Columns:
    shop = MachineDraft(machine_records(machines))
    table, width = _as_array(durations, "durations"), len(shop.names)
    if table.ndim == 0 or table.shape[1:] not in ((), (width,)):
        raise InputError(f"durations must have shape (n,) or (n, {width}), not {table.shape}")
    require_at_most(len(table), MAX_JOBS, "jobs")
    require_at_most(table.size, MAX_CELLS, "durations (jobs x machines)")
    names = NumberedNames(len(table))

    def column(values: NDArray[Any], key: str, optional: bool) -> NumberColumn:
        def place(cell: int) -> str:
            index = [int(part) for part in np.unravel_index(cell, values.shape)]
            return f"{key}s{index} (job {shown(names[index[0]])}): {key}"

        return NumberColumn.of_array(values, place, optional=optional)

    def per_job(values: ArrayLike | None, key: str) -> NumberColumn | None:
        if values is None:
            return None
        array = _as_array(values, f"{key}s")
        if array.shape != (len(table),):
            raise InputError(f"{key}s must have shape ({len(table)},), not {array.shape}")
        return column(array, key, optional=key == "due")

    return Draft(
        objective=objective,
        machines=shop,
        job_names=names,
        durations=column(table, "duration", optional=table.ndim == 2),
        weights=per_job(weights, "weight"),
        releases=per_job(releases, "release"),
        dues=per_job(dues, "due"),
    ).finish()


def _as_array(values: ArrayLike, what: str) -> NDArray[Any]:
    try:
        array = values if isinstance(values, np.ma.MaskedArray) else np.asarray(values)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be an array of numbers with rows of one length") from None
    if array.dtype.kind not in "iufO":
        raise InputError(f"{what} must hold numbers, not {array.dtype}")
    return array
