"""Options for tables, checked: from the arguments, and from a workbook's settings sheet."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from ...._base.decoding import require_encoding
from ...._base.errors import InputError, as_list, as_object, located, require_format, shown, unknown
from ...._base.limits import MAX_MACHINES, require_at_most
from ...._model.clock import UNIT_SECONDS, Clock, zone_named
from ...._model.goals import TERMS, goals_text, read_goals
from ...._model.notation import Notation
from ...._model.numbers import Exact, exact
from ...._model.records import require_texts
from ...read_options import ReadOptions
from .. import names_a_table
from ..cells.dates import DATE_ORDERS, date_in, time_of_day
from ..cells.durations import UNIT_WORDS
from ..cells.grid import Cell, Grid, cell_text, folded, quoted, tidy
from ..cells.headers import EXTRA
from ..cells.job_columns import JOBS, ORDERS, ROUTINGS
from ..cells.numerals import number_in
from ..cells.spelling import key, words
from ..cells.vocabulary import MACHINES, SETTINGS, SIDE_TABLES
from .context import FORMAT, FORMATS, Context, is_known
from .problems import Problems
from .timeline import ORIGIN_ADVICE, Timeline

KINDS = {kind.name: kind for kind in (JOBS, ROUTINGS, MACHINES, *SIDE_TABLES)}
_SETTINGS = (
    "objective",
    "origin",
    "now",
    "unit",
    "timezone",
    "machines",
    "due_time",
    "date_order",
    "decimal",
)
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_TERM = re.compile(r"[A-Za-z]+(?:[-_ ]+[A-Za-z]+)*")
_HEADERS = ("setting", "settings", "option", "key", "name")


@dataclass(frozen=True)
class Settings:
    objective: str
    machines: int | list[str] | None
    timeline: Timeline
    notation: Notation
    now: Exact | None


def with_sheet(options: ReadOptions, grid: Grid, context: Context) -> ReadOptions:
    """Each row holds a name and a value. The arguments win."""
    problems = context.problems
    names = {key(name): name for name in (*_SETTINGS, "format", "column")}
    names |= {key(f"{kind} column"): f"{kind} column" for kind in KINDS}
    names |= dict.fromkeys(("goal", "goals", "objectives"), "objective")
    rows = [(index, row) for index, row in enumerate(grid.rows) if row.count("") < len(row)]
    found: dict[str, Any] = {}
    for index, row in rows:
        left = next(at for at, cell in enumerate(row) if cell != "")
        title, value = cell_text(row[left]), [*row, ""][left + 1]
        name = names.get(key(title))
        if value == "" or (name is None and (key(title) in _HEADERS or value == row[left])):
            continue
        with problems.noting(), located(f"{grid.name}: {grid.row_name(index)}"):
            if name is None:
                raise unknown("setting", title, [name.replace("_", " ") for name in _SETTINGS])
            if name.endswith("column"):
                _add_rename(name.removesuffix("column").strip(), cell_text(value), context)
                continue
            if found.setdefault(name, value) != value:
                raise InputError(f"{shown(title)} is set twice")
            if name == "format":
                require_format({name: value}, str(value) if value in FORMATS else FORMAT)
                context.format = FORMATS[str(value)]
            elif name in _CHECKS:
                _CHECKS[name](value)
    problems.stop_if_any()
    unset = {name: found.get(name) for name in _SETTINGS if getattr(options, name) is None}
    if options.date_order is None and "date_order" in found:
        options = options._replace(date_order=found["date_order"])
    if unset.get("origin") is not None:
        with located(grid.name):
            _moment("the origin", unset["origin"], notation_of(options))
    return options._replace(**unset)


def settings_of(options: ReadOptions) -> Settings:
    given = {
        name: check(value)
        for name, check in _CHECKS.items()
        if (value := getattr(options, name)) is not None
    }
    notation, clock = notation_of(options), None
    now = None if options.now is None else now_of(options.now, notation)
    if options.origin is not None or isinstance(now, date):
        origin = _moment("the origin", now if options.origin is None else options.origin, notation)
        with located("origin"):
            clock = Clock(origin, given.get("unit", "min"), given.get("timezone"))
    elif "timezone" in given:
        raise InputError(f"a time zone needs a date: {ORIGIN_ADVICE}")
    timeline = Timeline(clock, given.get("unit"), given.get("due_time"))
    objective, machines = given.get("objective", TERMS[0]), given.get("machines")
    return Settings(
        objective, machines, timeline, notation, None if now is None else time_of(now, timeline)
    )


def now_of(value: object, notation: Notation) -> date | Exact:
    if isinstance(value, Real | Decimal):
        return exact(value, "--now")
    if isinstance(value, str) and re.fullmatch(r"-?[0-9.,]{1,30}", value) and value.count(".") < 2:
        number = number_in(value, lambda _: notation.decimal or ".")
        if number is not None:
            return number
    return _moment("--now", value, notation)


def time_of(now: date | Exact, timeline: Timeline) -> Exact:
    try:
        if isinstance(now, date):
            moment = now if isinstance(now, datetime) else datetime.combine(now, time())
            now = timeline.since_origin(moment)
        if now < 0:
            raise InputError("is before the origin; give an earlier --origin")
        return timeline.checked(now)
    except InputError as error:
        raise InputError(f"--now {error}") from None


def notation_of(options: ReadOptions) -> Notation:
    values = {name: getattr(options, name) for name in Notation._fields}
    return Notation(*(None if v is None else _CHECKS[name](v) for name, v in values.items()))


def require_options(options: ReadOptions) -> None:
    """Those that can be judged without the tables."""
    take_options(options, Context(Problems()))
    for name, check in _CHECKS.items():
        value = getattr(options, name)
        if value is not None and name != "objective" and not names_a_table(value):
            check(value)


def take_options(options: ReadOptions, context: Context) -> None:
    """Those that say what titles and sheets mean. Titles in a mapping are for one table."""
    context.notation = notation_of(options)
    columns = {} if options.columns is None else as_object(options.columns, "columns")
    general = {title: name for title, name in columns.items() if not isinstance(name, Mapping)}
    context.renames = _renames(general, None)
    for kind in (kind for kind in columns if kind not in general):
        if kind not in KINDS:
            raise InputError(f"columns: {unknown('table', kind, KINDS)}")
        context.own_renames[kind] = _renames(columns[kind], kind)
    sheets = {} if options.sheets is None else as_object(options.sheets, "sheets")
    require_texts([*sheets, *sheets.values()], lambda _: "sheets: each name")
    kinds = {name: name for name in (*KINDS, SETTINGS.name, EXTRA)} | {"orders": JOBS.name}
    for sheet, kind in sheets.items():
        with located(f"--sheets {shown(sheet)}"):
            context.sheets[folded(sheet)] = _choice("table", kind, kinds)


def _renames(columns: Mapping[Any, Any], table: str | None) -> dict[str, str]:
    require_texts([*columns, *columns.values()], lambda _: "columns: each title")
    kinds = [KINDS[table]] if table else list(KINDS.values())
    kinds += [ORDERS] * (JOBS in kinds)
    for title, name in columns.items():
        if not any(is_known(name, kind) for kind in kinds):
            known = [EXTRA, *(column for kind in kinds for column in kind.fields)]
            raise InputError(f"--column {shown(title)}: {unknown('column', name, known)}")
    return {folded(title): name for title, name in columns.items()}


def _add_rename(table: str, text: str, context: Context) -> None:
    """As --column does, which wins. The column may since have been deleted."""
    title, mark, name = text.rpartition("=")
    if not mark:
        raise InputError(f"write a column's meaning like Termin=due, not {shown(text)}")
    renames = _renames({title: name.strip()}, table or None)
    if not table:
        context.titles_seen.update(renames.keys() - context.renames.keys())
        context.renames = renames | context.renames
    elif folded(title) not in context.renames:
        context.own_renames[table] = renames | context.own_renames.get(table, {})


def machines_of(value: object) -> int | list[str]:
    """A count, or names: in a list, or with commas."""
    if isinstance(value, str) and re.fullmatch(r"\s*-?[0-9]{1,18}\s*", value):
        value = int(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        require_at_most(int(value), MAX_MACHINES, "machines")
        if int(value) < 1:
            raise InputError("machines: there must be at least one")
        return int(value)
    names = (
        value.removesuffix(",").split(",") if isinstance(value, str) else as_list(value, "machines")
    )
    require_texts(names, lambda index: f"machines[{index}]")
    tidied = [str(tidy(name)) for name in names]
    if not tidied or "" in tidied:
        raise InputError(f"machines must be a count or names with commas, not {shown(value)}")
    return tidied


def _moment(what: str, value: object, notation: Notation) -> date:
    def order(needed: bool) -> str | None:
        if needed and not notation.date_order:
            raise InputError("may have the day or the month first; give --date-order dmy or mdy")
        return notation.date_order

    try:
        moment = date_in(value.strip(), order) if isinstance(value, str) else value
        if not isinstance(moment, date):
            raise InputError("is not a date and time like 2027-01-08T08:00")
    except InputError as error:
        raise InputError(f"{what} {shown(value)} {error}") from None
    return moment


def _choice(kind: str, value: object, choices: Mapping[str, str]) -> str:
    text = value.strip().lower() if isinstance(value, str) else ""
    if (choice := choices.get(text) or choices.get("_".join(words(text)))) is None:
        raise unknown(kind, value, choices)
    return choice


def _objective(value: object) -> str:
    """As text, a term may be spelt like "Weighted tardiness"."""
    if isinstance(value, str):
        spelling = {key(term): term for term in TERMS}
        value = _TERM.sub(lambda found: spelling.get(key(found[0]), found[0]), value)
    return goals_text(read_goals(value))


def _unit(value: object) -> str:
    names = {seconds: name for name, seconds in UNIT_SECONDS.items()}
    spellings = {word: names[seconds] for word, seconds in UNIT_WORDS.items() if seconds in names}
    return _choice("unit", value, spellings)


def _timezone(value: Any) -> str:
    zone_named(value)
    return str(value)


def _encoding(value: object) -> str:
    require_encoding(str(value))
    return str(value)


def _due_time(value: Cell) -> timedelta:
    try:
        return time_of_day(value)
    except InputError as error:
        raise InputError(f"the due time {quoted(value)} {error}") from None


_CHECKS: dict[str, Any] = {
    "objective": _objective,
    "unit": _unit,
    "timezone": _timezone,
    "machines": machines_of,
    "due_time": _due_time,
    "date_order": lambda value: _choice("date order", value, {name: name for name in DATE_ORDERS}),
    "decimal": lambda value: _choice("decimal mark", value, _DECIMALS),
    "encoding": _encoding,
}
