"""The options of a solve, from arguments and from a TOML file."""

import math
import os
import re
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from .._base.errors import InputError, as_object, located, shown
from .._base.files import PathLike, as_path
from .._base.limits import MAX_JOBS, MAX_THREADS
from .._formats.config import READING_KEYS, load_config
from .._model.goals import read_goals
from .methods import chosen_method, method_taking, parameter_mapping
from .own.function import names_code
from .task import Settings

DEFAULT_TIME_LIMIT = 10.0
_LONGEST_TIME_LIMIT = 1e9  # seconds; anything longer means no limit
_RANGES = {
    "time_limit": (Real, 0, math.inf, "a number of seconds, 0 or more"),
    "iterations": (Integral, 0, 2**63 - 1, "a whole number from 0 to 2^63 - 1"),
    "gap": (Real, 0, 1, "a share from 0 to 1 (0.01 is 1 %)"),
    "seed": (Integral, 0, 2**64 - 1, "a whole number from 0 to 2^64 - 1"),
    "threads": (Integral, 1, MAX_THREADS, f"a whole number from 1 to {MAX_THREADS}"),
}


def merged_options(explicit: Mapping[str, Any], config: PathLike | None) -> dict[str, Any]:
    """The options that were given. Explicit ones that are not None win over the file's."""
    given = {key: value for key, value in explicit.items() if value is not None}
    if (
        "method" not in given
        and "parameters" in given
        and (method := method_taking(given["parameters"]))
    ):
        given["method"] = method
    if config is None:
        return given
    stored = read_config(as_path(config))
    if "method" in stored and given.get("method", stored["method"]) != stored["method"]:
        stored.pop("parameters", None)  # they belong to the file's method
    if isinstance(given.get("parameters"), Mapping):
        given["parameters"] = {**stored.get("parameters", {}), **given["parameters"]}
    return stored | given


def read_config(path: Path) -> dict[str, Any]:
    """Its options for solving."""
    with located(path):
        options = {k: value for k, value in load_config(path).items() if k not in READING_KEYS}
        _require_ranges(options)
        as_object(options.get("parameters", {}), "parameters")
        if "objective" in options:
            read_goals(options["objective"])
        if names_code(options.get("method")):
            raise InputError("method: a file may not name code to run; give it as an argument")
        if "method" in options:
            parameter_mapping(options["method"], options.get("parameters"))
        if "initial" in options:
            with located("initial"):
                options["initial"] = path.parent / as_path(options["initial"])
    return options


def settings_from(options: Mapping[str, Any]) -> Settings:
    """Check what `merged_options` gave, and fill in the defaults."""
    _require_ranges(options)
    method, parameters, function = chosen_method(
        options.get("method", "auto"), options.get("parameters")
    )
    iterations = options.get("iterations")
    seconds = options.get("time_limit", DEFAULT_TIME_LIMIT if iterations is None else math.inf)
    return Settings(
        method=method,
        parameters=parameters,
        time_limit=None if seconds > _LONGEST_TIME_LIMIT else float(seconds),
        iterations=None if iterations is None else int(iterations),
        gap=float(options.get("gap", 0)),
        seed=int(options.get("seed", 0)),
        threads=int(options.get("threads") or usable_cores()),
        function=function,
    )


def _require_ranges(options: Mapping[str, Any]) -> None:
    for key, (kind, lowest, highest, words) in _RANGES.items():
        if key not in options:
            continue
        value = options[key]
        is_number = isinstance(value, kind) and not isinstance(value, bool)
        if not (is_number and lowest <= value <= highest):
            raise InputError(f"{key} must be {words}, not {shown(value)}")
    if "max_changes" in options:
        most_changes(options["max_changes"], 0)


def most_changes(given: object, jobs: int) -> int:
    """From a count, or a share of the `jobs` such as "10%"."""
    text = str(given).strip() if isinstance(given, str | Integral) else ""
    if found := re.fullmatch(r"([0-9]{1,18})|([0-9]{1,3}(?:\.[0-9]{1,18})?) ?%", text):
        share = Fraction(found[2] or 0) / 100
        if share <= 1:
            return min(int(found[1] or share * jobs), MAX_JOBS)
    wanted = 'a number of jobs, or a share of them up to "100%"'
    raise InputError(f"max_changes must be {wanted}, not {shown(given)}")


def usable_cores() -> int:
    """The cores that this process may use, within its container's quota."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min(cores, _quota_of_cores(), MAX_THREADS)


@cache
def _quota_of_cores() -> int:
    try:
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
    except (OSError, ValueError):  # no such file, or a quota of "max"
        return MAX_THREADS
    return math.ceil(quota / period)
