"""How far each job has got, by all the columns that speak of it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import partial

from ....._base.errors import InputError, counted, listed
from ....._model.numbers import Exact
from ...cells.grid import cell_text
from ..adoption import adopt, offered, set_aside
from ..shop import Shop
from ..table import Table, and_more
from ..timeline import Timeline
from ..values import read_values
from .pieces import read_quantities
from .status import CLOSED, State, read_states, rows_in


@dataclass
class Progress:
    """By row. None is unknown."""

    states: list[State]
    starts: list[Exact | None]
    ends: list[Exact | None]
    machines: list[int | None]
    remaining: list[Exact | None]  # time
    quantities: list[Exact | None]
    pieces_left: list[Exact | None]
    shares_left: list[Exact | None]  # of a duration, where some of it is done
    is_set_up: list[bool]  # pieces have come off this very step

    def select(self, rows: Sequence[int]) -> "Progress":
        return Progress(*(list(map(getattr(self, f.name).__getitem__, rows)) for f in fields(self)))

    def rows(self, *states: State) -> list[int]:
        return rows_in(self.states, *states)

    def says_what_remains(self, row: int) -> bool:
        return self.remaining[row] is not None or self.shares_left[row] is not None


def read_progress(table: Table, shop: Shop, timeline: Timeline) -> Progress:
    states = read_states(table)
    cancelled = set(rows_in(states, State.CANCELLED))
    ends = list(read_values(table, "actual end", timeline, skip=cancelled))
    for row, _ in _filled(ends):
        states[row] = State.DONE
    closed = set(rows_in(states, *CLOSED))
    quantities = list(read_quantities(table, timeline, closed))
    progress = Progress(
        states=states,
        starts=list(read_values(table, "actual start", timeline, skip=closed)),
        ends=ends,
        machines=_machines(table, shop, cancelled),
        remaining=list(_remaining(table, timeline, closed)),
        quantities=quantities,
        pieces_left=quantities[:],
        shares_left=[None] * len(table),
        is_set_up=[False] * len(table),
    )
    _count_pieces(table, timeline, progress, closed)
    _count_shares(table, timeline, progress, closed)
    for row, _ in _filled(progress.starts):
        states[row] = max(states[row], State.RUNNING)
    for row, remaining in _filled(progress.remaining):
        if remaining == 0 and table.knows(3):
            states[row] = State.DONE
    return progress


def _filled(values: Sequence[Exact | None]) -> list[tuple[int, Exact]]:
    """With their rows. Most tables have none."""
    if values.count(None) == len(values):
        return []
    return [(row, value) for row, value in enumerate(values) if value is not None]


def _machines(table: Table, shop: Shop, cancelled: set[int]) -> list[int | None]:
    if column := offered(table, "actual machine"):
        read = partial(table.read, column.overwritten(cancelled), shop.one)
        return adopt(table, {"actual machine": column}, read) or [None] * len(table)
    return [None] * len(table)


def _remaining(table: Table, timeline: Timeline, closed: set[int]) -> Sequence[Exact | None]:
    column = offered(table, "remaining")
    if column and column.source.grid.labels.get(column.index) == "%":
        set_aside(table.offered.pop("remaining")[0], "it holds shares and not times")
    values = read_values(table, "remaining", timeline, skip=closed)
    if not column or column.unit or column.told or values.count(None) == len(values):
        return values
    if any(cell_text(cell).replace(",", "").replace(".", "").isdigit() for cell in column.distinct):
        doubt, others = f"is read as time in {timeline.unit}", table.durations
        if not others and len(column.title.split()) == 1:
            column.warn(f"{doubt}; for pieces, give {column.option('remaining quantity')}")
        elif others and others[0].unit not in (None, timeline.unit_seconds):
            column.warn(f"{doubt}, unlike {others[0].title!r}; add a unit to its title")
    return values


def _count_pieces(table: Table, timeline: Timeline, progress: Progress, closed: set[int]) -> None:
    """Pieces that the order has delivered say nothing of where its steps stand."""
    for name in ("quantity done", "remaining quantity"):
        if not (column := offered(table, name)):
            continue
        if table.durations and "quantity" not in table.offered:
            set_aside(column, "there is no 'quantity' column to compare it with")
            continue
        is_own = column.source is table.source and table.knows(3)
        for row, pieces in enumerate(read_values(table, name, timeline, skip=closed)):
            whole = progress.quantities[row]
            if pieces is None or (whole is None and name == "quantity done"):
                continue
            left = max((whole or 0) - pieces, 0) if name == "quantity done" else pieces
            progress.pieces_left[row] = left
            if whole and table.knows(3):
                _set_share_left(progress, row, Fraction(left, whole), is_own)
                progress.is_set_up[row] |= is_own and name == "quantity done" and pieces > 0
            elif left == 0 and whole is None and table.knows(3):
                progress.states[row] = State.DONE


def _count_shares(table: Table, timeline: Timeline, progress: Progress, closed: set[int]) -> None:
    """Pieces that are counted win over an estimate."""
    for row, done in _filled(read_values(table, "percent complete", timeline, skip=closed)):
        if done > 1:
            table.refuse(row, table.offered["percent complete"][0], "is more than all of it")
        elif done == 1 or progress.shares_left[row] is None:
            _set_share_left(progress, row, 1 - done, True)
            progress.is_set_up[row] |= done > 0
            if (pieces := progress.quantities[row]) is not None and done:
                progress.pieces_left[row] = pieces * (1 - done)


def _set_share_left(progress: Progress, row: int, share: Exact, is_own: bool) -> None:
    progress.shares_left[row] = share if share != 1 else None
    state = State.DONE if share == 0 else State.RUNNING if share < 1 else State.OPEN
    if is_own or state is State.DONE:
        progress.states[row] = max(progress.states[row], state)


def doubt_ends(table: Table, progress: Progress, now: Exact | None) -> None:
    ends = enumerate(progress.ends if now is not None else ())
    if rows := [row for row, end in ends if end is not None and end > (now or 0)]:
        text = f"is after --now, but the job is taken as done{and_more(len(rows))}"
        table.warn(rows[0], table.offered["actual end"][0], text)


def note_left_out(table: Table, rows: Sequence[int]) -> None:
    if rows:
        names = [cell_text(table.columns["job"].cells[row]) for row in rows[:6]]
        table.problems.note(
            f"{table.grid.name}: the plan leaves out {counted(len(rows), 'job')} whose status is "
            f"done or cancelled, or with nothing left: {listed([*names, *rows[6:]], most=5)}"
        )


def take_machines(table: Table, shop: Shop, progress: Progress, rows: Sequence[int]) -> None:
    """Of rows that say by themselves where their step is running."""
    for row in rows:
        if progress.machines[row] is None:
            progress.machines[row] = only_machine(table, shop, row)


def only_machine(table: Table, shop: Shop, row: int) -> int | None:
    machines = set(range(len(shop.names)))
    with suppress(InputError):  # it may be gone
        for column in filter(None, map(table.columns.get, ("machines", "pinned machine"))):
            if column.cells[row] != "":
                machines &= set(shop.some(column.cells[row]) or machines)
        if filled := [column for column in table.per_machine if column.cells[row] != ""]:
            machines &= {m for column in filled for m in shop.members(column.machine or "")}
        return machines.pop() if len(machines) == 1 else None
    return None
