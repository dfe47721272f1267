"""Instances whose machines stop again and again."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from .._base.errors import InputError
from .._base.limits import MAX_CELLS, require_at_most
from .._base.tunable import flag, number, one_of, whole
from .._model.columns import NEVER, OBJECTIVES, Columns
from .._model.instance import Instance, columns_of
from .._model.numbers import Ints
from .._model.parts import Machine
from .._model.setups import SetupTable
from .draws import LARGEST, Random, Recipe, duration_kind, shortest, uniform

_WITH_DUES = ("weighted_late", "weighted_tardiness")


@dataclass(frozen=True, kw_only=True)
class Shifts(Recipe):
    staggered: ClassVar[bool] = False
    objective: str = one_of("weighted_completion", *OBJECTIVES)
    up: int = whole(480, 1, LARGEST)
    down: int = whole(60, 0, LARGEST)
    releases: bool | None = flag(None)
    load: float = number(1.2, 0.01, 100)
    max_margin: int = whole(480, 1, LARGEST)

    def draw(self, random: Random, jobs: int, machines: int) -> Instance:
        return self._around(self.draw_durations(random, jobs, machines), random, machines)

    def _around(self, durations: Ints, random: Random, machines: int) -> Instance:
        if self.longest > self.up:
            raise InputError(f"a job may take {self.longest}, which is more than up ({self.up})")
        jobs, cycle = len(durations), self.up + self.down
        least = np.asarray(shortest(durations))
        weights = self.draw_weights(random, jobs)
        releases, dues = np.zeros(jobs, np.int64), None
        if self.objective in _WITH_DUES if self.releases is None else self.releases:
            span = int(least.sum()) / machines * cycle / self.up / self.load
            releases = np.floor(random.uniform(0, span, jobs)).astype(np.int64)
        if self.objective in _WITH_DUES:
            dues = releases + least + uniform(random, 1, self.max_margin, jobs)
        leads = [index * self.up // machines * self.staggered for index in range(machines)]
        return Instance.from_arrays(
            durations,
            machines=[
                Machine(f"M{index + 1}", periodic=[(self.up - lead, cycle, self.down)])
                for index, lead in enumerate(leads)
            ],
            objective=self.objective,
            weights=weights,
            releases=releases,
            dues=dues,
        )


@dataclass(frozen=True, kw_only=True)
class Periodic(Shifts):
    staggered: ClassVar[bool] = True
    up: int = whole(250, 1, LARGEST)
    down: int = whole(25, 0, LARGEST)


@dataclass(frozen=True, kw_only=True)
class Shop(Shifts):
    objective: str = one_of("weighted_tardiness", *OBJECTIVES)
    durations: str = duration_kind("job-correlated")
    releases: bool | None = flag(True)
    load: float = number(0.9, 0.01, 100)
    eligibility: float = number(0.6, 0, 1)
    families: int = whole(0, 0, 1_000)
    max_setup: int = whole(30, 1, LARGEST)
    resumable: float = number(0, 0, 1)
    deadlines: float = number(0, 0, 1)
    max_slack: int = whole(60, 0, LARGEST)

    def draw(self, random: Random, jobs: int, machines: int) -> Instance:
        require_at_most(jobs * machines, MAX_CELLS, "durations (jobs x machines)")
        if self.families and self.longest + self.max_setup > self.up:
            most = self.longest + self.max_setup
            raise InputError(f"a job and its setup may take {most}, more than up ({self.up})")
        table = self.draw_durations(random, jobs, machines)
        table = np.broadcast_to(table[:, None] if table.ndim == 1 else table, (jobs, machines))
        barred = random.random_sample(table.shape) >= self.eligibility
        barred[np.arange(jobs), uniform(random, 0, machines - 1, jobs)] = False
        columns = columns_of(self._around(np.ma.masked_array(table, barred), random, machines))
        columns = replace(columns, resumable=random.random_sample(jobs) < self.resumable)
        setups = uniform(random, 1, self.max_setup, self.families, self.families)
        np.fill_diagonal(setups, 0)
        if self.families:
            columns = _with_families(columns, uniform(random, 0, self.families - 1, jobs), setups)
        if self.deadlines:
            ends = self._planted_ends(columns) + uniform(random, 0, self.max_slack, jobs)
            bound = random.random_sample(jobs) < self.deadlines
            columns = replace(columns, deadlines=np.where(bound, ends, NEVER))
        return Instance._of(columns)

    def _planted_ends(self, columns: Columns) -> Ints:
        """The ends in a schedule that runs each job on its fastest machine, in order of release."""
        jobs, machines = len(columns.durations), len(columns.machine_names)
        table = np.broadcast_to(columns.durations, (jobs, machines))
        names, cycle = [*columns.family_names, ""], self.up + self.down
        free, last = [0] * machines, [""] * machines
        ends = np.zeros(jobs, np.int64)
        for job in np.argsort(columns.releases, kind="stable").tolist():
            row = table[job].tolist()
            work, _, machine = min((p, free[i], i) for i, p in enumerate(row) if p >= 0)
            family = names[columns.families[job]]
            setup = columns.setups.get((last[machine], family), 0)
            begin = max(free[machine], columns.releases.item(job) - setup)
            # It runs unbroken, even if it may pause.
            if begin % cycle + setup + work > self.up:
                begin += cycle - begin % cycle
            ends[job] = free[machine] = begin + setup + work
            last[machine] = family
        return ends


def _with_families(columns: Columns, families: Ints, setups: Ints) -> Columns:
    """Numbered in order of first use, as when the instance is read from a file."""
    used, first = np.unique(families, return_index=True)
    used = used[np.argsort(first)]
    numbers = np.zeros(len(setups), np.int64)
    numbers[used] = np.arange(len(used))
    names = tuple(f"F{number + 1}" for number in range(len(used)))
    times = setups[np.ix_(used, used)]
    befores, afters = np.nonzero(times)
    table = SetupTable(names, befores, afters, times[befores, afters])
    return replace(columns, families=numbers[families], family_names=names, setups=table)
