"""How tables were read, as a configuration file to edit: a line for every sheet and column."""

import os
import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit

from ...._base.decoding import decode
from ...._base.errors import located
from ...._base.files import atomic_write, read_bytes
from ...._base.limits import MAX_CONFIG_BYTES
from ...read_options import CONFIG_FORMAT
from ..cells.grid import folded
from ..cells.headers import EXTRA
from ..reading.account import Account
from ..reading.settings import KINDS

_WIDTH = 98


def save_config(
    path: Path, book: Path, options: Mapping[str, Any], accounts: Sequence[Account]
) -> None:
    """What a file of that name holds already stays, with its comments."""
    with located(path):
        document = tomlkit.parse(
            decode(read_bytes(path, MAX_CONFIG_BYTES)) if path.exists() else ""
        )
    document.setdefault("format", CONFIG_FORMAT)
    for name, value in options.items():
        if isinstance(value, Path):
            value = Path(os.path.relpath(value, path.parent)).as_posix()
        if name not in ("columns", "sheets", "now"):  # tomorrow has another `now`
            document[name] = value
    if sheets := {
        a.sheet: a.kind or EXTRA for a in accounts if a.sheet and a.name.startswith(f"{book}: ")
    }:
        _section(document, "sheets", _choices(KINDS)).update(sheets)
    for account in accounts:
        if account.kind in KINDS and account.headings and not account.is_matrix:
            columns = document.setdefault("columns", tomlkit.table(is_super_table=True))
            _add_columns(
                _section(columns, account.kind, _choices(_columns_of(account.kind))), account
            )
    with atomic_write(path) as file:
        file.write(tomlkit.dumps(document).encode())


def _columns_of(table: str) -> list[str]:
    return list(dict.fromkeys([*["order", "part"] * KINDS[table].carries, *KINDS[table].fields]))


def _choices(names: Iterable[str]) -> str:
    """With spaces at which no line breaks."""
    return ", ".join(name.replace(" ", "\xa0") for name in (*names, EXTRA))


def _section(parent: MutableMapping[str, Any], name: str, choices: str) -> Any:
    if name not in parent:
        table = tomlkit.table()
        for line in textwrap.wrap(f"One of: {choices}.", _WIDTH):
            table.add(tomlkit.comment(line.replace("\xa0", " ")))
        parent[name] = table
    return parent[name]


def _add_columns(section: Any, account: Account) -> None:
    """A line that could change what is read, or that needs more cells to count, is a comment."""
    titles = Counter(folded(heading.title) for heading in account.headings.values())
    for index, heading in account.headings.items():
        use = account.uses.get(index)
        meaning = heading.told or (use.spelling if use else None if heading.offered else EXTRA)
        if meaning and heading.title and titles[folded(heading.title)] == 1:
            section[heading.title] = meaning
        elif heading.title:
            line = tomlkit.dumps({heading.title: use.column if use else heading.offered or EXTRA})
            if line.strip() not in section.as_string():
                section.add(tomlkit.comment(line.strip()))
