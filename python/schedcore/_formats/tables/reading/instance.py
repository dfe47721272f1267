"""From tables to an instance."""

from dataclasses import replace

from ...._base.errors import InputError, listed, located
from ...._model.draft import Draft
from ...._model.goals import DUE_TERMS
from ...._model.instance import Instance
from ...._model.machines import MachineDraft
from ...read_options import ReadOptions
from .. import is_frame
from ..cells.vocabulary import DOWNTIME, HOLIDAYS, MACHINES, RESOURCES, SETUPS, SHIFTS, Kind
from .adoption import note_adopted
from .calendars.downtime import add_downtime
from .calendars.holidays import add_holidays
from .calendars.recurrence import clock_change_horizon, machine_records
from .calendars.shifts import add_shifts
from .calendars.stops import Calendars
from .context import Context
from .gather import gather_tables
from .jobs.fields import Jobs
from .jobs.needs import Resources
from .jobs.work import doubt_days
from .machines import listed_machines, read_groups, read_starting_families
from .problems import Problems, gathering
from .settings import Settings
from .setups import Setups
from .shop import Shop, find_shop
from .table import Table

_CALENDAR_READERS = ((DOWNTIME, add_downtime), (SHIFTS, add_shifts), (HOLIDAYS, add_holidays))


def read_tables(source: object, options: ReadOptions, context: Context | None = None) -> Instance:
    """A `context` is left with what was understood, even after an error."""
    context = context or Context(Problems())
    with gathering("the jobs frame" if is_frame(source) else source, context.problems):
        instance = _instance(*gather_tables(source, options, context), context)
    return instance


def _instance(tables: list[Table], settings: Settings, context: Context) -> Instance:
    problems, timeline = context.problems, settings.timeline
    table, name = tables[0], tables[0].grid.name
    shop = _shop(tables, settings, problems)
    resources = Resources(_of(RESOURCES, tables))
    jobs = Jobs(table, shop, timeline, resources)
    calendars = Calendars(shop, timeline)
    for kind, add in _CALENDAR_READERS:
        for other in _of(kind, tables):
            with problems.noting():
                add(calendars, other)
    starts = read_starting_families(_of(MACHINES, tables), shop, jobs.families)
    setups = Setups(shop, jobs.families, starts)
    for other in _of(SETUPS, tables):
        if setups.general or any(setups.by_machine):
            raise InputError(f"{other.grid.name}: another sheet has setups too; keep one")
        setups.read(other, timeline)
    if unseen := [title for title in context.renames if title not in context.titles_seen]:
        problems.add(f"{name}: --column names {listed(unseen)}, which no table has")
    problems.stop_if_any()

    with located(name):
        horizon = clock_change_horizon(
            timeline, calendars.machines, *_reach(jobs, setups), problems
        )
        records = machine_records(shop.names, calendars.machines, timeline, horizon)
        for record, own, family in zip(records, setups.by_machine, starts, strict=True):
            record |= {"setups": own, "starts_as": family}
        machines = MachineDraft(records)
    draft = Draft(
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
        setups=setups.general,
        pinned_machines=jobs.pinned_machines,
        pinned_starts=jobs.pinned_starts,
        links=jobs.links,
        resources=resources.counts,
        needs=jobs.needs,
        extra=jobs.extra,
        clock=timeline.clock,
    )
    instance = _finished(draft, name, settings)
    if any(stops.shifts for stops in calendars.machines):
        doubt_days(table)
    if not instance._columns.terms.isdisjoint(DUE_TERMS) and jobs.dues is None:
        problems.warn(f"{name}: there is no 'due' column, so no job is ever late")
    if any(starts) and not _of(SETUPS, tables):
        problems.warn(f"{name}: there is no setups table, so 'starts as' has no effect")
    if resources.counts and not jobs.needs and "needs" not in table.offered:
        problems.warn(f"{name}: there is no 'needs' column, so the resources have no effect")
    for other in tables:
        note_adopted(other)
    return instance


def _of(kind: Kind, tables: list[Table]) -> list[Table]:
    return [table for table in tables if table.kind.name == kind.name]


def _shop(tables: list[Table], settings: Settings, problems: Problems) -> Shop:
    lists, given = _of(MACHINES, tables), settings.machines
    if not isinstance(given, list) and (names := listed_machines(lists)):
        given = names if given in (None, len(names)) else given
    shop = find_shop(given, tables[0], [t for t in tables[1:] if t not in lists], problems)
    read_groups(lists, shop)
    return shop


def _finished(draft: Draft, name: str, settings: Settings) -> Instance:
    try:
        return Instance._of(replace(draft.finish(), notation=settings.notation))
    except InputError as error:  # one about a cell names its file already
        raise InputError(f"{name}: {str(error).removeprefix(f'{name}: ')}") from None


def _reach(jobs: Jobs, setups: Setups) -> tuple[float, float]:
    """When the last job is ready, and the most work that there can be."""
    count = len(jobs.names)
    starts = [
        column.values.max(initial=0) for column in (jobs.releases, jobs.pinned_starts) if column
    ]
    lags = jobs.links.lags.values.sum() if jobs.links and jobs.links.lags else 0
    work = jobs.durations.values.reshape(count, -1).max(axis=1).sum() if count else 0
    return float(max(starts, default=0)), float(work + lags) + count * setups.longest
