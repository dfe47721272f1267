"""Which sheet of a workbook holds which table."""

from collections.abc import Sequence
from contextlib import suppress

from ...._base.errors import InputError, listed, shown, unknown
from ..cells.catalogue import Kind
from ..cells.grid import Grid, folded
from ..cells.headers import EXTRA, HEADER_ROWS, columns_in, has_header
from ..cells.job_columns import JOBS, ORDERS, ROUTINGS
from ..cells.spelling import is_slip, key
from ..cells.vocabulary import (
    DOWNTIME,
    MACHINES,
    MAINTENANCE,
    PLAN,
    RESOURCES,
    SETTINGS,
    SIDE_TABLES,
)
from ..cells.workbooks import Workbook
from .account import Account
from .context import Context
from .maintenance import WHEN

_OF_THE_PLANT = (*SIDE_TABLES, MACHINES, SETTINGS)
BESIDE_JOBS = (*_OF_THE_PLANT, ROUTINGS)
GUIDE = "guide"  # the template's sheet of explanations


def places_services(grid: Grid, context: Context) -> bool:
    """A table of maintenance with fixed times is one of downtime."""
    return not columns_in(grid.rows, MAINTENANCE, context.renames_for(MAINTENANCE)).isdisjoint(WHEN)


class Sheets:
    def __init__(self, book: Workbook, context: Context) -> None:
        self._book, self._context, self._problems = book, context, context.problems
        self._told = {
            s: context.sheets[folded(s)] for s in book.sheet_names if folded(s) in context.sheets
        }

    def settings(self) -> list[Grid]:
        grids = [self._book.grid(sheet) for sheet in self._named(SETTINGS)]
        self._context.accounts += [Account(grid.name, SETTINGS.name, grid.sheet) for grid in grids]
        return grids

    def grids(self, main: Kind, wanted: str | None) -> dict[str, list[Grid]]:
        """By the kind's name. Warns of sheets that are not read, but look as if they should be."""
        book, context = self._book, self._context
        for name in context.sheets.keys() - set(map(folded, book.sheet_names)):
            if context.sheets[name] != EXTRA:
                raise InputError(f"{book.name}: {unknown('sheet', name, book.sheet_names)}")
        jobs, routings = self._jobs_and_routings(main, wanted)
        sheets = {kind.name: [s for s in self._named(kind) if s != jobs] for kind in _OF_THE_PLANT}
        sheets |= {JOBS.name: [jobs], ROUTINGS.name: [routings] if routings else []}
        taken = {sheet for names in sheets.values() for sheet in names}
        for sheet in (sheet for sheet in book.sheet_names if sheet not in taken):
            is_aside = sheet in self._told or (sheet == GUIDE and context.format is not None)
            name = f"{book.name}: sheet {shown(sheet)}"
            is_empty = not self._top(sheet).rows
            context.accounts.append(Account(name, sheet=sheet, is_set_aside=is_aside or is_empty))
            if not is_aside:
                self._doubt_unread(sheet, jobs, [k for k in BESIDE_JOBS if not sheets[k.name]])
        del sheets[SETTINGS.name]
        grids = {kind: list(map(book.grid, names)) for kind, names in sheets.items()}
        return {
            kind: [g for g in own if g.rows or kind == JOBS.name] for kind, own in grids.items()
        }

    def _jobs_and_routings(self, main: Kind, wanted: str | None) -> tuple[str, str | None]:
        """A sheet of operations holds the jobs themselves, unless another holds the orders."""
        context = self._context
        if main is ORDERS:
            return self.main_sheet(ORDERS, wanted), None
        named = [
            sheet for sheet in self._named(ROUTINGS) if context.knows(3) or sheet in self._told
        ]
        if wanted is None and named and not self._named(JOBS):
            heads = [s for s in self._unnamed() if s not in named and self._holds_orders(s)]
            wanted = heads[0] if len(heads) == 1 else None
        jobs = self.main_sheet(JOBS, wanted, besides=named)
        others = [sheet for sheet in named if sheet != jobs and self._top(sheet).rows]
        is_whole = self._fits(jobs, JOBS)
        if not (others or is_whole) and context.knows(3):
            others = [s for s in self._unnamed() if s != jobs and self._fits(s, ROUTINGS)]
            others *= len(others) == 1
        for sheet in others:
            if sheet in self._told or not is_whole or self._fits(sheet, ROUTINGS):
                if is_whole:
                    self._problems.hint = (
                        f"{self._book.name}: the steps are read from {shown(sheet)}; to leave that "
                        f'sheet out, give --sheets "{sheet}={EXTRA}"'
                    )
                return jobs, sheet
        return jobs, None

    def _holds_orders(self, sheet: str) -> bool:
        names = columns_in(self._top(sheet).rows, ORDERS, self._context.renames_for(ORDERS))
        return "job" in names and len(names) > 1 and not self._fits(sheet, PLAN)

    def main_sheet(self, kind: Kind, wanted: str | None = None, besides: Sequence[str] = ()) -> str:
        """The one that is `wanted`, or named for the table, or alone in having its header."""
        book, is_jobs = self._book, kind.name == JOBS.name
        if wanted is not None:
            for sheet in book.sheet_names:
                if folded(sheet) == folded(wanted):
                    return sheet
            raise InputError(f"{book.name}: {unknown('sheet', wanted, book.sheet_names)}")
        if named := self._named(kind):
            others = [s for s in self._unnamed() if s not in (named[0], *besides) and kind is JOBS]
            rivals = [sheet for sheet in others if self._looks_like(sheet, kind)]
            if rivals and self._fits(named[0], kind):
                self._problems.hint = (
                    f"{book.name}: the jobs are read from {shown(named[0])}, and not from "
                    f"{listed(rivals)}; choose with --sheet"
                )
                self._problems.warn(self._problems.hint)
            return named[0]
        sheets = self._unnamed() or self._named(RESOURCES)  # a name that any sheet once could have
        fitting = sheets if len(sheets) == 1 else [s for s in sheets if self._fits(s, kind)]
        if len(fitting) != 1:
            self._context.accounts += [
                Account(f"{book.name}: sheet {shown(s)}", sheet=s) for s in sheets
            ]
            cause = "each could be" if fitting else "none looks like"
            option = ", or choose it with --sheet" if is_jobs else ""
            raise InputError(
                f"{book.name}: of the sheets {listed(fitting or book.sheet_names)}, {cause} the "
                f"{kind.name} table, with {listed(kind.required)}; name one {kind.name!r}{option}"
            )
        return fitting[0]

    def _doubt_unread(self, sheet: str, jobs: str, absent: list[Kind]) -> None:
        place = f"{self._book.name}: the sheet {shown(sheet)} is not read"
        is_of_orders = key(sheet) in JOBS.sheet_keys and key(jobs) not in JOBS.sheet_keys
        if is_of_orders or (self._holds_orders(sheet) and not self._fits(sheet, JOBS)):
            self._problems.warn(
                f"{place}; if it has the orders and {shown(jobs)} their steps, name them "
                f"'orders' and {ROUTINGS.name!r}"
            )
            return
        for kind in () if key(sheet) in PLAN.sheet_keys else reversed(absent):
            alike = any(name in key(sheet) or is_slip(key(sheet), name) for name in kind.sheet_keys)
            if alike or (kind is not ROUTINGS and self._looks_like(sheet, kind)):
                self._problems.warn(
                    f"{place}; if it is the {kind.name} table, name it {kind.name!r}"
                )
                return

    def _named(self, kind: Kind) -> list[str]:
        free = [sheet for sheet in self._book.sheet_names if sheet not in self._told]
        named = [sheet for name in kind.sheet_keys for sheet in free if key(sheet) == name]
        if kind in (DOWNTIME, MAINTENANCE):
            named = [sheet for sheet in named if self._has_services(sheet) == (kind is MAINTENANCE)]
        return [sheet for sheet, name in self._told.items() if name == kind.name] + named

    def _has_services(self, sheet: str) -> bool:
        is_named = key(sheet) in MAINTENANCE.sheet_keys and self._context.knows(3)
        return is_named and places_services(self._top(sheet), self._context)

    def _unnamed(self) -> list[str]:
        named = {sheet for kind in _OF_THE_PLANT for sheet in self._named(kind)}
        return [s for s in self._book.sheet_names if s not in named and s not in self._told]

    def _top(self, sheet: str) -> Grid:
        with suppress(InputError):
            return self._book.grid(sheet, HEADER_ROWS)
        return Grid(sheet, [[""]])

    def _fits(self, sheet: str, kind: Kind) -> bool:
        return has_header(self._top(sheet).rows, kind, self._context.renames_for(kind))

    def _looks_like(self, sheet: str, kind: Kind) -> bool:
        if len(kind.required) < 2 and kind is not DOWNTIME:
            return False
        return self._fits(sheet, kind) and not self._fits(sheet, PLAN)
