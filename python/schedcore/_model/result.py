"""What `solve` returns."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from .._base.files import PathLike
from .._base.lazy import LazySequence
from . import conveniences
from .columns import NO_FAMILY, Columns
from .findings import Findings, findings_from_document, stored_number, stored_text
from .initial import InitialPlan
from .instance import Instance, columns_of
from .numbers import Exact, Ints, exact, unscaled
from .plan import RESULT_FORMAT, Plan, PlanRow, PlanService, RowTable
from .rows import Row, RowMaker, Service
from .to_document import clock_document

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
StoppedBy: TypeAlias = Literal[
    "optimal",
    "infeasible",
    "gap",
    "time_limit",
    "iterations",
    "completed",
    "cancelled",
    "interrupted",
    "running",
]


@dataclass(frozen=True, slots=True)
class GoalValue:
    """The bound holds among the schedules that are at least as good on the earlier goals."""

    goal: str
    value: float
    lower_bound: float


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A schedule with its objective and a bound on the optimum, or the reason there is none.

    Made by `solve`, `Result.read` or `Result.from_dict`. `print(result)` gives a summary.
    """

    instance: Instance
    _findings: Findings
    method: str
    seed: int
    seconds: float
    freeze_until: float | None = None
    max_changes: int | None = None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], instance: Instance) -> Self:
        """A result of `instance` from its JSON form. Only `check` says whether it is valid."""
        findings = findings_from_document(data, columns_of(instance))
        frozen, most = data.get("freeze_until"), data.get("max_changes")
        return cls(
            instance,
            findings,
            method=stored_text(data, "method") or "auto",
            seed=int(stored_number(data, "seed")),
            seconds=float(stored_number(data, "seconds")),
            freeze_until=None if frozen is None else unscaled(exact(frozen, "freeze_until"), 1),
            max_changes=None if most is None else int(stored_number(data, "max_changes")),
        )

    @classmethod
    def read(cls, path: PathLike, instance: Instance) -> Self:
        """A result of `instance` that was saved as JSON."""
        return cast(Self, conveniences.read_result(cls, path, instance))

    @property
    def status(self) -> Status:
        """Infeasible is proven; unknown means that no schedule was found."""
        return cast(Status, self._findings.status)

    @property
    def objective(self) -> float | None:
        """Of the first goal, like the bound and the gap. None without a schedule."""
        return self._cost(self._findings.objective)

    @property
    def lower_bound(self) -> float | None:
        """No schedule has a smaller objective."""
        found, scale = self._findings, self.instance._columns.objective_scale
        bound = found.lower_bound
        return None if bound is None else _unscaled_bound(bound, found.objective, scale)

    @property
    def goals(self) -> list[GoalValue]:
        """Every goal, the most important first. Empty without a schedule."""
        found, columns = self._findings, self.instance._columns
        if found.objective is None or found.lower_bound is None:
            return []
        pairs = [(found.objective, found.lower_bound), *found.later_goals]
        return [
            GoalValue(goal.text, unscaled(value, scale), _unscaled_bound(bound, value, scale))
            for goal, scale, (value, bound) in zip(
                columns.goals, columns.goal_scales, pairs, strict=False
            )
        ]

    @property
    def gap(self) -> float | None:
        """(objective - lower_bound) / objective: the most that a better schedule could save."""
        return relative_gap(self._findings.objective, self._findings.lower_bound)

    @property
    def reason(self) -> str | None:
        """Why there is no schedule."""
        return self._findings.reason

    @property
    def starting_objective(self) -> float | None:
        """The objective of the schedule that the search began with."""
        return self._cost(self._findings.starting_objective)

    @property
    def iterations(self) -> int:
        return self._findings.iterations

    @property
    def moves_evaluated(self) -> int:
        return self._findings.moves_evaluated

    @property
    def stopped_by(self) -> StoppedBy:
        """It is "running" in what `on_result` sees before the search has ended."""
        return cast(StoppedBy, self._findings.stopped_by)

    @property
    def history(self) -> list[tuple[float, float | None, float]]:
        """(seconds, objective, lower bound) at each improvement of either."""
        scale = self.instance._columns.objective_scale
        return [
            (seconds, self._cost(objective), unscaled(bound, scale))
            for seconds, objective, bound in self._findings.history
        ]

    @property
    def schedule(self) -> Sequence[Row]:
        """The rows, by machine in running order."""
        return LazySequence(len(self._findings.placements.jobs), self._row_maker().rows)

    @property
    def maintenance(self) -> list[Service]:
        """The services that the machines' maintenance rules ask for."""
        return self._row_maker().services()

    def _row_maker(self) -> RowMaker:
        return RowMaker(self.instance._columns, self._findings.placements, self._findings.bookings)

    @property
    def unscheduled(self) -> list[str]:
        """The jobs that fit nowhere and count as late, under `weighted_late`."""
        if self.objective is None:
            return []
        names = self.instance._columns.job_names
        return [names[job] for job in np.flatnonzero(self.machine_indices < 0).tolist()]

    @property
    def machine_indices(self) -> NDArray[np.int64]:
        """Each job's machine, in the order of `instance.jobs`; -1 for a job with no row."""
        return self._by_job(self._findings.placements.machines, 1)

    @property
    def starts(self) -> NDArray[Any]:
        """Each job's start, like `machine_indices`. Floats if the instance has decimal times."""
        return self._by_job(self._findings.placements.starts, self.instance._columns.time_scale)

    @property
    def ends(self) -> NDArray[Any]:
        """Each job's end, like `starts`."""
        return self._by_job(self._findings.placements.ends, self.instance._columns.time_scale)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        frozen = {} if self.freeze_until is None else {"freeze_until": self.freeze_until}
        maker, has_services = self._row_maker(), bool(self.instance._columns.maintenance)
        return {
            "format": RESULT_FORMAT,
            "status": self.status,
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "goals": [{"value": one.value, "lower_bound": one.lower_bound} for one in self.goals],
            "schedule": maker.documents(),
            **({"maintenance": maker.service_documents()} if has_services else {}),
            "unscheduled": self.unscheduled,
            "reason": self.reason,
            "method": self.method,
            "seed": self.seed,
            "iterations": self.iterations,
            "seconds": self.seconds,
            "stopped_by": self.stopped_by,
            **frozen,
            "starting_objective": self.starting_objective,
            "moves_evaluated": self.moves_evaluated,
            "history": [list(point) for point in self.history],
            **self._for_replanning(),
        }

    def to_table(self) -> dict[str, list[Any]]:
        """The columns of the plan table by name, for a data frame. A blank is None."""
        return cast(dict[str, list[Any]], conveniences.plan_columns(self))

    def _for_replanning(self) -> dict[str, Any]:
        columns, found = self.instance._columns, self._findings
        keys: dict[str, Any] = {}
        if columns.clock:
            keys["clock"] = clock_document(columns.clock)
        if columns.family_names:
            keys["families"] = self._families()
        if found.left_as:
            keys["left_as"] = [
                left._asdict() | {"at": unscaled(left.at, columns.time_scale)}
                for left in found.left_as
            ]
        if found.held:
            keys["held"] = list(found.held)
        if self.max_changes is not None:
            keys["max_changes"] = self.max_changes
        if found.initial:
            keys["initial"] = found.initial.documents(columns)
        return keys

    def _families(self) -> dict[str, str]:
        columns = self.instance._columns
        has_one = columns.families != NO_FAMILY
        families = map(columns.family_names.__getitem__, columns.families[has_one].tolist())
        return dict(zip(compress(columns.job_names, has_one.tolist()), families, strict=True))

    @property
    def _initial(self) -> InitialPlan | None:
        return self._findings.initial

    def save(self, path: PathLike) -> None:
        """Write a file in the format of its extension."""
        conveniences.write_result(self, path)

    def plot_gantt(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the schedule with Matplotlib, on `ax` or in a new figure."""
        return cast("Axes", conveniences.plot_gantt(self, ax))

    def plot_convergence(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the objective and the bound over the time of the search, like `plot_gantt`."""
        return cast("Axes", conveniences.plot_convergence(self, ax))

    def _repr_html_(self) -> str:
        return cast(str, conveniences.notebook_html(self))

    def __str__(self) -> str:
        return cast(str, conveniences.summary_text(self))

    def __repr__(self) -> str:
        return f"<Result: {self.status}, objective {self.objective}, bound {self.lower_bound}>"

    def _cost(self, value: int | None) -> float | None:
        return None if value is None else unscaled(value, self.instance._columns.objective_scale)

    def _by_job(self, values: Ints, scale: int) -> NDArray[Any]:
        column = np.full(len(self.instance.jobs), -1, np.int64 if scale == 1 else np.float64)
        column[self._findings.placements.jobs] = values if scale == 1 else values / scale
        return column

    def _as_plan(self, target: Columns) -> Plan:
        """By name and on the scale of `target`, which may be a changed instance."""
        own, found, placed = self.instance._columns, self._findings, self._findings.placements
        ratio = Fraction(target.time_scale, own.time_scale)

        def times(values: Ints) -> list[Exact]:
            numbers: list[Exact] = values.tolist()
            return numbers if ratio == 1 else [exact(time * ratio, "time") for time in numbers]

        jobs = list(map(own.job_names[:].__getitem__, placed.jobs.tolist()))
        machines = list(map(own.machine_names.__getitem__, placed.machines.tolist()))
        cells, booked = (jobs, machines, times(placed.starts), times(placed.ends)), found.bookings

        def whole_rows() -> list[PlanRow]:
            more: list[Iterable[Any]] = [times(booked.begins(placed))] if own.special_rules else []
            for uses in (booked.uses, booked.setup_uses) if own.group_names else ():
                more.append(map(uses.names(own).get, placed.jobs.tolist()))
            return list(map(PlanRow, *cells, *more))

        row_of = np.zeros(len(own.job_names), np.int64)
        row_of[placed.jobs] = np.arange(len(jobs))
        rows = RowTable(cells, lambda key: getattr(booked, key).named(row_of, own), whole_rows)
        rules = [own.maintenance[rule] for rule in booked.services.rules.tolist()]
        services = map(
            PlanService,
            (rule.name for rule in rules),
            (own.machine_names[rule.machine] for rule in rules),
            times(booked.services.starts),
            times(booked.services.ends),
            map(booked.service_uses.names(own).get, range(len(rules))),
        )
        objective, bound = (
            None if value is None else exact(value, "objective")
            for value in (self.objective, self.lower_bound)
        )
        goals = [(exact(one.value, "goal"), exact(one.lower_bound, "goal")) for one in self.goals]
        initial = None
        if earlier := self._initial:

            def earlier_rows(part: slice) -> list[PlanRow]:
                names = map(own.job_names.__getitem__, earlier.jobs[part].tolist())
                starts = times(earlier.starts[part])
                return list(map(PlanRow, names, earlier.machine_names[part], starts))

            initial = LazySequence(len(earlier.jobs), earlier_rows)
        return Plan(
            rows,
            self.unscheduled,
            self.status,
            objective,
            bound,
            goals=goals,
            families=self._families() if own.family_names else None,
            left_as=[
                left._replace(at=exact(left.at * ratio, "time")) for left in self._findings.left_as
            ],
            initial=initial,
            maintenance=list(services),
            held=self._findings.held,
        )


def _unscaled_bound(bound: int, value: int | None, scale: Exact) -> float:
    number = unscaled(bound, scale)
    if value is not None and bound < value and number == unscaled(value, scale):
        return math.nextafter(number, 0)  # two huge values that share their nearest float
    return number


def relative_gap(objective: int | None, bound: int | None) -> float | None:
    if objective is None or bound is None:
        return None
    return (objective - bound) / objective if objective else 0.0
