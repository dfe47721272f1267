"""Tells one version of the caller's own method from another.

A worker has only what is sent to it and what it imports. So a fingerprint covers all that is sent,
and the source of each of the caller's modules that this names, directly or through others.
"""

import ast
import dis
import hashlib
import importlib.util
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

from .._solving.own.function import Function, is_callers, name_of
from .packing import Packer, packed_by

# Where things are, how they are described, and what Python or cloudpickle notes in passing.
_INCIDENTAL = frozenset(
    (
        *("__module__", "__name__", "__package__", "__file__", "__path__", "__firstlineno__"),
        *("__doc__", "__annotations__", "__slotnames__", "_cloudpickle_submodules"),
    )
)
_CLASS_ID = re.compile("[0-9a-f]{12}4[0-9a-f]{3}[89ab][0-9a-f]{15}")  # cloudpickle's, at random
_READS_OUTSIDE = frozenset(
    (
        *("open", "read_text", "read_bytes", "read_csv", "load", "loadtxt", "genfromtxt"),
        *("environ", "getenv", "import_module", "__import__", "subprocess", "ctypes", "CDLL"),
    )
)
_CODE_SUFFIXES = (".py", ".so", ".pyd")


class Fingerprint(NamedTuple):
    digest: str
    doubts: list[str]  # the names by which it may read something that the digest does not cover


def fingerprint(function: Function) -> Fingerprint:
    sent = packed_by(_Describer, function)
    digest, names = hashlib.sha256(sent.file.getbuffer()), sent.names
    own = sys.modules.get(name_of(function).partition(":")[0])
    if (file := getattr(own, "__file__", None)) and not is_callers(file):
        with suppress(OSError):  # the method itself is installed
            digest.update(Path(file).read_bytes())
    sources: dict[str, list[str]] = {}
    while waiting := sent.modules - sources.keys():
        for module in waiting:
            sources[module] = [_source(path, sent.modules, names) for path in _files(module)]
    digest.update(repr(sorted(item for item in sources.items() if item[1])).encode())
    return Fingerprint(digest.hexdigest()[:16], sorted(names & _READS_OUTSIDE))


class _Describer(Packer):
    """Packs only to compare: equal values give equal bytes, in any process and any folder."""

    def __init__(self) -> None:
        super().__init__()
        self.modules: set[str] = set()  # top-level ones that a worker may import
        self.names: set[str] = set()  # in the caller's code

    def persistent_id(self, value: Any) -> object:
        """Immutable values are made anew, as it must not count which of them are one object."""
        kind = type(value)
        if kind is str:
            if (top := value.partition(".")[0]) in sys.modules:
                self.modules.add(top)
            return bytearray("" if _CLASS_ID.fullmatch(value) else value, "utf-8", "surrogatepass")
        if kind is bytes:
            return bytearray(b"b" + hashlib.sha256(value).digest())
        if kind is tuple:
            return list(value)
        if kind in (set, frozenset):
            return sorted(value, key=repr)
        if kind is dict and not _INCIDENTAL.isdisjoint(value):
            return [item for item in value.items() if item[0] not in _INCIDENTAL]
        if kind is CodeType:
            return self._code(value)
        return [value.__name__] if isinstance(value, ModuleType) else None

    def _code(self, code: CodeType) -> list[object]:
        if is_callers(code.co_filename):
            self.names.update(code.co_names)
            self.modules.update(_imports(code))
        names = " ".join(
            ["", *code.co_names, *code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]]
        )
        return [code.co_code, code.co_exceptiontable, code.co_consts, names]


def _imports(code: CodeType) -> Iterator[str]:
    constants: list[object] = []
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
            constants.append(step.argval)
        elif step.opname == "IMPORT_NAME" and constants[-2:-1] == [0]:  # the level
            yield step.argval.partition(".")[0]
        elif step.opname == "IMPORT_NAME":
            yield from (
                folder.name
                for folder in Path(code.co_filename).parents
                if folder.name in sys.modules
            )


def _files(module: str) -> list[Path]:
    """Of a top-level module or package, if it is the caller's."""
    try:
        spec = None if module == "__main__" else importlib.util.find_spec(module)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    folders = map(Path, filter(is_callers, spec.submodule_search_locations or ()))
    files = {
        path for folder in folders for path in folder.rglob("*") if path.suffix in _CODE_SUFFIXES
    }
    if spec.has_location and spec.origin and is_callers(spec.origin):
        files.add(Path(spec.origin))
    return sorted(files)


def _source(path: Path, modules: set[str], names: set[str]) -> str:
    """Without comments and layout. Adds what it imports, and the names in it."""
    try:
        contents = path.read_bytes()
    except OSError:
        names.add("open")
        return ""
    with suppress(SyntaxError, ValueError, RecursionError):
        tree = ast.parse(contents)
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                modules.update(alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                modules.add(node.module.partition(".")[0])
            elif isinstance(node, ast.Name | ast.Attribute):
                names.add(node.id if isinstance(node, ast.Name) else node.attr)
        contents = ast.dump(tree).encode()
    return hashlib.sha256(contents).hexdigest()
