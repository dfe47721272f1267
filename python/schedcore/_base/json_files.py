"""JSON files, plain or gzipped."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from .decoding import decode
from .errors import InputError, shown
from .files import atomic_write, read_bytes
from .limits import MAX_JSON_CONTAINERS, MAX_NESTING, require_at_most

JSON_EXTENSIONS = (".json", ".json.gz")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_CHUNK = 2**20


def read_json(path: Path) -> Any:
    """The document, with decimals as `Decimal`. Callers put the path in front of errors."""
    try:
        return _parse(decode(read_bytes(path)))
    except MemoryError:
        raise InputError("there is not enough memory to read it") from None


def parse_json(data: bytes) -> Any:
    return _parse(decode(data))


def _parse(text: str) -> Any:
    if not text or text.isspace():
        raise InputError("the file is empty")
    _require_modest_structure(text)
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: malformed JSON: {cause[0].lower()}{cause[1:]}") from None
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        found = re.search(r"\d{600}|\d[eE][-+]?\d{18}", text)
        line = text.count("\n", 0, found.start() if found else 0) + 1
        raise InputError(f"line {line}: a number has too many digits") from None


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        name = record.get("name", record.get("job"))
        place = f"named {shown(name)}" if name else f"that begins with {shown(pairs[0][0])}"
        raise InputError(f"the key {shown(key)} appears twice in the object {place}")
    return record


def _require_modest_structure(text: str) -> None:
    """Count the brackets outside strings, before the parser spends memory or stack on them."""
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    depth = quotes = containers = 0
    for first in range(0, len(unescaped), _CHUNK):
        structure = unescaped[first : first + _CHUNK].encode().translate(None, _NOT_STRUCTURE)
        marks = np.frombuffer(structure, np.uint8)
        is_quote = marks == ord('"')
        brackets = marks[~is_quote & ((np.cumsum(is_quote) + quotes) % 2 == 0)]
        opens = (brackets == ord("[")) | (brackets == ord("{"))
        steps = np.where(opens, 1, -1)
        if depth + np.cumsum(steps).max(initial=0) > MAX_NESTING:
            raise InputError(f"lists and objects are nested more than {MAX_NESTING} deep")
        depth += int(steps.sum())
        quotes += int(is_quote.sum())
        containers += int(opens.sum())
        require_at_most(containers, MAX_JSON_CONTAINERS, "lists and objects")


def json_chunks(document: Mapping[str, Any]) -> Iterator[bytes]:
    """The document with one key, job or row on each line, which reads and diffs well."""
    from msgspec.json import encode

    for position, (key, value) in enumerate(document.items()):
        yield (b",\n  " if position else b"{\n  ") + encode(key) + b": "
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield b"[\n    " + b",\n    ".join(map(encode, value)) + b"\n  ]"
        else:
            yield encode(value)
    yield b"\n}\n" if document else b"{}\n"


def write_json(document: Mapping[str, Any], path: Path) -> None:
    with atomic_write(path) as file:
        if path.name.lower().endswith(".gz"):
            import gzip

            with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                packed.writelines(json_chunks(document))
        else:
            file.writelines(json_chunks(document))
