"""From tables to an instance."""

from dataclasses import replace

from ...._base.errors import InputError, listed, located
from ...._model.draft import Draft
from ...._model.instance import Instance
from ...._model.machines import MachineDraft
from ...read_options import ReadOptions
from .. import is_frame
from ..cells.grid import Grid, cell_text
from ..cells.vocabulary import (
    DOWNTIME,
    HOLIDAYS,
    JOBS,
    MACHINES,
    SETTINGS,
    SETUPS,
    SHIFTS,
    SIDE_TABLES,
)
from .calendars import Calendars
from .context import Context
from .jobs import Jobs
from .problems import Problems, gathering
from .recurrence import clock_change_horizon, machine_records
from .settings import Settings, notation_of, renames_of, settings_of, with_sheet
from .setups import read_setups
from .shop import find_shop
from .sources import main_sheet, one_grid, open_source, other_grids
from .table import Table

Grids = dict[str, list[Grid]]


def read_tables(source: object, options: ReadOptions) -> Instance:
    with gathering("the jobs frame" if is_frame(source) else source) as problems:
        instance = _read(source, options, problems)
    return instance


def _read(source: object, options: ReadOptions, problems: Problems) -> Instance:
    context = Context(problems, notation_of(options), renames_of(options))
    grids = _grids(source, options, context)
    for grid in grids.get(SETTINGS.name, ()):
        options = with_sheet(options, grid, problems)
    settings = settings_of(options)
    context.notation = settings.notation
    return _instance(grids, settings, context)


def _grids(source: object, options: ReadOptions, context: Context) -> Grids:
    """A table given by an option takes the place of the workbook's sheet."""
    sheet = None if options.sheet is None else str(options.sheet)
    opened = open_source(source, JOBS, context, sheet or "")
    if isinstance(opened, Grid):
        if sheet is not None:
            raise InputError(f"{opened.name}: is not a workbook, so --sheet does not apply")
        grids = {JOBS.name: [opened]}
    else:
        sheet = main_sheet(opened, JOBS, context, sheet)
        grids = {JOBS.name: [opened.grid(sheet)]} | other_grids(opened, sheet, context)
    for kind in SIDE_TABLES:
        if (given := getattr(options, kind.name)) is not None:
            with context.problems.noting():
                grids[kind.name] = [one_grid(given, kind, context)]
    context.problems.stop_if_any()
    return grids


def _instance(grids: Grids, settings: Settings, context: Context) -> Instance:
    problems, timeline = context.problems, settings.timeline
    tables: list[Table] = []
    kinds = (JOBS, DOWNTIME, SHIFTS, HOLIDAYS, *([MACHINES] if settings.machines is None else []))
    pending = [(grid, kind) for kind in kinds for grid in grids.get(kind.name, ())]
    for grid, kind in pending:
        with problems.noting():
            tables.append(Table(grid, kind, context))
    if len(tables) < len(pending):
        problems.stop_if_any()
    table, name = tables[0], tables[0].grid.name
    shop = find_shop(settings.machines or _listed_machines(tables), table, tables[1:], problems)

    jobs = Jobs(table, shop, timeline)
    calendars = Calendars(shop, timeline)
    adders = {
        DOWNTIME.name: calendars.add_downtime,
        SHIFTS.name: calendars.add_shifts,
        HOLIDAYS.name: calendars.add_holidays,
    }
    for other in tables:
        if add := adders.get(other.kind.name):
            with problems.noting():
                add(other)
    setups: dict[tuple[str, str], float] = {}
    for grid in grids.get(SETUPS.name, ()):
        if setups:
            raise InputError(f"{grid.name}: another sheet has setups too; keep one")
        setups = read_setups(grid, jobs.families, timeline, context)
    if unseen := [title for title in context.renames if title not in context.titles_seen]:
        problems.add(f"{name}: --column names {listed(unseen)}, which no table has")
    problems.stop_if_any()
    if any(stops.shifts for stops in calendars.machines):
        jobs.doubt_days()
    if settings.objective in ("weighted_late", "weighted_tardiness") and jobs.dues is None:
        problems.warn(f"{name}: there is no 'due' column, so no job is ever late")

    with located(name):
        horizon = clock_change_horizon(
            timeline, calendars.machines, *_reach(jobs, setups), problems
        )
        machines = MachineDraft(machine_records(shop.names, calendars.machines, timeline, horizon))
    columns = Draft(
        objective=settings.objective,
        machines=machines,
        job_names=jobs.names,
        durations=jobs.durations,
        weights=jobs.weights,
        releases=jobs.releases,
        dues=jobs.dues,
        deadlines=jobs.deadlines,
        resumable=jobs.resumable,
        families=jobs.families,
        setups=setups,
        pinned_machines=jobs.pinned_machines,
        pinned_starts=jobs.pinned_starts,
        extra=jobs.extra,
        clock=timeline.clock,
    ).finish()
    with located(name):
        return Instance._of(replace(columns, notation=settings.notation))


def _listed_machines(tables: list[Table]) -> list[str] | None:
    return [
        name
        for table in tables
        if table.kind is MACHINES
        for name in table.read(table.columns["machine"], cell_text, required=True)
        if name
    ] or None


def _reach(jobs: Jobs, setups: dict[tuple[str, str], float]) -> tuple[float, float]:
    """When the last job is ready, and the most work that there can be."""
    count = len(jobs.names)
    starts = [
        column.values.max(initial=0) for column in (jobs.releases, jobs.pinned_starts) if column
    ]
    work = jobs.durations.values.reshape(count, -1).max(axis=1).sum() if count else 0
    return float(max(starts, default=0)), float(work) + count * max(setups.values(), default=0)
