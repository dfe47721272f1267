"""An instance as tables that read back as the same instance."""

from collections.abc import Iterable
from datetime import datetime, time
from pathlib import Path

import numpy as np

from ...._base.errors import InputError, located, shown
from ...._base.files import require_writable
from ...._model.columns import NEVER, Columns
from ...._model.instance import Instance
from .. import names_a_table
from ..cells.grid import folded, tidy
from ..cells.headers import EXTRA
from ..cells.lists import NOTHING
from ..reading.context import FORMAT
from ..reading.setups import WILDCARDS
from ..reading.table import BLANKS, BROKEN
from .jobs import Cells, jobs_table, length_cells, titles_to_carry
from .sheets import Sheet, moment_cells, write_text, write_xlsx


def write_workbook(instance: Instance, path: Path) -> None:
    columns = instance._columns
    with located(path):
        sheets = _sheets(columns)
    names, values = zip(("format", FORMAT), *_settings(columns, sheets[0]), strict=True)
    settings = Sheet("settings", {"setting": names, "value": values})
    write_xlsx([*sheets, _machines(columns), settings], path)


def write_text_tables(instance: Instance, path: Path, inputs: Iterable[Path]) -> list[str]:
    """The jobs go to `path` and the other tables beside it. Gives the options that read them."""
    columns = instance._columns
    with located(path):
        jobs, *others = _sheets(columns)
    names, options = columns.machine_names, _settings(columns, jobs)
    if any(columns.starts_as) or any("," in name for name in names) or names_a_table(names[-1]):
        others.append(_machines(columns))
    else:
        options.append(
            ("machines", ",".join(names) + "," * (len(names) == 1 and names[0].isdigit()))
        )
    files = {path.with_stem(f"{path.stem}-{sheet.name}"): sheet for sheet in others}
    for file in (path, *files):
        require_writable(file, inputs)
    for file, sheet in ({path: jobs} | files).items():
        write_text(sheet, file, columns.notation.decimal)
    options = [*((sheet.name, str(file)) for file, sheet in files.items()), *options]
    return [word for name, value in options for word in (f"--{name}", value)]


def _settings(columns: Columns, jobs: Sheet) -> list[tuple[str, str]]:
    settings = [("objective", columns.objective)]
    if clock := columns.clock:
        settings += [("origin", clock.origin.isoformat()), ("unit", clock.unit)]
        if clock.timezone:
            settings.append(("timezone", clock.timezone))
    carried = titles_to_carry(jobs.columns, columns)
    return settings + [("column", f"{title}={EXTRA}") for title in carried]


def _sheets(columns: Columns) -> list[Sheet]:
    _require_plain_names("job", columns.job_names, fold=False)
    _require_plain_names("machine", columns.machine_names, fold=True)
    _require_plain_names("resource", columns.resource_names, fold=True)
    _require_plain_families(columns)
    sheets = [Sheet("jobs", jobs_table(columns))]
    if any(stops or rules for stops, rules in columns.calendars):
        sheets.append(Sheet("downtime", _downtime(columns)))
    if columns.setups or any(columns.machine_setups):
        sheets.append(Sheet("setups", _setups(columns)))
    if names := columns.resource_names:
        sheets.append(
            Sheet("resources", {"resource": names, "count": columns.resource_counts.tolist()})
        )
    return sheets


def _machines(columns: Columns) -> Sheet:
    table: Cells = {"machine": columns.machine_names}
    if any(columns.starts_as):
        table["starts as"] = [family or "" for family in columns.starts_as]
    return Sheet("machines", table)


def _setups(columns: Columns) -> Cells:
    tables = [
        ("", columns.setups),
        *zip(columns.machine_names, columns.machine_setups, strict=True),
    ]
    befores, afters = zip(*(pair for _, table in tables for pair in table), strict=True)
    times = length_cells(columns, np.concatenate([table.times for _, table in tables]))
    cells: Cells = {"from": befores, "to": afters, "duration": times}
    if any(columns.machine_setups):
        cells["machine"] = [name for name, table in tables for _ in range(len(table))]
    return cells


def _require_plain_families(columns: Columns) -> None:
    starts = {family for family in columns.starts_as if family is not None}
    named = {name for table in (columns.setups, *columns.machine_setups) for name in table.names}
    _require_plain_names("family", sorted({*columns.family_names, *starts, *named}), fold=True)
    for names, reserved in ((starts, NOTHING), (named - starts, WILDCARDS)):
        for name in sorted(names - set(columns.family_names)):
            if folded(name) in reserved:
                raise InputError(
                    f"the family {shown(name)}, which no job has, would mean something else in a "
                    "table; rename it, or write .json"
                )


def _require_plain_names(kind: str, names: Iterable[str], *, fold: bool) -> None:
    seen = set()
    for name in names:
        form = folded(name) if fold else name
        if tidy(name) != name or form in seen or name in BLANKS or name in BROKEN:
            raise InputError(
                f"the {kind} {shown(name)} would not read back from a table, where stray spaces, "
                "letter case and dashes do not count; rename it, or write .json"
            )
        seen.add(form)


def _downtime(columns: Columns) -> Cells:
    """Shifts and holidays come out as the stops that they make."""
    calendars = dict(zip(columns.machine_names, columns.calendars, strict=True))
    if len(set(columns.calendars)) == 1:
        calendars = {"": columns.calendars[0]}
    machines, rows = [], []
    for name, (stops, rules) in calendars.items():
        rows += [(start, end, NEVER) for start, end in stops]
        rows += [
            (first, first + length, every) if length < every else (first, NEVER, NEVER)
            for first, every, length in rules
        ]
        machines += [name] * (len(stops) + len(rules))
    starts, ends, periods = np.array(rows, np.int64).T
    until = ["never" if end == "" else end for end in moment_cells(columns, ends, NEVER)]
    table: Cells = {"machine": machines, "start": moment_cells(columns, starts), "end": until}
    # An end at 23:59 would be read as midnight.
    is_late = [isinstance(end, datetime) and end.time() >= time(23, 59) for end in until]
    if any(is_late):
        table["end"] = ["" if late else end for late, end in zip(is_late, until, strict=True)]
        table["duration"] = length_cells(columns, np.where(is_late, ends - starts, NEVER), NEVER)
    return table | {"every": length_cells(columns, periods, NEVER)}
