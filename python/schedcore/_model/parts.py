"""Jobs, machines and resources as users write them. An `Instance` checks them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from .numbers import Number


@dataclass(frozen=True, slots=True)
class Job:
    """A piece of work. The fields are those of the JSON format.

    `duration` is one number for every machine, one per machine (None: cannot run there), or a
    mapping from the names of the machines where it can run.
    `due` is soft and `deadline` is hard. A `resumable` job pauses over downtime.
    `pinned` is `{"machine": name, "start": time}` or that pair. `extra` is the user's own text,
    by column, which is carried through to tables.
    `after` lists the jobs that must end first: names, `{"job": name, "lag": time}` or such pairs.
    A link may also have a `max_lag`, and a `share` of the other's work after which this may start.
    `needs` gives the units of each resource or group that the job holds from its start to its end.
    `setup` is added to the changeover before the job, during which it holds its `setup_needs`.
    """

    name: str
    duration: Number | Sequence[Number | None] | Mapping[str, Number | None]
    _: KW_ONLY
    weight: Number = 1
    release: Number = 0
    due: Number | None = None
    deadline: Number | None = None
    resumable: bool = False
    family: str | None = None
    pinned: Mapping[str, str | Number] | tuple[str, Number] | None = None
    extra: Mapping[str, str] | None = None
    after: Sequence[str | Mapping[str, str | Number] | tuple[str, Number]] | None = None
    needs: Mapping[str, int] | None = None
    setup: Number = 0
    setup_needs: Mapping[str, int] | None = None


@dataclass(frozen=True, slots=True)
class Machine:
    """A machine and when it is down.

    `downtime` holds half-open `(start, end)` spans; an end of None means never back.
    `periodic` holds `{"first": ..., "every": ..., "length": ...}` rules, or such triples.
    A pair in `setups` replaces the instance's on this machine. `starts_as` is the family that it
    is set up for at time 0. With `resumable_setups`, changeovers pause over downtime.
    An `unlimited` machine runs any number of jobs at once.
    Each rule in `maintenance` has a `name`, a `length` and perhaps `needs`; and either `earliest`,
    `latest` and perhaps `every`, or `after_work` and perhaps `worked`.
    """

    name: str
    downtime: Sequence[tuple[Number, Number | None]] = ()
    periodic: Sequence[Mapping[str, Number] | tuple[Number, Number, Number]] = ()
    _: KW_ONLY
    setups: Mapping[str, Mapping[str, Number]] | None = None
    starts_as: str | None = None
    resumable_setups: bool = False
    unlimited: bool = False
    maintenance: Sequence[Mapping[str, str | Number | Mapping[str, int]]] = ()


@dataclass(frozen=True, slots=True)
class Resource:
    """A person or a tool that jobs share. At most `count` are in use at any moment.

    `downtime` and `periodic` are as a machine's. A need may name one of its `groups` instead.
    """

    name: str
    count: int = 1
    _: KW_ONLY
    downtime: Sequence[tuple[Number, Number | None]] = ()
    periodic: Sequence[Mapping[str, Number] | tuple[Number, Number, Number]] = ()
    groups: Sequence[str] = ()
