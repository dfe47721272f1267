"""Each run measured against its instance's reference value, and the runs grouped."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import NamedTuple, TypeVar

from .._base.errors import counted, listed
from .._batch import Batch, Run

_OVERRUN = 1.5  # times the limit
Item = TypeVar("Item")
Group = TypeVar("Group", bound=Hashable)


class Reference(NamedTuple):
    value: float
    kind: str  # optimum, best known, best found or bound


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
    """Of all instances, or of those in `only`. With `from_best`, no reference is a mere bound."""

    def __init__(
        self,
        batch: Batch,
        best_known: Mapping[str, float],
        from_best: bool = False,
        only: Collection[str] | None = None,
    ) -> None:
        self.batch, self._best_known, self._from_best = batch, best_known, from_best
        names = dict.fromkeys(batch.instances if only is None else only)
        self.references: dict[str, Reference] = {}
        self._impossible: list[str] = []
        for name in names:
            if reference := self._reference(name, best_known.get(name)):
                self.references[name] = reference
        runs = (run for run in batch.runs if run.instance in names)
        self.scores = [Score(run, self.references.get(run.instance)) for run in runs]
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
        solved_by_all = {
            name
            for name, methods in self.by_instance.items()
            if len(methods) == len(self.by_method)
            and all(score.run.objective is not None for runs in methods.values() for score in runs)
        }
        self._has_common_ground = bool(solved_by_all - self._from_zero)
        self.shared_instances = solved_by_all if self._has_common_ground else set(self.by_instance)
        # Otherwise a method would gain from each hard instance that it leaves alone.
        self.compared = {
            method: [score for score in scores if score.run.instance in self.shared_instances]
            for method, scores in self.by_method.items()
        }

    @cached_property
    def by_objective(self) -> dict[str, "Study"]:
        groups = grouped(self.by_instance, lambda name: self.batch._subjects[name].objective)
        return {
            goal: Study(self.batch, self._best_known, self._from_best, names)
            if len(groups) > 1
            else self
            for goal, names in groups.items()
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
        if self._from_best and (known is None or best.objective < known):
            return Reference(best.objective, "best found")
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
        rest = "best found" if self._from_best else "bound"
        last = "the batch's best value" if self._from_best else "the best bound"
        return (
            f"RPD is from the proven optimum for {counted(kinds['optimum'], 'instance')}, the best "
            f"known value for {kinds['best known']:,} and {last} for {kinds[rest]:,}."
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
        if left_out := [name for name in self.by_instance if name not in self.shared_instances]:
            notes.append(
                f"Methods are compared on the {counted(len(self.shared_instances), 'instance')} "
                f"that all of them solved, without {listed(left_out)}. Only wins count them all."
            )
        elif len(self.by_method) > 1 and not self._has_common_ground:
            notes.append("No instance has an RPD for every method, so the means do not compare.")
        if len(goals := {batch._subjects[name].objective for name in self.shared_instances}) > 1:
            notes.append(
                f"The means mix {len(goals)} objectives; the full report has a table for each."
            )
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
        coverage = (Counter(s.run.instance for s in scores) for scores in self.compared.values())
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
