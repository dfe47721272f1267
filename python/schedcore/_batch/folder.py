"""A batch folder on disk.

Nothing is updated in place, so there is no lock and several commands may share a folder: each adds
a plan, and the plans in order say which of the stored runs count.
"""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self, TypeVar

import msgspec

from .._base.errors import InputError, as_object, located, require_format
from .._base.files import atomic_write, packed, read_bytes, require_writable
from .._base.json_files import json_chunks, parse_json, read_json, write_json
from .._model.instance import Instance, columns_of
from .records import FORMAT, Key, Options, Plan, Record, Subject

_MARK = "batch.json"
_PARTS = ("plans", "instances", "runs", "results", "best")
_LONGEST_NAME = 60
Stored = TypeVar("Stored")


@dataclass
class Agenda:
    """The runs that count: for each instance and label, those with the latest options."""

    instances: dict[str, Subject] = field(default_factory=dict)
    unreadable: dict[str, str] = field(default_factory=dict)
    cells: dict[str, dict[str, tuple[Options, frozenset[int]]]] = field(default_factory=dict)
    adopted: dict[str, str] = field(default_factory=dict)

    def add(self, plan: Plan) -> tuple[list[str], list[str]]:
        """Returns the instances, and the labels, that the plan has changed."""
        instances, labels, seeds = [], set(), frozenset(plan.seeds)
        self.unreadable = plan.unreadable
        self.adopted |= plan.adopted
        for name, subject in plan.instances.items():
            if self.instances.get(name, subject) != subject:
                instances.append(name)
                del self.cells[name]
            self.instances[name] = subject
            cells = self.cells.setdefault(name, {})
            for label, options in plan.methods.items():
                before, earlier = cells.get(label, (options, seeds))
                if before != options:
                    labels.add(label)
                    earlier = seeds
                cells[label] = options, earlier if earlier >= seeds else earlier | seeds
        return instances, sorted(labels)

    def keys(self, name: str) -> Iterator[Key]:
        for label, (options, seeds) in self.cells[name].items():
            for seed in sorted(seeds):
                yield Key(name, self.instances[name].hash, label, options, seed)


@dataclass(frozen=True)
class Folder:
    path: Path

    @classmethod
    def open(cls, path: Path) -> Self:
        if not os.path.isfile(path / _MARK):
            cause = f"it has no {_MARK}" if os.path.isdir(path) else "there is no such folder"
            raise InputError(f"{path}: not a batch: {cause}")
        with located(path / _MARK):
            mark = as_object(read_json(path / _MARK), "it")
            require_format({"format": mark.get("format")}, FORMAT)
        return cls(path)

    @classmethod
    def create(cls, path: Path) -> Self:
        """Or open, if it is there. A folder that holds other things is refused."""
        try:
            path.mkdir(parents=True, exist_ok=True)
            names = {entry.name for entry in path.iterdir() if not entry.name.startswith(".")}
            if _MARK not in names:
                if names:
                    raise InputError(f"{path}: holds other files; give a batch a folder of its own")
                write_json({"format": FORMAT}, path / _MARK)
            folder = cls.open(path)
            for part in _PARTS:
                (path / part).mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"{path}: cannot be used as a folder: {error.strerror}") from None
        require_writable(path / "runs" / _MARK)
        return folder

    def agenda(self) -> Agenda:
        agenda = Agenda()
        for path in self._plan_paths():
            agenda.add(_load(path, Plan))
        return agenda

    def add_plan(self, plan: Plan) -> None:
        paths = self._plan_paths()
        if not paths or _load(paths[-1], Plan) != plan:
            number = int(paths[-1].name[:6]) + 1 if paths else 1
            _store(self.path / "plans" / f"{number:06}-{_digest(plan)}.json", plan)

    def _plan_paths(self) -> list[Path]:
        return sorted((self.path / "plans").glob("[0-9]" * 6 + "-*.json"))

    def add_instance(self, instance: Instance, before: Subject | None = None) -> Subject:
        """`before` is what went by its name. It stays if only the note of a recipe differs."""
        document = instance.to_dict()
        text = b"".join(json_chunks(document))
        digest = hashlib.sha256(text).hexdigest()
        if before and before.hash != digest:
            with suppress(InputError):
                stored = as_object(read_json(self.instance_path(before.hash)), "it")
                if {**stored, "generated": None} == {**parse_json(text), "generated": None}:
                    return before
        path = self.instance_path(digest)
        try:
            whole = read_bytes(path) == text
        except InputError:
            whole = False
        if not whole:
            with atomic_write(path) as file:
                file.write(packed(text))
        columns = columns_of(instance)
        return Subject(digest, instance.objective, len(instance.jobs), len(columns.machine_names))

    def instance_path(self, digest: str) -> Path:
        return self.path / "instances" / f"{_file_name(digest[:32])}.json.gz"

    def instance_bytes(self, digest: str) -> bytes:
        path = self.instance_path(digest)
        try:
            return path.read_bytes()
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None

    def result_path(self, key: Key) -> Path:
        return self.path / "results" / f"{_run_name(key)}.json.gz"

    def best_path(self, name: str) -> Path:
        unique = name if _file_name(name) == name else f"{_file_name(name)}-{_digest(name)}"
        return self.path / "best" / f"{unique}.json"

    def remove_best(self, name: str) -> None:
        with suppress(OSError):
            self.best_path(name).unlink()

    def record(self, key: Key) -> Record | None:
        """None if the run is still to do, which includes one whose files were damaged."""
        with suppress(InputError, OSError):
            record = _load(self._record_path(key), Record)
            if record.run == key and (record.error or self.result_path(key).stat().st_size):
                return record
        return None

    def add_record(self, record: Record, result: bytes | None = None) -> None:
        """The record goes last: a run counts once that is there."""
        if result is not None:
            with atomic_write(self.result_path(record.run)) as file:
                file.write(result)
        _store(self._record_path(record.run), record)

    def _record_path(self, key: Key) -> Path:
        return self.path / "runs" / f"{_run_name(key)}.json"


def _load(path: Path, kind: type[Stored]) -> Stored:
    with located(path):
        try:
            return msgspec.json.decode(read_bytes(path), type=kind)
        except (RecursionError, ValueError, msgspec.DecodeError) as error:
            raise InputError(f"damaged: {error}") from None


def _store(path: Path, value: object) -> None:
    with atomic_write(path) as file:
        file.write(msgspec.json.format(msgspec.json.encode(value)) + b"\n")


def _digest(value: object) -> str:
    return hashlib.sha256(msgspec.json.encode(value, order="sorted")).hexdigest()[:16]


def _file_name(text: str) -> str:
    return re.sub(r"[^\w.+=-]|^\.", "_", text, flags=re.ASCII)[:_LONGEST_NAME]


def _run_name(key: Key) -> str:
    return f"{_file_name(key.instance)}-{_file_name(key.label)}-{key.seed}-{_digest(key)}"
