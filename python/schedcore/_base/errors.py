"""The error for bad input, and the pieces that its messages are made of."""

import os
import re
import reprlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from itertools import islice
from numbers import Real
from typing import Any

from .flags import in_callers_words

_LONGEST_QUOTE = 80
_MOST_CANDIDATES = 2_000
_PLACE = (
    r"line (?P<line>\d+)\b"
    r"|(?:(?P<list>[a-z_]+)\[(?P<index>\d+)\]"
    r"""|(?P<kind>job|machine|resource) (?P<quote>['"])(?P<name>[^\\]*?)(?P=quote)(?=:))"""
    r"(?:: (?P<key>(?!it |there )[a-z_]+)(?=[\[:]| (?:must|is|has|lists|on|[-\d'])))?"
)


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing that is wrong with the input, and as much of its place as is known.

    Attributes:
        message: The place and the cause, in words.
        sheet: Of a workbook; or a list of the JSON form, such as "jobs".
        row: As a spreadsheet numbers it; the line of a text file; the index in a frame or a list.
        column: Its title, or the key.
        name: Of the job, machine or resource, where that stands for the row.
    """

    __module__ = "schedcore"

    message: str
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    name: str | None = None


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""

    __module__ = "schedcore"
    _faults: tuple[Fault, ...] = ()

    @property
    def faults(self) -> tuple[Fault, ...]:
        """The same as data: one fault or more."""
        faults = self._faults or [_fault_in(str(self))]
        return tuple(replace(fault, message=in_callers_words(fault.message)) for fault in faults)

    def __str__(self) -> str:
        return in_callers_words(super().__str__())


def _fault_in(message: str) -> Fault:
    """Outside tables, a message begins with its place in one of a few set forms."""
    if not (place := re.match(_PLACE, message)):
        return Fault(message)
    number, name = place["line"] or place["index"], place["name"]
    return Fault(
        message,
        sheet=f"{place['kind']}s" if name else place["list"],
        row=int(number) if number else None,
        column=place["key"],
        name=name,
    )


def error_of(faults: Sequence[Fault], message: str | None = None) -> InputError:
    """An error that knows its places. The message is the first fault's, unless given."""
    error = InputError(faults[0].message if message is None else message)
    error._faults = tuple(faults)
    return error


@contextmanager
def located(place: object, **fields: Any) -> Iterator[None]:
    """Put `place` in front of any `InputError`. Its faults get the `fields` that they lack, and
    their file if `place` is a path.
    """
    try:
        yield
    except InputError as error:
        if isinstance(place, os.PathLike):
            fields["file"] = os.fspath(place)
        faults = []
        for fault in error.faults:
            message = f"{place}: {fault.message}"
            known = asdict(_fault_in(message)) | fields
            lacking = {key: value for key, value in known.items() if getattr(fault, key) is None}
            faults.append(replace(fault, message=message, **lacking))
        raise error_of(faults, f"{place}: {error}") from None


def shown(value: object) -> str:
    """A user's value for a message: short, on one line, and spelt as in JSON."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of over 60 digits"
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if isinstance(value, str):
        text = repr(str(value[:_LONGEST_QUOTE]))
    else:
        text = str(value) if isinstance(value, Real | Decimal) else reprlib.repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def listed(names: Sequence[object], most: int = 10) -> str:
    """Such as "'A', 'B' and 'C'", or "'A', 'B' and 7 more"."""
    words = [shown(name) for name in names[:most]]
    if len(names) > most:
        words.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def unknown(kind: str, given: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one that is."""
    import difflib

    by_lower_case = {name.lower(): name for name in islice(known, _MOST_CANDIDATES)}
    wanted = given[:_LONGEST_QUOTE].lower() if isinstance(given, str) else ""
    problem = f"unknown {kind} {shown(given)}"
    if nearest := difflib.get_close_matches(wanted, by_lower_case, n=1, cutoff=0.5):
        return InputError(f"{problem}; did you mean {by_lower_case[nearest[0]]!r}?")
    choices = listed(list(by_lower_case.values()), most=16) or "none"
    return InputError(f"{problem}; known: {choices}")


def as_object(value: object, what: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must be an object, not {shown(value)}")
    return value


def as_list(value: object, what: str) -> Sequence[Any]:
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{what} must be a list, not {shown(value)}")
    try:
        return list(value)
    except TypeError:  # an array of no dimensions
        raise InputError(f"{what} must be a list, not {shown(value)}") from None


def require_keys(
    record: Mapping[Any, Any], known: Collection[str], required: Iterable[str] = ()
) -> None:
    for key in record:
        if key not in known:
            raise unknown("key", key, known)
    for key in required:
        if record.get(key) is None:
            raise InputError(f"{key!r} is missing")


def require_format(record: Mapping[Any, Any], expected: str) -> None:
    """Refuse stored data of another kind or of a later release. No `format` means this one."""
    given = record.get("format", expected)
    if isinstance(given, str) and given == expected:
        return
    same_kind = isinstance(given, str) and given.startswith(expected.split("/")[0] + "/")
    advice = "; a later release of schedcore may read it" if same_kind else ""
    raise InputError(f"format is {shown(given)}, but {expected!r} is needed here{advice}")
