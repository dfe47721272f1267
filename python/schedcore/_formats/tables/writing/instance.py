"""An instance as tables that read back as the same instance."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from ...._base.errors import InputError, located, shown
from ...._base.files import require_writable
from ...._model.columns import CANNOT_RUN, NEVER, NO_FAMILY, NOT_PINNED, Columns
from ...._model.instance import Instance
from ...._model.numbers import Ints, unscaled_list
from ..cells.grid import Cell, folded, tidy
from ..cells.headers import meaning_of
from ..cells.vocabulary import JOBS
from ..reading.layout import misspelt
from ..reading.settings import FORMAT
from ..reading.table import BLANKS, BROKEN
from .sheets import Sheet, moment_cells, with_extra, write_text, write_xlsx

Cells = dict[str, Sequence[Cell]]


def write_workbook(instance: Instance, path: Path) -> None:
    columns = instance._columns
    with located(path):
        sheets = _sheets(columns)
    settings = {"format": FORMAT} | _settings(columns)
    sheets.append(Sheet("machines", {"machine": columns.machine_names}))
    sheets.append(Sheet("settings", {"setting": list(settings), "value": list(settings.values())}))
    write_xlsx(sheets, path)


def write_text_tables(instance: Instance, path: Path, inputs: Iterable[Path]) -> list[str]:
    """The jobs go to `path` and the other tables beside it. Gives the options that read them."""
    columns = instance._columns
    with located(path):
        jobs, *others = _sheets(columns)
        if any("," in name for name in columns.machine_names):
            raise InputError("--machines cannot hold a name with a comma; write .xlsx or .json")
    files = {path.with_stem(f"{path.stem}-{sheet.name}"): sheet for sheet in others}
    for file in (path, *files):
        require_writable(file, inputs)
    for file, sheet in ({path: jobs} | files).items():
        write_text(sheet, file, columns.notation.decimal)
    names = columns.machine_names
    options = {sheet.name: str(file) for file, sheet in files.items()} | _settings(columns)
    options["machines"] = ",".join(names) + "," * (len(names) == 1 and names[0].isdigit())
    return [word for name, value in options.items() for word in (f"--{name}", value)]


def _settings(columns: Columns) -> dict[str, str]:
    settings = {"objective": columns.objective}
    if clock := columns.clock:
        settings |= {"origin": clock.origin.isoformat(), "unit": clock.unit}
        if clock.timezone:
            settings["timezone"] = clock.timezone
    return settings


def _sheets(columns: Columns) -> list[Sheet]:
    families = {*columns.family_names, *(name for pair in columns.setups for name in pair)}
    _require_plain_names("job", columns.job_names, fold=False)
    _require_plain_names("machine", columns.machine_names, fold=True)
    _require_plain_names("family", sorted(families), fold=True)
    sheets = [Sheet("jobs", _jobs(columns))]
    if any(stops or rules for stops, rules in columns.calendars):
        sheets.append(Sheet("downtime", _downtime(columns)))
    if columns.setups:
        befores, afters = zip(*columns.setups, strict=True)
        times = _lengths(columns, np.array(list(columns.setups.values())))
        sheets.append(Sheet("setups", {"from": befores, "to": afters, "duration": times}))
    return sheets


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


def _lengths(columns: Columns, values: Ints, blank: int = CANNOT_RUN) -> list[Cell]:
    numbers = unscaled_list(values, columns.time_scale)
    return ["" if v == blank else n for v, n in zip(values.tolist(), numbers, strict=True)]


def _jobs(columns: Columns) -> Cells:
    table: Cells = {"job": columns.job_names[:]}
    durations, names = columns.durations, columns.machine_names
    if durations.shape[1] == 1 and (durations != CANNOT_RUN).all():
        table["duration"] = _lengths(columns, durations[:, 0])
    else:
        for machine, name in enumerate(names):
            table[_duration_title(name)] = _lengths(
                columns, durations[:, machine % durations.shape[1]]
            )
    if (columns.weights != columns.weight_scale).any():
        table["weight"] = unscaled_list(columns.weights, columns.weight_scale)
    for title, times, default in (
        ("release", columns.releases, 0),
        ("due", columns.dues, NEVER),
        ("deadline", columns.deadlines, NEVER),
    ):
        if (times != default).any():
            table[title] = moment_cells(columns, times, default)
    if columns.family_names:
        numbers = columns.families.tolist()
        table["family"] = ["" if n == NO_FAMILY else columns.family_names[n] for n in numbers]
    if columns.resumable.any():
        table["resumable"] = ["yes" if flag else "no" for flag in columns.resumable.tolist()]
    if (pinned := columns.pinned_machines != NOT_PINNED).any():
        pins = columns.pinned_machines.tolist()
        table["pinned machine"] = ["" if pin == NOT_PINNED else names[pin] for pin in pins]
        starts = np.where(pinned, columns.pinned_starts, NEVER)
        table["pinned start"] = moment_cells(columns, starts, NEVER)
    # A title such as "due" must not come back with a meaning.
    with_extra(table, {f"own {t}" if _takes_effect(t) else t: c for t, c in columns.extra.items()})
    return table


def _takes_effect(title: str) -> bool:
    meaning = meaning_of(title, JOBS)
    if meaning is None:
        return misspelt(title, JOBS, JOBS.titles.keys() - {"job"}) is not None
    return meaning.column != "job" and not (meaning.loose and meaning.column == "duration")


def _duration_title(machine: str) -> str:
    meaning = meaning_of(f"duration {machine}", JOBS)
    if meaning is None or (meaning.machine, meaning.unit) != (machine, None):
        return f'duration "{machine}"'
    return f"duration {machine}"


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
    return {
        "machine": machines,
        "start": moment_cells(columns, starts),
        "end": ["never" if end == "" else end for end in moment_cells(columns, ends, NEVER)],
        "every": _lengths(columns, periods, NEVER),
    }
