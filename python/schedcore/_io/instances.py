"""Picks the reader or writer of an instance. Each imports its libraries only when called."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from .._errors import located, unknown
from .._model.instance import Instance
from .files import PathLike, as_path, extension
from .json_files import JSON_EXTENSIONS, read_json, write_json


@dataclass(frozen=True)
class ReadOptions:
    """What a file may leave open. The keyword arguments of `read`."""

    objective: str | None = None


def _read_json(path: Path, options: ReadOptions) -> Instance:
    with located(path):
        document = read_json(path)
        if options.objective is not None and isinstance(document, Mapping):
            document = {**document, "objective": options.objective}
        return Instance.from_dict(document)


def _write_json(instance: Instance, path: Path) -> None:
    write_json(instance.to_dict(), path)


# A reader names the file in its own errors, since it may open several.
READERS: dict[str, Callable[[Path, ReadOptions], Instance]] = {"json": _read_json}
FORMAT_OF_EXTENSION = dict.fromkeys(JSON_EXTENSIONS, "json")
WRITERS: dict[str, Callable[[Instance, Path], None]] = dict.fromkeys(JSON_EXTENSIONS, _write_json)


def read(path: PathLike, *, format: str | None = None, objective: str | None = None) -> Instance:
    """Read an instance from a file.

    `format` is needed only where the extension does not tell it. `objective` replaces the file's.
    """
    file = as_path(path)
    if format is None:
        with located(file):
            format = FORMAT_OF_EXTENSION[extension(file, FORMAT_OF_EXTENSION)]
    if format not in READERS:
        raise unknown("format", format, READERS)
    return READERS[format](file, ReadOptions(objective=objective))


def write_instance(instance: Instance, path: PathLike) -> None:
    file = as_path(path)
    with located(file):
        write = WRITERS[extension(file, WRITERS)]
    write(instance, file)
