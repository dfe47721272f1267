"""Changeovers as the core takes them: a few dense matrices, which machines share where they can."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._base.limits import MAX_SETUP_CELLS, MAX_SETUP_FAMILIES, require_at_most
from .numbers import Flags, Ints
from .setups import SetupTable

_FEW_CELLS = 2**20  # up to here, every different table simply gets a matrix of its own


class SetupMatrices(NamedTuple):
    """The keywords of `_core.Problem`."""

    families: Ints
    setups: Ints
    setup_tables: Ints
    starts_as: Ints


class _Entries(NamedTuple):
    befores: Ints  # rows of a matrix
    afters: Ints
    times: Ints


def setup_matrices(
    general: SetupTable,
    own: Sequence[SetupTable],
    family_names: Sequence[str],
    families: Ints,
    starts_as: Sequence[str | None],
    leaves_as: Mapping[int, str | None],
    durations: Ints,
) -> SetupMatrices:
    """Families with no changeover all share row 0."""
    tables = {id(table): table for table in own}
    left = {*family_names, *starts_as, *leaves_as.values()}
    row = _rows([general, *tables.values()], left, set(family_names))
    # A job without a family has -1, which picks the last entry.
    job_rows = np.array([*(row.get(name, 0) for name in family_names), 0], np.int64)[families]
    size = len(row) + 1

    def rows_run_on(machines: list[int]) -> Flags:
        able = (durations[:, machines if durations.shape[1] > 1 else [0]] >= 0).any(axis=1)
        return np.bincount(job_rows[able], minlength=size) > 0

    matrices, matrix_of = _matrices(_entries(general, row), _groups(own, row), size, rows_run_on)
    if leaves_as:
        exits = {job: row.get(name, 0) for job, name in leaves_as.items()}
        matrices = _with_exits(matrices, job_rows, exits)
    first_rows = np.array([row.get(name, -1) for name in starts_as], np.int64)
    return SetupMatrices(job_rows, matrices, matrix_of, first_rows)


def _rows(
    tables: Iterable[SetupTable], left: Collection[str | None], entered: Collection[str]
) -> dict[str | None, int]:
    """Numbers the families between which some changeover can occur."""
    names: set[str] = set()
    for table in tables:
        can_leave = np.array([name in left for name in table.names], np.bool_)
        can_enter = np.array([name in entered for name in table.names], np.bool_)
        occurs = (table.times > 0) & can_leave[table.befores] & can_enter[table.afters]
        needed = np.zeros(len(table.names), np.bool_)
        needed[table.befores[occurs]] = needed[table.afters[occurs]] = True
        names.update(table.names[index] for index in np.flatnonzero(needed).tolist())
    require_at_most(len(names), MAX_SETUP_FAMILIES, "families with setups")
    return {name: index for index, name in enumerate(sorted(names), 1)}


def _entries(table: SetupTable, row: Mapping[str | None, int]) -> _Entries:
    rows = np.array([row.get(name, 0) for name in table.names], np.int64)
    befores, afters = rows[table.befores], rows[table.afters]
    kept = (befores > 0) & (afters > 0)
    return _Entries(befores[kept], afters[kept], table.times[kept])


def _groups(
    own: Sequence[SetupTable], row: Mapping[str | None, int]
) -> list[tuple[_Entries, list[int]]]:
    """Each different table, with the machines that have it."""
    by_content: dict[bytes, tuple[_Entries, list[int]]] = {}
    by_identity: dict[int, list[int]] = {}
    for machine, table in enumerate(own):
        if id(table) not in by_identity:
            entries = _entries(table, row)
            content = np.concatenate(entries).tobytes()
            by_identity[id(table)] = by_content.setdefault(content, (entries, []))[1]
        by_identity[id(table)].append(machine)
    return list(by_content.values())


def _matrices(
    general: _Entries,
    groups: list[tuple[_Entries, list[int]]],
    size: int,
    rows_run_on: Callable[[list[int]], Flags],
) -> tuple[Ints, Ints]:
    """The matrices, and each machine's.

    A machine reads only the columns of the families that it can run, so machines with no family in
    common can share a matrix however their tables differ.
    """
    share = len(groups) > 1 and len(groups) * size**2 > _FEW_CELLS
    taken: list[Flags] = []  # for each matrix, the columns that some machine reads
    places = []
    for _, machines in groups:
        read = rows_run_on(machines) if share else np.ones(size, np.bool_)
        read[0] = not share
        free = (index for index, other in enumerate(taken) if not (other & read).any())
        if (matrix := next(free, len(taken)) if share else len(taken)) == len(taken):
            _require_room(len(taken) + 1, size)
            taken.append(np.zeros(size, np.bool_))
        taken[matrix] |= read
        places.append((matrix, read))

    matrices = np.zeros((len(taken), size, size), np.int64)
    matrices[:, general.befores, general.afters] = general.times
    matrix_of = np.zeros(sum(len(machines) for _, machines in groups), np.int64)
    for ((befores, afters, times), machines), (matrix, read) in zip(groups, places, strict=True):
        kept = read[afters]
        matrices[matrix, befores[kept], afters[kept]] = times[kept]
        matrix_of[machines] = matrix
    return matrices, matrix_of


def _with_exits(matrices: Ints, job_rows: Ints, exits: Mapping[int, int]) -> Ints:
    """Moves each job that is entered as one family and left as another to a row for that pair."""
    pairs = {(row, row): row for row in range(matrices.shape[1])}
    for job, left in exits.items():
        job_rows[job] = pairs.setdefault((job_rows.item(job), left), len(pairs))
    _require_room(len(matrices), len(pairs))
    entered_as, left_as = np.array(list(pairs)).T
    return np.ascontiguousarray(matrices[:, left_as[:, None], entered_as])


def _require_room(matrices: int, size: int) -> None:
    things = "setups (machines with different tables x families x families)"
    require_at_most(matrices * size**2, MAX_SETUP_CELLS, things)
