"""Joins a table of orders with their routings, by order or by part, into one table of steps."""

from collections.abc import Callable

from ....._base.errors import counted, listed, located, shown, unknown
from ....._base.limits import MAX_JOBS, require_at_most
from ...cells.catalogue import Scope
from ...cells.grid import Cell, cell_text, folded
from ...cells.job_columns import JOBS
from ...cells.lists import matcher
from ...cells.spelling import key, near_misses
from ..adoption import set_aside
from ..column import Column
from ..table import Table
from .pieces import counts_pieces
from .progress import note_left_out
from .status import CLOSED, read_states

Steps = dict[str, list[int]]  # rows of the routings, by order or by part
_QUIETLY_IDLE = ("operation name", "time unit")


def joined(orders: Table, routings: Table) -> Table:
    """An order's own routing wins over its part's. The column "order" marks the result."""
    names = orders.columns.setdefault("job", orders.columns.get("job") or orders.columns["part"])
    by_order, by_part = _steps(routings)
    lists = _routings_of(orders, names, routings, by_order, by_part)
    with located(routings.grid.name):
        require_at_most(sum(map(len, lists)), MAX_JOBS, "steps of all orders")
    heads = orders.select([row for row, own in enumerate(lists) for _ in own])
    table = routings.select([row for own in lists for row in own])
    table.kind, table.faulty = JOBS, table.faulty | heads.faulty
    table.columns.pop("order", None)
    parts = [own.columns.pop("part", None) for own in (heads, table)]
    names = heads.columns.pop("job")
    table.extra = [*[part for part in parts if part][:1], *heads.extra, *table.extra]
    if not by_part:
        for part in (part for part in parts if part and part.key != names.key):
            part.disuse()
    table.columns |= {"job": names, "order": names}
    _add_columns(table, heads, is_by_part=bool(by_part))
    if by_part and "quantity" in heads.offered and table.durations and not counts_pieces(table):
        column = table.durations[0]
        if not (column.told or key(column.title).startswith("duration")):
            column.warn(
                "is read as the time for the whole order, whatever its quantity; settle it with "
                f"{column.option('time per piece')} or {column.option('duration')}"
            )
    keys = " and ".join(["order"] * bool(by_order) + ["part"] * bool(by_part)) or "order"
    if not routings.source.context.format:
        routings.problems.note(f"{routings.grid.name}: gives the steps of the orders, by {keys}")
    return table


def _steps(routings: Table) -> tuple[Steps, Steps]:
    """A name may be written on its first row only."""
    columns = [routings.columns.get(name) for name in ("order", "part")]
    orders, parts = (routings.read(column, cell_text) for column in columns)
    steps: tuple[Steps, Steps] = {}, {}
    spellings: dict[str, str] = {}
    own: list[int] | None = None
    named, last_part, is_told = columns[0] or routings.columns["part"], None, False
    for row, (order, part) in enumerate(zip(orders, parts, strict=True)):
        if name := order or (part if part != last_part or own is None else None):
            if name not in spellings:
                spellings[name] = spellings.setdefault(folded(name), name)
            own, named = (
                steps[not order].setdefault(spellings[name], []),
                columns[not order] or named,
            )
            last_part = part
        elif own is None:
            routings.refuse(row, named, "is empty")
            continue
        elif named.cells[row] == "" and not is_told:
            routings.warn(row, named, "is empty, and is read as the one above it")
            is_told = True
        own.append(row)
    return steps


def _routings_of(
    orders: Table, names: Column, routings: Table, by_order: Steps, by_part: Steps
) -> list[list[int]]:
    part = orders.columns.get("part") or names
    own = orders.read(names, _finder(by_order), required=True)
    shared = orders.read(part, _finder(by_part))
    lists = [
        by_order.get(a or "") or by_part.get(b or "") or []
        for a, b in zip(own, shared, strict=True)
    ]
    first: dict[str, int] = {}
    for row, name in enumerate(map(cell_text, names.cells)):
        if name and first.setdefault(folded(name), row) != row:
            cause = f"is already the order in {orders.row_name(first[folded(name)])}"
            orders.refuse(row, names, f"{cause}; give each row a name of its own")
    if lacking := [
        row for row, steps in enumerate(lists) if not steps and row not in orders.faulty
    ]:
        states = read_states(orders)
        column, known = (part, by_part) if by_part else (names, by_order)
        for row in (row for row in lacking if states[row] not in CLOSED):
            orders.refuse(row, column, _lack(orders, routings, cell_text(column.cells[row]), known))
        note_left_out(orders, [row for row in lacking if states[row] in CLOSED])
    if strays := by_order.keys() - set(own):
        routings.problems.warn(
            f"{routings.grid.name}: the steps of {counted(len(strays), 'order')} are left out, as "
            f"{orders.grid.name} does not have {listed(sorted(strays), 5)}"
        )
    _tell_of_idle_parts(routings, by_part, set(shared))
    return lists


def _tell_of_idle_parts(routings: Table, by_part: Steps, wanted: set[str | None]) -> None:
    """A slip in a part's name would take that step out of all its orders."""
    if not (idle := [name for name in by_part if name not in wanted]):
        return
    column, steps = routings.columns["part"], routings.offered.get("step")
    routings.problems.note(f"{column.place}: no order is for {listed(idle, 5)}")

    def numbers(name: str) -> set[Cell]:
        return {steps[0].cells[row] for row in by_part[name]} if steps else set()

    for a, b in near_misses(sorted(by_part, key=lambda name: len(by_part[name]))):
        if (a in wanted) != (b in wanted) and numbers(a).isdisjoint(numbers(b)):
            column.warn(f"has {shown(a)} and {shown(b)}, which are read as two parts")


def _finder(steps: Steps) -> Callable[[Cell], str]:
    match = matcher(steps)
    return lambda cell: match(cell_text(cell))


def _lack(orders: Table, routings: Table, name: str, known: Steps) -> str:
    if "order" not in routings.columns and "part" not in orders.columns:
        return (
            f"has no routing. Those in {routings.grid.name} are by part, so add a 'part' column, "
            'or name it with --column "TITLE=part"'
        )
    nearest = str(unknown("name", name, known)).removeprefix(f"unknown name {shown(name)}")
    return f"has no routing in {routings.grid.name}{nearest}"


def _add_columns(table: Table, heads: Table, *, is_by_part: bool) -> None:
    """Where both tables have a column, the step's counts, unless it speaks of the whole order."""
    for column in heads.per_machine:
        _set_aside(table, column, "it belongs in the routings")
    given = {name: [column] for name, column in heads.columns.items()} | heads.offered
    for name, columns in given.items():
        field = JOBS.fields[name]
        rivals = table.offered.get(name) or list(filter(None, [table.columns.get(name)]))
        losers, cause = columns, f"the routings give the {name}"
        if field.scope is Scope.STEP:
            losers = [] if name in _QUIETLY_IDLE else columns
            cause = cause if rivals else "it belongs in the routings"
        elif field.repeats or not rivals:
            losers, columns = [], [*rivals, *columns]
        elif field.scope is Scope.ORDER and (is_by_part or "" in rivals[0].cells):
            losers, cause = rivals, f"the orders give the {name}"
        for column in losers:
            _set_aside(table, column, cause)
        if losers is columns or field.scope is Scope.STEP:
            continue
        if name in heads.columns:
            table.columns[name] = columns[0]
        else:
            table.offered[name] = columns
    table.blank = table.blank | heads.blank


def _set_aside(table: Table, column: Column, cause: str) -> None:
    set_aside(column, cause)
    if all(other.key != column.key for other in table.extra):
        table.extra.append(column)
