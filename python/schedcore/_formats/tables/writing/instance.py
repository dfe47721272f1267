"""An instance as tables that read back as the same instance."""

from collections.abc import Iterable
from pathlib import Path

from ...._base.errors import InputError, located, shown
from ...._base.files import require_writable
from ...._model.columns import Columns
from ...._model.instance import Instance
from .. import names_a_table
from ..cells.grid import folded, tidy
from ..cells.headers import EXTRA
from ..cells.lists import NOTHING
from ..reading.column import BLANKS
from ..reading.context import FORMAT
from ..reading.setups import WILDCARDS
from ..reading.table import BROKEN
from .jobs import jobs_table, may_count, own_titles
from .plant import downtime_table, machines_table, maintenance_table, resources_table, setups_table
from .sheets import Sheet, write_text, write_xlsx


def write_workbook(instance: Instance, path: Path) -> None:
    columns = instance._columns
    with located(path):
        sheets = _sheets(columns)
    own = [("jobs column", f"{title}={EXTRA}") for title in own_titles(sheets[0].columns, columns)]
    names, values = zip(("format", FORMAT), *_settings(columns), *own, strict=True)
    settings = Sheet("settings", {"setting": names, "value": values})
    write_xlsx([*sheets, Sheet("machines", machines_table(columns)), settings], path)


def write_text_tables(instance: Instance, path: Path, inputs: Iterable[Path]) -> list[str]:
    """The jobs go to `path` and the other tables beside it. Gives the options that read them."""
    columns = instance._columns
    with located(path):
        jobs, *others = _sheets(columns)
    names, options = columns.machine_names, _settings(columns)
    own = filter(may_count, own_titles(jobs.columns, columns))
    options += [("column", f"{title}={EXTRA}") for title in own]
    machines = machines_table(columns)
    if len(machines) > 1 or any("," in name for name in names) or names_a_table(names[-1]):
        others.append(Sheet("machines", machines))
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


def _settings(columns: Columns) -> list[tuple[str, str]]:
    settings = [("objective", columns.objective)]
    if clock := columns.clock:
        settings += [("origin", clock.origin.isoformat()), ("unit", clock.unit)]
        if clock.timezone:
            settings.append(("timezone", clock.timezone))
    return settings


def _sheets(columns: Columns) -> list[Sheet]:
    _require_plain_names("job", columns.job_names, fold=False)
    _require_plain_names("machine", columns.machine_names, fold=True)
    _require_plain_names("resource or group", columns.need_names, fold=True)
    _require_plain_names("service", {rule.name for rule in columns.maintenance}, fold=False)
    _require_plain_families(columns)
    sheets = [Sheet("jobs", jobs_table(columns))]
    if any(stops or rules for stops, rules in (*columns.calendars, *columns.resource_calendars)):
        sheets.append(Sheet("downtime", downtime_table(columns)))
    if columns.setups or any(columns.machine_setups):
        sheets.append(Sheet("setups", setups_table(columns)))
    if columns.resource_names:
        sheets.append(Sheet("resources", resources_table(columns)))
    if columns.maintenance:
        sheets.append(Sheet("maintenance", maintenance_table(columns)))
    return sheets


def _require_plain_families(columns: Columns) -> None:
    starts = {family for family in columns.starts_as if family is not None}
    named = {name for table in (columns.setups, *columns.machine_setups) for name in table.names}
    _require_plain_names("family", sorted({*columns.family_names, *starts, *named}), fold=True)
    for names, reserved in ((starts, NOTHING), (named - starts, WILDCARDS)):
        for name in sorted(names - set(columns.family_names)):
            if folded(name) in reserved or (reserved is WILDCARDS and "*" in name):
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
