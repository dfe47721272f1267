"""From the tables of jobs to the jobs, in steps. Their values hold only if no fault is noted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ....._base.errors import located
from ....._base.limits import MAX_EXTRA_COLUMNS, MAX_JOBS, require_at_most
from ....._model.numbers import Exact, Flags
from ...cells.grid import cell_texts, column_letters
from ..column import Column
from ..resources import Resources
from ..shop import Choice, Shop
from ..table import Table
from ..timeline import Timeline
from ..totals import without_total
from ..values import read_values
from .choices import allowed_by, doubt_steps_without_machines, read_choices
from .compound_cells import apply_time_units, split_durations
from .dates import Dates, Pins, read_dates, read_pins
from .families import last_families, read_families
from .links import LinkReader, Links, transfer_shares
from .names import read_names
from .needs import Needs
from .order_values import fill_in_quantities, keep_to_first_steps, pass_on_from_gone
from .orders import joined
from .outline import read_outline
from .pieces import take_batch_size_as_quantity
from .progress import Progress, doubt_ends, note_left_out, read_progress, take_machines
from .remaining import Remaining
from .routings import Routings, find_routings
from .status import CLOSED, State
from .steps import Steps, arrange_steps
from .work import Work, WorkReader


@dataclass
class Jobs:
    """By the rows of `table`, which are those to plan."""

    table: Table
    names: tuple[str, ...]
    work: Work
    dates: Dates
    pins: Pins
    resumable: Flags
    families: list[str | None]
    left_set_up: dict[int, str | None]  # by machine: the family of the job that ended last
    links: Links
    needs: Needs
    setup_needs: Needs
    progress: Progress
    extra: dict[str, tuple[str, ...]]


@dataclass(frozen=True)
class Plant:
    """What the reading of jobs goes by."""

    shop: Shop
    efficiencies: Sequence[Exact]
    resources: Resources
    timeline: Timeline
    now: Exact | None


def table_of_steps(jobs: Table, routings: Table | None, timeline: Timeline) -> Table:
    """One row for each job or step, with every cell standing for itself."""
    tables = [without_total(table, timeline) for table in (jobs, routings) if table is not None]
    for table in tables:
        apply_time_units(table)
    split_durations(tables[-1])
    table = joined(*tables) if tables[1:] else tables[0]
    with located(table.grid.name):
        require_at_most(len(table), MAX_JOBS, "jobs")
        require_at_most(len(table.extra), MAX_EXTRA_COLUMNS, "extra columns")
    take_batch_size_as_quantity(table)
    return table


def read_jobs(table: Table, plant: Plant, *, jobs_are_families: bool) -> Jobs:
    shop, timeline = plant.shop, plant.timeline
    routings = find_routings(table)
    orders = routings.rows.values() if routings else ()
    fill_in_quantities(table, orders)
    progress = read_progress(table, shop, timeline)
    doubt_ends(table, progress, plant.now)
    steps = arrange_steps(table, routings, progress.states) if routings else Steps()
    keep_to_first_steps(table, steps.stages.values())
    take_machines(table, shop, progress, steps.taken)
    left_set_up = last_families(table, shop, progress, jobs_are_families)

    outline = read_outline(table, timeline)
    closed = progress.rows(*CLOSED)
    note_left_out(table, [row for row in closed if row not in steps.merged])
    reader = LinkReader(table, timeline, routings, steps, {*closed, *outline})
    links = reader.read(progress, outline, has_now=plant.now is not None)
    gone = {*closed, *outline, *steps.merged}
    pass_on_from_gone(table, orders if gone else (), gone)

    left = Remaining.of(table, steps, gone)
    table, progress, links = (
        left.table,
        progress.select(left.rows) if gone else progress,
        left.renumbered(links),
    )
    names = read_names(table, has_steps=routings is not None)
    choices = read_choices(left.with_alternatives, shop)
    if routings:
        doubt_steps_without_machines(table, choices[: len(table)])
    work = _read_work(left, plant, progress, links, choices)
    return Jobs(
        table=table,
        names=names,
        work=work,
        dates=read_dates(table, timeline, left.stages if routings else None, links.ready),
        pins=read_pins(table, shop, timeline, choices),
        resumable=np.array(read_values(table, "resumable", timeline), np.bool_),
        families=read_families(table, jobs_are_families),
        left_set_up=left_set_up,
        links=links,
        needs=Needs(table, "needs", plant.resources, shop).with_crew_sizes(timeline),
        setup_needs=Needs(table, "setup needs", plant.resources, shop),
        progress=progress,
        extra=_extra(table, routings, left.rows),
    )


def _read_work(
    left: Remaining, plant: Plant, progress: Progress, links: Links, choices: list[Choice]
) -> Work:
    """Also gives the links their shares."""
    table, owners = left.with_alternatives, left.owners
    count = len(left.rows)
    jobs = [*range(count), *owners]
    progress = progress.select(jobs) if owners else progress
    set_up = {row for row in progress.rows(State.RUNNING) if _is_set_up(progress, row, plant.now)}
    passed_on = transfer_shares(table, plant.timeline, progress, links)
    reader = WorkReader(table, plant.shop, plant.timeline, progress, set_up, passed_on)
    work = reader.read(allowed_by(choices, table, plant.shop), plant.efficiencies)
    if owners:
        np.fmin.at(work.durations, owners, work.durations[count:].copy())
        work.durations, work.own_setups = work.durations[:count], work.own_setups[:count]
        left.take_over_from_alternatives()
    for before, after in links.lags if work.shares else ():
        if before in work.shares:
            links.shares.setdefault((before, after), work.shares[before])
    return work


def _is_set_up(progress: Progress, row: int, now: Exact | None) -> bool:
    """Where only the start is known, the setup is part of the time since then."""
    if progress.is_set_up[row]:
        return True
    return now is not None and (progress.starts[row] is None or progress.says_what_remains(row))


def _extra(table: Table, routings: Routings | None, rows: list[int]) -> dict[str, tuple[str, ...]]:
    """Reports find each job's order and step under these two titles."""
    if not routings or not rows:
        return _carried(table.extra, {})
    taken = [column.key for column in (routings.order_column, routings.step_column) if column]
    named = {
        title: tuple(map(cells.__getitem__, rows))
        for title, cells in (("order", routings.orders), ("step", routings.steps))
    }
    return _carried((column for column in table.extra if column.key not in taken), named)


def _carried(
    columns: Iterable[Column], extra: dict[str, tuple[str, ...]]
) -> dict[str, tuple[str, ...]]:
    for column in columns:
        title, letters = column.title, column_letters(column.index)
        while not title or title in extra:
            title = f"{title} ({letters})" if title else f"column {letters}"
        if column.cells:
            extra[title] = cell_texts(column.cells)
    return extra
