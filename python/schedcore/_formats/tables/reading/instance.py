"""From tables to an instance."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np

from ...._base.errors import InputError, listed, located
from ...._model.columns import NOT_PINNED
from ...._model.draft import Draft
from ...._model.goals import DUE_TERMS
from ...._model.instance import Instance
from ...._model.machines import MachineDraft
from ...._model.numbers import Exact, NumberColumn
from ...._model.resources import ResourceDraft
from ...._model.routes import LinkDraft
from ...._model.shares import share_column
from ...read_options import ReadOptions
from .. import is_frame
from ..cells.vocabulary import DOWNTIME, HOLIDAYS, MACHINES, MAINTENANCE, RESOURCES, SETUPS, SHIFTS
from .account import note_meanings
from .bulk import Floats, as_floats, number_column
from .calendars.downtime import add_downtime
from .calendars.holidays import add_holidays
from .calendars.owners import Calendars, Unit
from .calendars.recurrence import calendar_records, clock_change_horizon
from .calendars.shifts import add_shifts
from .context import Context
from .gather import Gathered, gather_tables
from .jobs.pipeline import Jobs, Plant, read_jobs, table_of_steps
from .jobs.running import Running
from .jobs.work import doubt_days
from .machines import MachineList
from .maintenance import Maintenance
from .problems import Problems, gathering
from .resources import Resources, needs_columns
from .setups import Setups, names_jobs
from .shop import Shop, find_shop
from .table import Table

_CALENDAR_READERS = ((DOWNTIME, add_downtime), (SHIFTS, add_shifts), (HOLIDAYS, add_holidays))


def read_tables(source: object, options: ReadOptions, context: Context | None = None) -> Instance:
    """A `context` is left with what was understood, even after an error."""
    context = context or Context(Problems())
    with gathering("the jobs frame" if is_frame(source) else source, context.problems):
        instance = _instance(gather_tables(source, options, context), context)
    return instance


def _instance(tables: Gathered, context: Context) -> Instance:
    problems, settings, name = context.problems, tables.settings, tables.jobs.grid.name
    timeline, now = settings.timeline, settings.now
    table = table_of_steps(tables.jobs, tables.routings, timeline)
    resources = Resources(tables.of(RESOURCES))
    resources.look_through([table, *tables.of(MAINTENANCE)])
    machines = MachineList(tables.of(MACHINES), timeline)
    shop = _shop(table, tables, machines, resources)
    unlimited, pausing = machines.unlimited(shop), machines.resumable_setups(shop)
    plant = Plant(shop, machines.efficiencies(shop), resources, timeline, now)
    jobs = read_jobs(table, plant, jobs_are_families=names_jobs(tables.of(SETUPS), table))
    calendars = _calendars(tables, plant)
    maintenance = Maintenance(shop, resources, timeline, now or 0, unlimited)
    for other in tables.of(MAINTENANCE):
        maintenance.read(other)
    with located(name):
        units = calendars.units()
    needs, setup_needs = jobs.needs.checked(), jobs.setup_needs.checked()
    starts = machines.starting_families(shop, jobs.families)
    starts = [jobs.left_set_up.get(machine, family) for machine, family in enumerate(starts)]
    setups = _setups(tables.of(SETUPS), shop, jobs, starts, plant)
    if unseen := [title for title in context.renames if title not in context.titles_seen]:
        problems.add(f"{name}: --column names {listed(unseen)}, which no table has")
    problems.stop_if_any()

    running = Running(jobs, calendars, units, unlimited, now)
    reported = running.go_on()
    problems.stop_if_any()
    with located(name):
        of_machines, of_units = _calendar_records(calendars, units, jobs, setups)
        for machine, record in enumerate(of_machines):
            record |= {
                "setups": setups.by_machine[machine],
                # A job that goes on has no changeover, like a first job.
                "starts_as": None if machine in running.occupied else starts[machine],
                "resumable_setups": pausing[machine],
                "unlimited": unlimited[machine],
                "maintenance": maintenance.by_machine[machine],
            }
        draft = _draft(jobs, settings.objective, MachineDraft(of_machines), ResourceDraft(of_units))
    draft = replace(
        draft, setups=setups.general, needs=needs, setup_needs=setup_needs, clock=timeline.clock
    )
    try:
        instance = Instance._of(
            replace(draft.finish(), notation=settings.notation, reported=reported)
        )
    except InputError as error:  # one about a cell names its file already
        is_placed = str(error).startswith((f"{name}: ", f"{table.grid.name}: "))
        with nullcontext() if is_placed else located(name, file=tables.jobs.grid.file):
            raise
    _doubt(instance, tables, jobs, calendars, resources)
    note_meanings(context.accounts, problems)
    return instance


def _shop(table: Table, tables: Gathered, machines: MachineList, resources: Resources) -> Shop:
    given, lists = tables.settings.machines, tables.of(MACHINES)
    if not isinstance(given, list) and machines.names and given in (None, len(machines.names)):
        given = machines.names
    others = [
        own for own in (tables.routings, *tables.others) if own is not None and own not in lists
    ]
    shop = find_shop(given, table, others, resources.is_mentioned)
    machines.add_groups(shop)
    return shop


def _calendars(tables: Gathered, plant: Plant) -> Calendars:
    calendars = Calendars(plant.shop, plant.resources, plant.timeline)
    for kind, add in _CALENDAR_READERS:
        for table in tables.of(kind):
            with table.problems.noting():
                add(calendars, table)
    return calendars


def _setups(
    tables: list[Table], shop: Shop, jobs: Jobs, starts: list[str | None], plant: Plant
) -> Setups:
    families = dict(zip(jobs.names, jobs.families, strict=True)) if tables else {}
    setups = Setups(shop, families, starts)
    for table in tables:
        if setups.general or any(setups.by_machine):
            raise InputError(f"{table.grid.name}: another sheet has setups too; keep one")
        setups.read(table, plant.timeline)
    return setups


def _calendar_records(
    calendars: Calendars, units: list[Unit], jobs: Jobs, setups: Setups
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Of the machines, and of the resources."""
    timeline, names = calendars.timeline, calendars.shop.names
    owners = [*calendars.machines, *(unit.stops for unit in units)]
    horizon = clock_change_horizon(timeline, owners, *_reach(jobs, setups), jobs.table.problems)
    records = calendar_records([*names, *(unit.name for unit in units)], owners, timeline, horizon)
    for record, unit in zip(records[len(names) :], units, strict=True):
        record |= {"count": unit.units, "groups": unit.groups}
    return records[: len(names)], records[len(names) :]


