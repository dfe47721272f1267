"""How a plan differs from the one that the search started from, job by job."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._model.numbers import Ints
from .timeline import Timeline

# The first two are what the goal `changed_jobs` counts.
KINDS = ("other machine", "other sequence", "new", "left out", "other time", "same")
OTHER_MACHINE, OTHER_SEQUENCE, NEW, LEFT_OUT, OTHER_TIME, SAME = range(len(KINDS))

# A replan changes much for little if it moves this share of the jobs, and so many at least, and
# gains less than this share of its objective for each share of the jobs that it moves.
_MUCH, _MANY, _LITTLE = 0.2, 10, 0.25


class Change(NamedTuple):
    """A machine is "" and a start None where the job has no place in that plan."""

    job: int
    kind: int
    machine_before: str
    start_before: int | None
    machine: str
    start: int | None


class Changes:
    def __init__(self, timeline: Timeline) -> None:
        initial, placed = timeline.result._initial, timeline.rows
        assert initial is not None
        self._timeline, self._initial = timeline, initial
        self._old_rows = old = np.full(len(timeline.columns.job_names), -1)
        old[initial.jobs] = np.arange(len(initial.jobs))
        new = timeline.row_of_job
        both = np.flatnonzero((old >= 0) & (new >= 0))
        self.kinds: Ints = np.full(len(old), SAME)  # by job
        self.kinds[both[initial.starts[old[both]] != placed.starts[new[both]]]] = OTHER_TIME
        self.kinds[initial.changed(placed.jobs, placed.machines, len(old))] = OTHER_SEQUENCE
        self.kinds[both[initial.machines[old[both]] != placed.machines[new[both]]]] = OTHER_MACHINE
        self.kinds[(old < 0) & (new >= 0)] = NEW
        self.kinds[(old >= 0) & (new < 0)] = LEFT_OUT
        self.counts: list[int] = np.bincount(self.kinds, minlength=len(KINDS)).tolist()

    @property
    def moved(self) -> int:
        """The value of the goal `changed_jobs`."""
        return self.counts[OTHER_MACHINE] + self.counts[OTHER_SEQUENCE]

    @property
    def shared(self) -> int:
        """The jobs of both plans."""
        return self.moved + self.counts[OTHER_TIME] + self.counts[SAME]

    @property
    def poor_gain(self) -> float | None:
        """The share of the objective that was gained, if that is little for so many changes."""
        result = self._timeline.result
        before, is_asked = result.starting_objective, "changed_jobs" in self._timeline.columns.terms
        if before is None or is_asked or result.max_changes is not None:
            return None
        gain = 1 - (result.objective or 0) / before if before else 0.0
        is_much = self.moved >= max(_MUCH * self.shared, _MANY)
        return max(gain, 0) if is_much and gain < _LITTLE * self.moved / self.shared else None

    def __len__(self) -> int:
        return len(self.kinds) - self.counts[SAME]

    def __iter__(self) -> Iterator[Change]:
        """In the order of `KINDS`, and then of the plan."""
        timeline, initial = self._timeline, self._initial
        names, placed = timeline.columns.machine_names, timeline.rows
        for job in np.lexsort((timeline.row_of_job, self.kinds))[: len(self)].tolist():
            old, new = self._old_rows.item(job), timeline.row_of_job.item(job)
            yield Change(
                job,
                self.kinds.item(job),
                initial.machine_names[old] if old >= 0 else "",
                initial.starts.item(old) if old >= 0 else None,
                names[placed.machines[new]] if new >= 0 else "",
                placed.starts.item(new) if new >= 0 else None,
            )

    def account(self) -> str:
        """Such as "2 on another machine, 1 new"."""
        phrases = (
            *("on another machine", "after another job", "new", "left out"),
            *("only at another time", "the same"),
        )
        parts = zip(self.counts, phrases, strict=True)
        return ", ".join(f"{count:,} {phrase}" for count, phrase in parts if count)


def changes_of(timeline: Timeline) -> Changes | None:
    return None if timeline.result._initial is None else Changes(timeline)
