"""From NumPy arrays to columns, with no Python object per job."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.errors import InputError, shown
from .._base.limits import MAX_CELLS, MAX_JOBS, MAX_SETUP_FAMILIES, require_at_most
from .columns import Columns, NumberedNames
from .draft import Draft
from .machines import MachineDraft, machine_records
from .numbers import Ints, NumberColumn
from .routes import LinkDraft
from .setups import SetupDraft


def columns_from_arrays(
    durations: ArrayLike,
    machines: object,
    objective: object,
    weights: ArrayLike | None,
    releases: ArrayLike | None,
    dues: ArrayLike | None,
    families: ArrayLike | None,
    setups: ArrayLike | None,
    links: ArrayLike | None,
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

    changeovers = None if setups is None else _setups(_as_array(setups, "setups"))
    return Draft(
        objective=objective,
        machines=shop,
        job_names=names,
        durations=column(table, "duration", optional=table.ndim == 2),
        weights=per_job(weights, "weight"),
        releases=per_job(releases, "release"),
        dues=per_job(dues, "due"),
        families=_families(families, len(table), changeovers),
        setups=changeovers or {},
        links=None if links is None else _links(_as_array(links, "links"), len(table)),
    ).finish()


def _setups(matrix: NDArray[Any]) -> SetupDraft:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"setups must be a square matrix, not of shape {matrix.shape}")
    size = len(matrix)
    require_at_most(size, MAX_SETUP_FAMILIES, "families with setups")
    times = NumberColumn.of_array(
        matrix, lambda cell: f"setups{list(divmod(cell, size))}: time", optional=False
    )
    befores, afters = np.divmod(np.arange(size * size), max(size, 1))
    return SetupDraft(tuple(f"F{row + 1}" for row in range(size)), befores, afters, times)


def _families(families: ArrayLike | None, jobs: int, setups: SetupDraft | None) -> list[str] | None:
    if families is None:
        if setups and len(setups.names) != jobs:
            raise InputError(f"without families, setups must have shape ({jobs}, {jobs})")
        return list(setups.names) if setups else None
    array = _as_array(families, "families")
    if array.shape != (jobs,):
        raise InputError(f"families must have shape ({jobs},), not {array.shape}")
    count = len(setups.names) if setups else MAX_SETUP_FAMILIES
    names = [f"F{row + 1}" for row in range(count)]
    return [names[row] for row in _indices(array, count, "families[{}]").tolist()]


def _links(array: NDArray[Any], jobs: int) -> LinkDraft | None:
    if not array.size:
        return None
    if array.shape[1:] not in ((2,), (3,)):
        raise InputError(f"links must have shape (k, 2) or (k, 3), not {array.shape}")
    before, after = (_indices(array[:, side], jobs, f"links[{{}}, {side}]") for side in (0, 1))
    if array.shape[1] == 2:
        return LinkDraft(before, after)
    lags = NumberColumn.of_array(array[:, 2], "links[{}, 2]: lag".format, optional=False)
    return LinkDraft(before, after, lags)


def _indices(array: NDArray[Any], count: int, place: str) -> Ints:
    column = NumberColumn.of_array(array, place.format, optional=False)
    values = column.values
    stray = (values < 0) | (values >= count) | (values % 1 != 0)
    column.refuse(stray, f"is not a whole number from 0 to {count - 1:,}")
    return column.scaled(1)


def _as_array(values: ArrayLike, what: str) -> NDArray[Any]:
    try:
        array = values if isinstance(values, np.ma.MaskedArray) else np.asarray(values)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be an array of numbers with rows of one length") from None
    if array.dtype.kind not in "iufO":
        raise InputError(f"{what} must hold numbers, not {array.dtype}")
    return array
