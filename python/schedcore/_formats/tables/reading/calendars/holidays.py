"""The holidays table."""

from datetime import date, time, timedelta
from functools import partial

from ..table import Table
from ..values import day_in
from .owners import Calendars


def add_holidays(calendars: Calendars, table: Table) -> None:
    """Whole days, from midnight to midnight."""
    calendars.require_origin(table)
    column, until = table.columns["date"], table.columns.get("to")
    firsts = table.read(column, partial(day_in, column, latest=time.max), required=True)
    lasts = table.read(until, partial(day_in, column))
    for row, owners in calendars.rows(table):
        first = firsts[row] or date.min
        last = lasts[row] or first
        start = calendars.timeline.on_day(first)
        end = calendars.timeline.on_day(last, timedelta(days=1))
        if last < first:
            table.refuse(row, table.columns["to"], "is before the first day")
        for stops in owners:
            stops.listed.append((start, end))
