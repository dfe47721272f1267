"""A batch as users see it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from operator import le
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from .._base.errors import InputError, counted, shown, unknown
from .._base.files import PathLike, as_path
from .._formats.instances import read
from .._model.instance import Instance
from .._model.result import Result, Status, StoppedBy, relative_gap

if TYPE_CHECKING:
    from .records import Figures, Key, Record, Subject


@dataclass(frozen=True)
class Run:
    """A finished run. `Batch.result` has its schedule.

    The objective, bound and gap are the first goal's; `later_goals` has the others' values.
    """

    instance: str
    method: str  # its label in the batch
    seed: int
    jobs: int
    machines: int
    status: Status
    objective: float | None
    lower_bound: float | None
    gap: float | None
    starting_objective: float | None
    seconds: float
    iterations: int
    moves_evaluated: int
    stopped_by: StoppedBy
    options: dict[str, Any] = field(repr=False, hash=False)
    instance_hash: str = field(repr=False)
    version: str = field(repr=False)
    later_goals: tuple[float, ...] = field(default=(), repr=False)
    # None in runs of the first releases:
    processor: str | None = field(default=None, repr=False)
    python: str | None = field(default=None, repr=False)
    date: str | None = field(default=None, repr=False)
    parameters: dict[str, Any] | None = field(default=None, repr=False, hash=False)


class Batch:
    """The runs in a batch folder. Made by `batch` or `Batch.read`.

    Attributes:
        runs: The finished runs, by instance, method and seed.
        failures: In words, each run that failed and each instance that could not be read.
        missing: How many runs were asked for and have neither finished nor failed.
    """

    def __init__(self, folder: PathLike) -> None:
        from .folder import Folder

        self._folder = Folder.open(as_path(folder))
        agenda = self._folder.agenda()
        self._subjects = agenda.instances
        self._finished: dict[str, list[tuple[Key, Figures]]] = {}
        self.runs: list[Run] = []
        self.failures = list(agenda.unreadable.values())
        self.missing = 0
        for name, subject in agenda.instances.items():
            self._finished[name] = []
            for record in map(self._folder.record, agenda.keys(name)):
                if record is None:
                    self.missing += 1
                elif record.figures is None:
                    self.failures.append(failure_text(record))
                else:
                    self._finished[name].append((record.run, record.figures))
                    self.runs.append(_run(record.run, record.figures, subject))

    @classmethod
    def read(cls, folder: PathLike) -> Self:
        """The folder as it is now. The batch may still be running."""
        return cls(folder)

    @property
    def instances(self) -> list[str]:
        """Their names."""
        return list(self._subjects)

    def result(self, run: Run) -> Result:
        """The whole result of one of `runs`."""
        for key, _ in self._finished.get(run.instance, ()) if isinstance(run, Run) else ():
            if (key.label, key.seed) == (run.method, run.seed):
                return self._result(key)
        raise InputError(f"{shown(run)} is not a run of this batch")

    def best(self, instance: str) -> Result:
        """The best schedule of any run on this instance, with the best bound of any run."""
        if not isinstance(instance, str) or instance not in self._subjects:
            raise unknown("instance", instance, self._subjects)
        if not (best := self._best(instance)):
            raise InputError(f"no run on {shown(instance)} has finished")
        key, figures = best
        result = self._result(key)
        findings = replace(
            result._findings,
            status=figures.status,
            objective=figures.scaled_objective,
            lower_bound=figures.scaled_bound,
            later_goals=[(goal.scaled_value, goal.scaled_bound) for goal in figures.later_goals],
        )
        return replace(result, _findings=findings)

    def __repr__(self) -> str:
        others = f"{len(self.failures):,} failed, {self.missing:,} missing"
        return f"<Batch: {counted(len(self.runs), 'run')} finished, {others}>"

    @property
    def _path(self) -> Path:
        return self._folder.path

    def _instance(self, name: str) -> Instance:
        return read(self._folder.instance_path(self._subjects[name].hash))

    def _result(self, key: "Key") -> Result:
        return Result.read(self._folder.result_path(key), self._instance(key.instance))

    def _best(self, name: str) -> "tuple[Key, Figures] | None":
        """The best run, with the best bounds put in its figures."""
        from msgspec import structs

        if not (runs := self._finished[name]):
            return None
        key, best = min(runs, key=lambda run: _rank(run[1]))
        if best.status == "infeasible":
            return key, best
        proof = max((figures for _, figures in runs), key=lambda each: each.scaled_bound or 0)
        met = best.scaled_objective is not None and best.scaled_objective == proof.scaled_bound
        later = tuple(
            structs.replace(goal, scaled_bound=_later_bound(best, rank, (run[1] for run in runs)))
            for rank, goal in enumerate(best.later_goals)
        )
        met = met and all(goal.scaled_value == goal.scaled_bound for goal in later)
        return key, structs.replace(
            best,
            status="optimal" if met else best.status,
            later_goals=later,
            lower_bound=proof.lower_bound,
            scaled_bound=proof.scaled_bound,
        )

    def _save_best(self, name: str) -> None:
        if self._finished[name]:
            self.best(name).save(self._folder.best_path(name))
        else:
            self._folder.remove_best(name)


def _values(figures: "Figures") -> list[int]:
    return [figures.scaled_objective or 0, *(goal.scaled_value for goal in figures.later_goals)]


def _rank(figures: "Figures") -> tuple[bool, list[int], bool]:
    return figures.scaled_objective is None, _values(figures), figures.status != "infeasible"


def _later_bound(best: "Figures", rank: int, runs: "Iterable[Figures]") -> int:
    """A run's bound holds for `best` only if that is no worse on any earlier goal."""
    earlier = _values(best)[: rank + 1]
    return max(
        run.later_goals[rank].scaled_bound
        for run in runs
        if rank < len(run.later_goals) and all(map(le, earlier, _values(run)))
    )


def _run(key: "Key", figures: "Figures", subject: "Subject") -> Run:
    from msgspec.structs import asdict

    stored = asdict(figures)
    stored["later_goals"] = tuple(goal.value for goal in figures.later_goals)
    options = asdict(key.options)
    if options["code"] is None:
        del options["code"]
    gap = relative_gap(stored.pop("scaled_objective"), stored.pop("scaled_bound"))
    return Run(
        instance=key.instance,
        method=key.label,
        seed=key.seed,
        jobs=subject.jobs,
        machines=subject.machines,
        gap=gap,
        options=options,
        instance_hash=key.instance_hash,
        **stored,
    )


def failure_text(record: "Record") -> str:
    key = record.run
    return f"{shown(key.instance)} with {shown(key.label)}, seed {key.seed}: {record.error}"
