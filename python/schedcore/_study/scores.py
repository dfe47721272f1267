"""Each run measured against its instance's reference value, and the runs grouped."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple, TypeVar

from .._base.errors import counted, listed
from .._batch import Batch, Run

_OVERRUN = 1.5  # times the limit
Item = TypeVar("Item")
Group = TypeVar("Group", bound=Hashable)


class Reference(NamedTuple):
    value: float
    kind: str  # optimum, best known or bound


@dataclass(frozen=True)
class Score:
    run: Run
    reference: Reference | None

    @property
    def rpd(self) -> float | None:
        """The relative percentage deviation. From a reference of 0, only 0 has one."""
        if self.run.objective is None or self.reference is None:
            return None
        return _percent(self.run.objective - self.reference.value, self.reference.value)

    @property
    def improvement(self) -> float | None:
        """Over the start, in percent."""
        start, end = self.run.starting_objective, self.run.objective
        return None if start is None or end is None else _percent(start - end, start)


def _percent(difference: float, base: float) -> float | None:
    if base:
        return 100 * difference / base
    return None if difference else 0.0


class Study:
    def __init__(self, batch: Batch, best_known: Mapping[str, float]) -> None:
        self.batch = batch
        self.references: dict[str, Reference] = {}
        self._impossible: list[str] = []
        for name in batch.instances:
            if reference := self._reference(name, best_known.get(name)):
                self.references[name] = reference
        self.scores = [Score(run, self.references.get(run.instance)) for run in batch.runs]
        self.by_method = grouped(self.scores, lambda score: score.run.method)
        self.by_instance = {
            name: grouped(scores, lambda score: score.run.method)
            for name, scores in grouped(self.scores, lambda score: score.run.instance).items()
        }
        # Dropping only the runs without an RPD would favour the method that they belong to.
        self._from_zero = {
            score.run.instance
            for score in self.scores
            if score.rpd is None and score.run.objective is not None
        }

    def _reference(self, name: str, known: float | None) -> Reference | None:
        _, best = self.batch._best(name) or (None, None)
        if best is None or best.objective is None or best.lower_bound is None:
            return None
        if known is not None and known < best.lower_bound:
            self._impossible.append(name)
            known = None
        if best.scaled_objective == best.scaled_bound:
            return Reference(best.objective, "optimum")
        if known is None:
            return Reference(best.lower_bound, "bound")
        return Reference(known, "best known")

    def rated(self, scores: Iterable[Score]) -> list[Score]:
        """Those that count in the statistics of RPD."""
        return [
            score
            for score in scores
            if score.rpd is not None and score.run.instance not in self._from_zero
        ]

    def rpds(self, scores: Iterable[Score]) -> list[float]:
        return present(score.rpd for score in self.rated(scores))

    def winners(self, name: str) -> list[str]:
        """The methods with the lowest mean, goal by goal. A run without a schedule loses."""
        means = {
            method: list(map(fmean, zip(*(_goal_values(s.run) for s in scores), strict=False)))
            for method, scores in self.by_instance[name].items()
            if all(score.run.objective is not None for score in scores)
        }
        tied = list(means)
        for rank in range(min(map(len, means.values()), default=0)):
            lowest = min(means[method][rank] for method in tied)
            tied = [one for one in tied if math.isclose(means[one][rank], lowest, rel_tol=1e-15)]
        return tied

    @property
    def has_later_goals(self) -> bool:
        return any(run.later_goals for run in self.batch.runs)

    def basis(self) -> str:
        kinds = Counter(reference.kind for reference in self.references.values())
        return (
            f"RPD is from the proven optimum for {counted(kinds['optimum'], 'instance')}, the best "
            f"known value for {kinds['best known']:,} and the best bound for {kinds['bound']:,}."
        )

    def caveats(self) -> list[str]:
        """What a reader must know before trusting the figures."""
        batch, notes = self.batch, []
        if batch.failures:
            notes.append(f"{counted(len(batch.failures), 'failure')} left out.")
        if batch.missing:
            notes.append(f"The batch is not complete: {counted(batch.missing, 'run')} still to do.")
        if without := sum(run.objective is None for run in batch.runs):
            notes.append(f"{counted(without, 'run')} found no schedule, and so no RPD.")
        if self._from_zero:
            names = listed(sorted(self._from_zero))
            notes.append(f"No RPD for {names}: the reference is 0 and some run is above it.")
        if self._impossible:
            names = listed(self._impossible)
            notes.append(f"The best known value of {names} is below a proven bound, and not used.")
        if self.has_later_goals:
            notes.append(
                "RPD and improvement are of the first goal; later goals decide ties in wins."
            )
        if overdue := sorted({run.method for run in batch.runs if _overran(run)}):
            notes.append(f"Some runs of {listed(overdue)} took much longer than their time limit.")
        coverage = (Counter(s.run.instance for s in scores) for scores in self.by_method.values())
        if len({frozenset(runs.items()) for runs in coverage}) > 1:
            notes.append("The methods differ in their instances or seeds, so compare with care.")
        if len(versions := sorted({run.version for run in batch.runs})) > 1:
            notes.append(f"The runs come from several versions of schedcore: {listed(versions)}.")
        return notes


def _goal_values(run: Run) -> tuple[float, ...]:
    return run.objective or 0, *run.later_goals


def _overran(run: Run) -> bool:
    """Only the caller's own methods can ignore the limit."""
    limit = run.options["time_limit"]
    return "code" in run.options and limit is not None and run.seconds > _OVERRUN * limit + 0.1


def grouped(items: Iterable[Item], key: Callable[[Item], Group]) -> dict[Group, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def present(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def size_classes(sizes: Sequence[int], most: int = 12) -> dict[int, str]:
    """A label for each size, in rising order. Too many sizes are gathered into ranges."""
    distinct = sorted(set(sizes))
    step = math.ceil(len(distinct) / most) or 1
    labels: dict[int, str] = {}
    for first in range(0, len(distinct), step):
        part = distinct[first : first + step]
        label = f"{part[0]:,}" if len(part) == 1 else f"{part[0]:,} to {part[-1]:,}"
        labels |= dict.fromkeys(part, label)
    return labels