def _reach(jobs: Jobs, setups: Setups) -> tuple[float, float]:
    """When the last job is ready, and the most work that there can be."""
    starts = [own for own in (jobs.dates.release, jobs.pins.starts) if own is not None]
    ready = max(float(np.fmax.reduce(own, initial=0)) for own in starts)
    longest = np.fmax.reduce(jobs.work.durations, axis=1, initial=0)
    work = float(
        longest.sum() + np.nansum(jobs.work.own_setups) + float(sum(jobs.links.lags.values()))
    )
    return ready, work + len(jobs.names) * setups.longest


def _draft(jobs: Jobs, objective: str, machines: MachineDraft, resources: ResourceDraft) -> Draft:
    table, work, dates = jobs.table, jobs.work, jobs.dates

    def placed(name: str, values: Floats, width: int = 1) -> NumberColumn:
        column = table.columns.get(name)
        return number_column(values.ravel(), lambda at: f"{table.place(at // width, column)}:")

    def numbers(name: str, values: Floats | None) -> NumberColumn | None:
        return None if values is None else placed(name, values)

    is_pinned = (jobs.pins.machines != NOT_PINNED).any()
    return Draft(
        objective=objective,
        machines=machines,
        job_names=jobs.names,
        durations=placed("duration", work.durations, work.durations.shape[1]),
        weights=numbers("weight", dates.weight),
        releases=numbers("release", dates.release),
        dues=numbers("due", dates.due),
        deadlines=numbers("deadline", dates.deadline),
        resumable=jobs.resumable,
        families=jobs.families,
        pinned_machines=jobs.pins.machines if is_pinned else None,
        pinned_starts=numbers("pinned start", jobs.pins.starts if is_pinned else None),
        own_setups=numbers("setup time", work.own_setups),
        links=_links(jobs),
        resources=resources,
        extra=jobs.extra,
    )


def _links(jobs: Jobs) -> LinkDraft | None:
    links, table = jobs.links, jobs.table
    if not links.lags:
        return None
    before, after = np.array(list(links.lags), np.int64).T

    def column(name: str, values: Sequence[Exact | None]) -> NumberColumn:
        return number_column(as_floats(values), lambda link: f"{table.place(after[link])}: {name}")

    draft = LinkDraft(before, after, column("lag", list(links.lags.values())))
    if links.max_lags:
        draft = draft._replace(
            max_lags=column("max wait", list(map(links.max_lags.get, links.lags)))
        )
    if links.shares:
        draft = draft._replace(shares=share_column(list(map(links.shares.get, links.lags)), str))
    return draft


def _doubt(
    instance: Instance, tables: Gathered, jobs: Jobs, calendars: Calendars, resources: Resources
) -> None:
    columns, table = instance._columns, jobs.table
    name, warn = tables.jobs.grid.name, table.problems.warn
    if any(stops.shifts for stops in calendars.machines):
        doubt_days(table)
    if not columns.terms.isdisjoint(DUE_TERMS) and jobs.dates.due is None:
        warn(f"{name}: there is no 'due' column, so no job is ever late")
    if any("starts as" in own.offered for own in tables.of(MACHINES)) and not tables.of(SETUPS):
        warn(f"{name}: there is no setups table, so 'starts as' has no effect")
    is_named = any(needs_columns(own) for own in (table, *tables.of(MAINTENANCE)))
    if resources.counts and not (is_named or jobs.needs.units):
        warn(f"{name}: there is no 'needs' column, so the resources have no effect")
    if jobs.setup_needs.units and not columns.has_setups:
        warn(f"{name}: no job has a setup time or a changeover, so 'setup needs' has no effect")
    resources.doubt_names(table)
