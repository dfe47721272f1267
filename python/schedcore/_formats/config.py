"""The configuration file: TOML with the options for solving, and those for reading."""

import re
from pathlib import Path
from typing import Any

from .._base.decoding import decode
from .._base.errors import InputError, located, require_format, require_keys
from .._base.files import as_path, read_bytes
from .._base.limits import MAX_CONFIG_BYTES, MAX_NESTING
from .read_options import CONFIG_FORMAT, TABLE_OPTIONS, ReadOptions
from .tables import names_a_table

READING_KEYS = tuple(key for key in ReadOptions._fields if key != "objective")
_SOLVING_KEYS = (
    *("objective", "method", "time_limit", "iterations", "gap", "seed", "threads"),
    *("initial", "freeze_until", "max_changes", "parameters"),
)
_KEY_PART = r"""\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""


def load_config(path: Path) -> dict[str, Any]:
    """Only its keys are checked. Callers put the path in front of errors."""
    import tomllib

    text = decode(read_bytes(path, MAX_CONFIG_BYTES))
    # The parser's time and memory grow with the square of a dotted key's length.
    if deep := re.search(f"(?:{_KEY_PART}){{{MAX_NESTING}}}", text):
        line = text.count("\n", 0, deep.start()) + 1
        raise InputError(f"line {line}: a key is nested more than {MAX_NESTING} deep")
    try:
        options = tomllib.loads(text)
    except RecursionError:
        raise InputError("lists and tables are nested too deep") from None
    except ValueError as error:
        raise InputError(f"malformed TOML: {error}") from None
    require_format(options, CONFIG_FORMAT)
    require_keys(options, ("format", *_SOLVING_KEYS, *READING_KEYS))
    options.pop("format", None)
    return options


def with_config(
    given: dict[str, Any], path: Path, *, with_objective: bool = True
) -> dict[str, Any]:
    """The options for reading. Those `given` win, and files are found from the file's folder."""
    keys = (*READING_KEYS, *["objective"] * with_objective)
    with located(path):
        stored = {key: value for key, value in load_config(path).items() if key in keys}
        for key, value in stored.items():
            if key in TABLE_OPTIONS or (key == "machines" and names_a_table(value)):
                with located(key):
                    stored[key] = path.parent / as_path(value)
        if stored.keys() - {"objective"}:
            from .tables.reading.settings import require_options

            require_options(ReadOptions(**stored))
    for key in ("columns", "sheets"):
        if isinstance(given.get(key), dict) and key in stored:
            given = given | {key: _merged(stored[key], given[key])}
    return stored | given


def _merged(stored: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """A title that is given for all tables wins over the file's for one."""
    titles = {title.casefold() for title in given if isinstance(title, str)}

    def others(meanings: dict[str, Any]) -> dict[str, Any]:
        return {title: own for title, own in meanings.items() if title.casefold() not in titles}

    kept = {key: others(own) if isinstance(own, dict) else own for key, own in stored.items()}
    return kept | given
