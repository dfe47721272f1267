"""The problem to solve."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Self, TypedDict, Unpack

from numpy.typing import ArrayLike

from .._base.errors import InputError, as_list, counted, shown, unknown
from .._base.lazy import LazySequence
from . import conveniences
from .clock import Clock
from .columns import Columns
from .from_arrays import columns_from_arrays
from .from_document import columns_from_document
from .goals import Objective, goals_text, read_goals
from .job_records import JOB_KEYS
from .machines import machine_records
from .numbers import Number
from .parts import Job, Machine, Resource
from .to_document import instance_document, job_documents, machine_documents, resource_documents


class _Arguments(TypedDict, total=False):
    jobs: Iterable[Job]
    machines: int | Iterable[Machine | str]
    objective: Objective
    setups: Mapping[str, Mapping[str, Number]] | None
    clock: Clock | None
    resources: Iterable[Resource | str] | None


class Instance:
    """Jobs, machines and an objective. Checked when made, and immutable.

    `machines` is a count, or a list of machines or names. `objective` is a name such as
    "makespan", a mapping of names to factors, or a list of those in order of importance.
    `setups[a][b]` is the changeover from family a to family b. `resources` are what jobs' `needs`
    name. With a `clock`, results show date-times too.
    """

    __slots__ = ("_columns",)
    _columns: Columns

    def __init__(
        self,
        jobs: Iterable[Job],
        machines: int | Iterable[Machine | str],
        objective: Objective = "weighted_completion",
        *,
        setups: Mapping[str, Mapping[str, Number]] | None = None,
        clock: Clock | None = None,
        resources: Iterable[Resource | str] | None = None,
    ) -> None:
        records = [
            {key: getattr(job, key) for key in JOB_KEYS} if isinstance(job, Job) else job
            for job in as_list(jobs, "jobs")
        ]
        document = {"objective": objective, "machines": machine_records(machines), "jobs": records}
        optional = {"setups": setups, "clock": clock, "resources": resources}
        self._adopt(columns_from_document(document | optional))

    def _adopt(self, columns: Columns) -> None:
        _ = columns.problem  # what the core refuses is refused now, not at the first solve
        self._columns = columns

    @classmethod
    def _of(cls, columns: Columns) -> Self:
        instance = cls.__new__(cls)
        instance._adopt(columns)
        return instance

    def _with_objective(self, objective: object) -> Self:
        return self._of(replace(self._columns, objective=goals_text(read_goals(objective))))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """From the JSON form, as `to_dict` gives it."""
        return cls._of(columns_from_document(data))

    @classmethod
    def from_arrays(
        cls,
        durations: ArrayLike,
        *,
        machines: int | Iterable[Machine | str],
        objective: Objective,
        weights: ArrayLike | None = None,
        releases: ArrayLike | None = None,
        dues: ArrayLike | None = None,
        families: ArrayLike | None = None,
        setups: ArrayLike | None = None,
        links: ArrayLike | None = None,
    ) -> Self:
        """From arrays, which are copied. The jobs are named J1, J2, ...

        `durations` has shape (n,), or (n, m) with `inf` or a mask where a job cannot run.
        In `dues`, `inf` or a mask means no due date.
        `setups[a, b]` is the changeover between two `families`, which count from 0 and are named
        F1, F2, ...; without them, between two jobs. Each row of `links` is the index of a job, that
        of one which comes after it, and perhaps a lag.
        """
        arrays = weights, releases, dues, families, setups, links
        return cls._of(columns_from_arrays(durations, machines, objective, *arrays))

    @property
    def objective(self) -> str:
        """A name, or several goals as text, such as "weighted_late + 2*total_setup, makespan"."""
        return self._columns.objective

    @property
    def clock(self) -> Clock | None:
        return self._columns.clock

    @property
    def setups(self) -> Mapping[str, Mapping[str, float]]:
        return self._columns.setups.document(self._columns.time_scale)

    @property
    def generated(self) -> Mapping[str, Any] | None:
        """The arguments of `generate` that drew it, defaults included, if it was drawn."""
        return None if self._columns.generated is None else dict(self._columns.generated)

    @property
    def jobs(self) -> Sequence[Job]:
        return LazySequence(len(self._columns.job_names), partial(_jobs, self._columns))

    @property
    def machines(self) -> Sequence[Machine]:
        return tuple(Machine(**_frozen(record)) for record in machine_documents(self._columns))

    @property
    def resources(self) -> Sequence[Resource]:
        return tuple(Resource(**_frozen(record)) for record in resource_documents(self._columns))

    def replace(self, **changes: Unpack[_Arguments]) -> Self:
        """A copy with other values for any of the arguments of `Instance`."""
        names = list(_Arguments.__annotations__)
        for name in changes.keys() - names:
            raise unknown("argument", name, names)
        if changes.keys() == {"objective"}:
            return self._with_objective(changes["objective"])
        kept = {name: getattr(self, name) for name in names if name not in changes}
        columns = Instance(**kept, **changes)._columns
        return self._of(replace(columns, notation=self._columns.notation))

    def to_dict(self) -> dict[str, Any]:
        """The JSON form. It is a copy, which `from_dict` takes."""
        return instance_document(self._columns)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `read` opens, by its extension: .json, .json.gz or .xlsx."""
        conveniences.write_instance(self, path)

    def __eq__(self, other: object) -> bool:
        return self._columns == other._columns if isinstance(other, Instance) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.objective, self._columns.machine_names, self._columns.durations.shape))

    def __repr__(self) -> str:
        jobs = counted(len(self._columns.job_names), "job")
        machines = counted(len(self._columns.machine_names), "machine")
        return f"<Instance: {jobs} on {machines}, {self.objective}>"


def columns_of(instance: object) -> Columns:
    """The columns behind the argument of a public function."""
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not {shown(instance)}; make one with read or Instance.from_dict"
        )
    return instance._columns


def _frozen(value: Any) -> Any:
    """With tuples in place of a record's lists."""
    if isinstance(value, dict):
        return {key: _frozen(one) if isinstance(one, list) else one for key, one in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _jobs(columns: Columns, part: slice) -> list[Job]:
    return [Job(**record) for record in job_documents(columns, part)]
