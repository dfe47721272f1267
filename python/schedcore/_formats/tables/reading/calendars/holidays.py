"""The holidays table."""

from datetime import date, datetime, time, timedelta
from functools import partial

from ....._base.errors import InputError
from ...cells.dates import date_in
from ...cells.grid import Cell
from ..table import Table
from ..timeline import FIRST_YEAR
from .stops import Calendars


def add_holidays(calendars: Calendars, table: Table) -> None:
    """Whole days, from midnight to midnight."""

    def day(cell: Cell, latest: time = time(23, 59)) -> date:
        found = date_in(cell, table.date_order)
        if found is None or found.year < FIRST_YEAR:
            raise InputError("is not a date like 2027-12-24")
        if isinstance(found, datetime) and time() < found.time() < latest:
            raise InputError("has a time of day; put parts of days in the downtime table")
        return found.date() if isinstance(found, datetime) else found

    calendars.require_origin(table)
    firsts = table.read(table.columns["date"], partial(day, latest=time.max), required=True)
    lasts = table.read(table.columns.get("to"), day)
    for row, machines in calendars.rows(table):
        first = firsts[row] or date.min
        last = lasts[row] or first
        start = calendars.timeline.on_day(first)
        end = calendars.timeline.on_day(last, timedelta(days=1))
        if last < first:
            table.refuse(row, table.columns["to"], "is before the first day")
        for stops in machines if end > 0 else ():
            stops.listed.append((max(start, 0), end))
