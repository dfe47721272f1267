"""Collects an instance's tables and settings, from a workbook's sheets and from the options."""

from dataclasses import dataclass

from ...._base.errors import InputError
from ...read_options import ReadOptions
from .. import names_a_table
from ..cells.catalogue import Kind
from ..cells.grid import Grid
from ..cells.headers import columns_in
from ..cells.job_columns import JOBS, ORDERS, ROUTINGS
from ..cells.vocabulary import DOWNTIME, MACHINES, MAINTENANCE, RESOURCES, SETUPS, SIDE_TABLES
from .account import Account
from .context import Context
from .header import open_table
from .resources import needs_columns
from .settings import Settings, settings_of, take_options, with_sheet
from .setups import setups_table
from .sheets import Sheets, places_services
from .sources import one_grid, open_source
from .table import Table

Grids = dict[str, list[Grid]]


@dataclass
class Gathered:
    jobs: Table  # or orders
    routings: Table | None
    others: list[Table]
    settings: Settings

    def of(self, kind: Kind) -> list[Table]:
        return [table for table in self.others if table.kind.name == kind.name]


def gather_tables(source: object, options: ReadOptions, context: Context) -> Gathered:
    take_options(options, context)
    has_machines_file = names_a_table(options.machines)
    grids, options = _grids(source, options, context)
    settings = settings_of(options._replace(machines=None) if has_machines_file else options)
    context.notation, context.has_dates = settings.notation, settings.timeline.clock is not None

    tables: list[Table] = []
    is_complete, has_routings = True, bool(grids.get(ROUTINGS.name))
    # Maintenance comes before the resources, as it may need them.
    others = sorted(SIDE_TABLES, key=lambda kind: kind is RESOURCES)
    for kind in (ORDERS if has_routings else JOBS, ROUTINGS, MACHINES, *others):
        for grid in grids.get(kind.name, ()):
            if kind is MACHINES and settings.machines and not _says_more(grid, context):
                context.accounts.append(Account(grid.name, sheet=grid.sheet))
            elif kind is RESOURCES and not (
                options.resources is not None or _are_needed(tables, context)
            ):
                context.accounts.append(Account(grid.name, sheet=grid.sheet))
                context.problems.warn(f"{grid.name} is not read, as no 'needs' column is")
            else:
                count = len(tables)
                with context.problems.noting():
                    table = setups_table(grid, context) if kind is SETUPS else None
                    tables.append(open_table(grid, kind, context) if table is None else table)
                is_complete &= len(tables) > count
    if not is_complete:
        context.problems.stop_if_any()
    routings = tables.pop(1) if has_routings else None
    return Gathered(tables[0], routings, tables[1:], settings)


def _grids(source: object, options: ReadOptions, context: Context) -> tuple[Grids, ReadOptions]:
    """A table given by an option takes the place of the workbook's sheet."""
    sheet = None if options.sheet is None else str(options.sheet)
    main = JOBS if options.routings is None else ORDERS
    opened = open_source(source, main, context, [*filter(None, [sheet]), *context.sheets])
    if isinstance(opened, Grid):
        if sheet is not None or options.sheets:
            flag = "--sheets" if sheet is None else "--sheet"
            raise InputError(f"{opened.name}: is not a workbook, so {flag} does not apply")
        grids = {JOBS.name: [opened]}
    else:
        sheets = Sheets(opened, context)
        for grid in sheets.settings():
            options = with_sheet(options, grid, context)
        grids = sheets.grids(main, sheet)
    for kind in (ROUTINGS, *SIDE_TABLES, *[MACHINES] * names_a_table(options.machines)):
        if (given := getattr(options, kind.name)) is not None:
            context.accounts += [Account(grid.name) for grid in grids.pop(kind.name, ())]
            with context.problems.noting():
                grid = one_grid(given, kind, context)
                are_stops = kind is MAINTENANCE and _are_stops(grid, context)
                grids.setdefault((DOWNTIME if are_stops else kind).name, []).append(grid)
    context.problems.stop_if_any()
    return grids, options


def _are_stops(grid: Grid, context: Context) -> bool:
    has_start = "start" in columns_in(grid.rows, DOWNTIME, context.renames_for(DOWNTIME))
    return has_start and not places_services(grid, context)


def _says_more(machines: Grid, context: Context) -> bool:
    """Than the names, which an option replaces."""
    names = columns_in(machines.rows, MACHINES, context.renames_for(MACHINES)) - {"machine"}
    return any(context.knows(MACHINES.fields[name].since) for name in names)


def _are_needed(tables: list[Table], context: Context) -> bool:
    """An older workbook may have a sheet of resources for its own ends."""
    is_marked = context.format is not None and context.knows(2)
    is_told = RESOURCES.name in context.sheets.values()
    return is_marked or is_told or any(needs_columns(t) or "crew size" in t.offered for t in tables)
