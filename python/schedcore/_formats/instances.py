"""Picks the reader or writer of an instance. Each imports its libraries only when called."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date, time
from pathlib import Path

from .._base.errors import InputError, located, unknown
from .._base.files import PathLike, as_path, extension
from .._base.json_files import JSON_EXTENSIONS, read_json, write_json
from .._model.goals import Objective, goals_text, read_goals
from .._model.instance import Instance
from .config import with_config
from .read_options import ReadOptions, TableSource
from .tables import TABLE_EXTENSIONS, is_frame

LAYOUTS = ("fanjul", "pcmax", "bpp", "prdw", "jsp", "fjsp", "taillard", "psplib")
FORMATS = ("json", "table", *LAYOUTS)
FORMAT_OF_EXTENSION = dict.fromkeys(JSON_EXTENSIONS, "json") | dict.fromkeys(
    TABLE_EXTENSIONS, "table"
)


def read(
    path: TableSource,
    *,
    format: str | None = None,
    objective: Objective | None = None,
    machines: int | Iterable[str] | TableSource | None = None,
    downtime: TableSource | None = None,
    shifts: TableSource | None = None,
    holidays: TableSource | None = None,
    setups: TableSource | None = None,
    resources: TableSource | None = None,
    routings: TableSource | None = None,
    maintenance: TableSource | None = None,
    origin: date | str | None = None,
    now: date | str | float | None = None,
    unit: str | None = None,
    timezone: str | None = None,
    due_time: time | str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str | Mapping[str, str]] | None = None,
    sheet: str | None = None,
    sheets: Mapping[str, str] | None = None,
    config: PathLike | None = None,
) -> Instance:
    """Read an instance from JSON, tables, a pandas or polars frame, or a benchmark's text file.

    The arguments from `machines` on are for tables, and win over a workbook's own sheets. What is
    read in a way that the user may not expect gives a `UserWarning`.

    Args:
        format: "json", "table", "fanjul", "pcmax", "bpp", "prdw", "jsp", "fjsp", "taillard" or
            "psplib", if the extension does not tell.
        objective: Replaces the file's.
        machines: A count, names, or that table. Without it, those that the tables name.
        downtime: That table, as a file or a frame. So are `shifts`, `holidays`, `setups`,
            `resources`, `routings` and `maintenance`.
        origin: The date and time at which the plan begins. Needed with dates and shifts.
        now: Plan from this time on, with the work that has begun going on first. It is also the
            origin, unless that is given. For JSON too.
        unit: Of bare numbers and the objective: "s", "min" (the default), "h" or "d".
        timezone: Such as "Europe/Berlin". Makes clock changes count.
        due_time: The time of day of a due date or deadline that has none. 24:00 unless given.
        date_order: "dmy", "mdy" or "ymd", for dates such as 03/04/2027.
        decimal: "point" or "comma", for numbers such as 1,200.
        encoding: Of text files that are not Unicode, such as "cp1250".
        columns: What titles mean, such as `{"Termin": "due", "Weight": "extra"}`; or for one
            table, `{"shifts": {"Von": "from"}}`.
        sheet: The workbook's sheet of jobs.
        sheets: What sheets are, such as `{"Schichten": "shifts", "Notizen": "extra"}`.
        config: A TOML file of these options, as `schedcore inspect --save` writes. Arguments win.
    """
    options = ReadOptions(
        objective=_as_text(objective),
        machines=machines,
        downtime=downtime,
        shifts=shifts,
        holidays=holidays,
        setups=setups,
        resources=resources,
        origin=origin,
        unit=unit,
        timezone=timezone,
        due_time=due_time,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        columns=columns,
        sheet=sheet,
        routings=routings,
        maintenance=maintenance,
        now=now,
        sheets=sheets,
    )
    if config is not None:
        given = {name: value for name, value in options._asdict().items() if value is not None}
        options = ReadOptions(**with_config(given, as_path(config)))
    if (format := format_of(path, format)) == "table":
        from .tables.reading.instance import read_tables

        return read_tables(path, options)
    if format == "json":
        return _with_notation(_read_json(as_path(path), options), options)
    if format not in LAYOUTS:
        raise unknown("format", format, FORMATS)
    from .literature import read_layout

    return _with_notation(read_layout(as_path(path), format, options), options)


def _as_text(objective: Objective | None) -> str | None:
    if objective is None or isinstance(objective, str):
        return objective
    return goals_text(read_goals(objective))


def format_of(source: TableSource, given: str | None) -> str:
    if given is not None:
        return "table" if given in ("csv", "tsv", "xlsx") else given
    if is_frame(source):
        return "table"
    path = as_path(source)
    try:
        return FORMAT_OF_EXTENSION[extension(path, FORMAT_OF_EXTENSION)]
    except InputError as error:
        raise InputError(f"{path}: {error}; or give --format: {', '.join(FORMATS)}") from None


def _read_json(path: Path, options: ReadOptions) -> Instance:
    with located(path):
        options.require_only("json", "now")
        document = read_json(path)
        if options.objective is not None and isinstance(document, Mapping):
            document = {**document, "objective": options.objective}
        instance = Instance.from_dict(document)
        if options.now is None:
            return instance
        from .from_now import from_now

        return from_now(instance, options)


def _with_notation(instance: Instance, options: ReadOptions) -> Instance:
    if options.date_order is options.decimal is options.encoding is None:
        return instance
    from .tables.reading.settings import notation_of

    return Instance._of(replace(instance._columns, notation=notation_of(options)))


def _write_json(instance: Instance, path: Path) -> None:
    write_json(instance.to_dict(), path)


def _write_workbook(instance: Instance, path: Path) -> None:
    from .tables.writing.instance import write_workbook

    write_workbook(instance, path)


WRITERS: dict[str, Callable[[Instance, Path], None]] = dict.fromkeys(JSON_EXTENSIONS, _write_json)
WRITERS[".xlsx"] = _write_workbook


def write_instance(instance: Instance, path: PathLike) -> None:
    file = as_path(path)
    with located(file):
        write = WRITERS[extension(file, WRITERS)]
    write(instance, file)
