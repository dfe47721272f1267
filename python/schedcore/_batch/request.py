"""What a batch is asked to run: its instances and methods by name, and its seeds."""

import math
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

from .._base.errors import InputError, as_list, located, require_keys, shown
from .._base.files import as_path
from .._base.limits import MAX_BATCH_RUNS, require_at_most
from .._model.instance import Instance
from .._model.records import require_texts
from .._solving.methods import METHODS, method_taking, parse_assignments
from .._solving.options import merged_options, settings_from
from .._solving.own.function import Function, is_module, names_code
from .fingerprints import fingerprint
from .first_fingerprint import first_fingerprint
from .packing import Packed, packed_function
from .records import Options

OPTION_KEYS = tuple(key for key in Options.__struct_fields__ if key != "code")
_BEFORE_A_PARAMETER = re.compile(r",(?=[^,=]*=)")


class Entry(NamedTuple):
    options: Options
    # Of the caller's own method:
    function: Packed | None = None
    first_fingerprint: str | None = None
    doubts: Sequence[str] = ()


def named_instances(given: object) -> dict[str, Instance | Path]:
    if isinstance(given, Mapping):
        require_texts(list(given), lambda _: "the name of an instance")
        named = {name: _source(source) for name, source in given.items()}
    else:
        single = isinstance(given, str | os.PathLike | Instance)
        named = _name_sources(map(_source, [given] if single else as_list(given, "instances")))
    if not named:
        raise InputError("a batch needs at least one instance")
    return named


def _source(given: object) -> Instance | Path:
    return given if isinstance(given, Instance) else as_path(given)


def _name_sources(sources: Iterable[Instance | Path]) -> dict[str, Instance | Path]:
    """A file goes by its stem, or by as much of its path as tells it from its namesakes."""
    namesakes: dict[str, dict[str, Instance | Path]] = defaultdict(dict)
    for number, source in enumerate(sources, 1):
        if isinstance(source, Instance):
            namesakes[f"instance-{number}"][os.path.abspath(f"instance-{number}")] = source
        else:
            namesakes[stem(source.name)][os.path.abspath(source)] = source
    named = {}
    for name, group in namesakes.items():
        root = os.path.commonpath(list(group))
        for path, source in group.items():
            text = Path(path).relative_to(root).as_posix() if len(group) > 1 else name
            named[text.encode(errors="backslashreplace").decode()] = source
    return named


def stem(file_name: str) -> str:
    return Path(re.sub(r"(?i)\.gz$", "", file_name)).stem


def labelled_methods(given: object, shared: Mapping[str, Any]) -> dict[str, Entry]:
    """The complete options of each method. `shared` are the batch's own, None where not given."""
    shared = {key: value for key, value in shared.items() if value is not None}
    settings_from(shared)
    entries: list[tuple[str | None, object]]
    if isinstance(given, Mapping):
        require_texts(list(given), lambda _: "the label of a method")
        entries = list(given.items())
    else:
        single = isinstance(given, str | os.PathLike) or callable(given) or method_taking(given)
        entries = [(None, entry) for entry in ([given] if single else as_list(given, "methods"))]
    methods: dict[str, Entry] = {}
    for chosen, entry in entries:
        usual, method = _method(entry, shared)
        label = chosen or usual or _label(method.options)
        if methods.setdefault(label, method).options != method.options:
            raise InputError(f"two different methods are both called {shown(label)}")
    if not methods:
        raise InputError("a batch needs at least one method")
    return methods


def _method(entry: object, shared: Mapping[str, Any]) -> tuple[str | None, Entry]:
    if isinstance(entry, os.PathLike) or (isinstance(entry, str) and entry[-5:].lower() == ".toml"):
        path = as_path(entry)
        options = merged_options(shared, path)
        with located(path):
            for key in options.keys() - OPTION_KEYS:
                raise InputError(f"{key!r} has no place in a batch")
            return path.stem, _complete(options)
    if isinstance(entry, str):
        name, words = _name_and_words(entry)
        parameters = parse_assignments(_BEFORE_A_PARAMETER.split(words) if words else [])
        return entry, _complete({**shared, "method": name, "parameters": parameters})
    if isinstance(entry, Mapping):
        require_keys(entry, OPTION_KEYS)
        return None, _complete({**shared, **merged_options(entry, None)})
    if method := method_taking(entry):
        return None, _complete({**shared, "method": method, "parameters": entry})
    if callable(entry):
        return None, _complete({**shared, "method": entry})
    raise InputError(
        "a method is a name, a TOML file, a parameter object, a mapping or a function, "
        f"not {shown(entry)}"
    )


def _name_and_words(text: str) -> tuple[str, str]:
    """Of NAME:KEY=VALUE or package.module:function:KEY=VALUE."""
    name, _, words = text.partition(":")
    function, _, rest = words.partition(":")
    if names_code(code := f"{name}:{function}") and (name not in METHODS or is_module(name)):
        return code, rest
    return name, words


def _complete(options: Mapping[str, Any]) -> Entry:
    # One thread and not all cores, so that a run is the same on every worker.
    settings = settings_from({"threads": 1, **options})
    complete = {key: getattr(settings, key) for key in OPTION_KEYS}
    complete["parameters"] = {
        key: value.item() if hasattr(value, "item") else value  # NumPy's numbers are not JSON
        for key, value in settings.parameters.items()
    }
    if settings.time_limit is None and settings.iterations is None:
        raise InputError("every run of a batch needs a time limit or a number of iterations")
    if settings.function is None:
        return Entry(Options(**complete))
    with located(f"method {settings.method!r}"):
        return _own(settings.function, complete)


def _own(function: Function, options: Mapping[str, Any]) -> Entry:
    for key, value in options["parameters"].items():
        is_whole = type(value) in (bool, int) and abs(value) < 2**63
        if not (is_whole or type(value) is str or (type(value) is float and math.isfinite(value))):
            raise InputError(
                f"a batch stores its parameters, so {key} must be a number, text, true or false, "
                f"not {shown(value)}; bind anything else with functools.partial"
            )
    code, doubts = fingerprint(function)
    packed = packed_function(function)
    return Entry(Options(**options, code=code), packed, first_fingerprint(function), doubts)


def _label(options: Options) -> str:
    """As it would be written on the command line, but a function without its module."""
    if options.code:
        words = ",".join(f"{key}={value}" for key, value in options.parameters.items())
        return ":".join(filter(None, [options.method.partition(":")[2], words]))
    kind = METHODS[options.method].parameters
    defaults = asdict(kind()) if kind else {}
    own = [f"{k}={value}" for k, value in options.parameters.items() if value != defaults[k]]
    return ":".join(filter(None, [options.method, ",".join(own)]))


def seed_list(given: Any) -> list[int]:
    """From a count, or from the seeds themselves."""
    if isinstance(given, Integral) and not isinstance(given, bool):
        require_at_most(int(given), MAX_BATCH_RUNS, "seeds")
        given = range(int(given))
    elif isinstance(given, range) and given[MAX_BATCH_RUNS:]:
        raise InputError(f"too many seeds: the limit is {MAX_BATCH_RUNS:,}")
    seeds = [settings_from({"seed": seed, "threads": 1}).seed for seed in as_list(given, "seeds")]
    if not seeds:
        raise InputError("a batch needs at least one seed")
    return list(dict.fromkeys(seeds))
