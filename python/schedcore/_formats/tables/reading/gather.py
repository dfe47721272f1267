"""Collects an instance's tables and settings, from a workbook's sheets and from the options."""

from ...._base.errors import InputError
from ...read_options import ReadOptions
from .. import names_a_table
from ..cells.grid import Grid
from ..cells.headers import added_meaning_of, best_header, renamed
from ..cells.vocabulary import JOBS, MACHINES, RESOURCES, SETTINGS, SETUPS, SIDE_TABLES
from .account import Account
from .context import FIRST_FORMAT, FORMAT, Context
from .settings import Settings, notation_of, renames_of, settings_of, with_sheet
from .setups import setups_table
from .sources import main_sheet, one_grid, open_source, other_grids
from .table import Table

Grids = dict[str, list[Grid]]


def gather_tables(
    source: object, options: ReadOptions, context: Context
) -> tuple[list[Table], Settings]:
    """The jobs come first."""
    context.notation, context.renames = notation_of(options), renames_of(options)
    grids, has_machines_file = _grids(source, options, context), names_a_table(options.machines)
    for grid in grids.get(SETTINGS.name, ()):
        context.accounts.append(Account(grid.name, SETTINGS.name))
        options = with_sheet(options, grid, context)
    settings = settings_of(options._replace(machines=None) if has_machines_file else options)
    context.notation = settings.notation

    tables: list[Table] = []
    is_complete = True
    for kind in (JOBS, MACHINES, *SIDE_TABLES):
        for grid in grids.get(kind.name, ()):
            if kind is MACHINES and settings.machines and not _says_more(grid, context):
                context.accounts.append(Account(grid.name))
            elif (
                kind is RESOURCES and options.resources is None and not _are_needed(tables, context)
            ):
                context.accounts.append(Account(grid.name))
                context.problems.warn(f"{grid.name} is not read, as no 'needs' column is")
            else:
                try:
                    tables.append(
                        setups_table(grid, context)
                        if kind is SETUPS
                        else Table(grid, kind, context)
                    )
                except InputError as error:
                    context.problems.add(str(error))
                    is_complete = False
    if not is_complete:
        context.problems.stop_if_any()
    return tables, settings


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
    for kind in (*SIDE_TABLES, *[MACHINES] * names_a_table(options.machines)):
        if (given := getattr(options, kind.name)) is not None:
            context.accounts += [Account(grid.name) for grid in grids.get(kind.name, ())]
            with context.problems.noting():
                grids[kind.name] = [one_grid(given, kind, context)]
    context.problems.stop_if_any()
    return grids


def _says_more(machines: Grid, context: Context) -> bool:
    """Than the names, which an option replaces."""
    top, score = best_header(machines.rows, MACHINES, context.renames)
    titles = (renamed(cell, context.renames) for cell in machines.rows[top]) if score else ()
    return context.format != FIRST_FORMAT and any(
        added_meaning_of(title, MACHINES) for title in titles
    )


def _are_needed(tables: list[Table], context: Context) -> bool:
    """An older workbook may have a sheet of resources for its own ends."""
    return context.format == FORMAT or any("needs" in table.offered for table in tables)
