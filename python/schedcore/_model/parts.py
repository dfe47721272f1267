"""Jobs and machines as users write them. An `Instance` checks them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from .numbers import Number


@dataclass(frozen=True, slots=True)
class Job:
    """A piece of work. The fields are those of the JSON format.

    `duration` is one number for every machine, or one per machine (None: cannot run there).
    `due` is soft and `deadline` is hard. A `resumable` job pauses over downtime.
    `pinned` is `{"machine": name, "start": time}` or that pair. `extra` is the user's own text,
    by column, which is carried through to tables.
    """

    name: str
    duration: Number | Sequence[Number | None]
    _: KW_ONLY
    weight: Number = 1
    release: Number = 0
    due: Number | None = None
    deadline: Number | None = None
    resumable: bool = False
    family: str | None = None
    pinned: Mapping[str, str | Number] | tuple[str, Number] | None = None
    extra: Mapping[str, str] | None = None


@dataclass(frozen=True, slots=True)
class Machine:
    """A machine and when it is down.

    `downtime` holds half-open `(start, end)` spans; an end of None means never back.
    `periodic` holds `{"first": ..., "every": ..., "length": ...}` rules, or such triples.
    """

    name: str
    downtime: Sequence[tuple[Number, Number | None]] = ()
    periodic: Sequence[Mapping[str, Number] | tuple[Number, Number, Number]] = ()
