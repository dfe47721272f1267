"""Plants whose orders pass through work centres, with shifts and operators."""

from dataclasses import dataclass

import numpy as np

from .._base.errors import InputError
from .._base.limits import MAX_CELLS, MAX_MACHINES, MAX_RESOURCE_COUNT, require_at_most
from .._base.tunable import number, one_of, whole
from .._model.columns import OBJECTIVES
from .._model.draft import Draft
from .._model.instance import Instance
from .._model.machines import MachineDraft
from .._model.numbers import Flags, Ints, NumberColumn
from .._model.routes import LinkDraft
from .draws import LARGEST, Random, Recipe, duration_kind, uniform

_MOST_STEPS = 10_000
OPERATOR = "Operator"


@dataclass(frozen=True, kw_only=True)
class Routings(Recipe):
    """Its jobs are the steps of orders."""

    objective: str = one_of("weighted_tardiness", *OBJECTIVES)
    durations: str = duration_kind("job-correlated")
    min_steps: int = whole(3, 1, _MOST_STEPS)
    max_steps: int = whole(8, 1, _MOST_STEPS)
    centre_size: int = whole(2, 1, MAX_MACHINES)
    up: int = whole(960, 1, LARGEST)
    down: int = whole(480, 0, LARGEST)
    load: float = number(0.8, 0.01, 100)
    allowance: float = number(3, 1, 1_000)
    max_lag: int = whole(0, 0, LARGEST)
    families: int = whole(0, 0, 1_000)
    max_setup: int = whole(30, 1, LARGEST)
    resumable: float = number(0, 0, 1)
    operators: int = whole(0, 0, MAX_RESOURCE_COUNT)
    attended: float = number(0.3, 0, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_order("min_steps", "max_steps")
        if (most := self.longest + (self.max_setup if self.families else 0)) > self.up:
            raise InputError(f"a step and its setup may take {most}, more than up ({self.up})")

    def draw(self, random: Random, jobs: int, machines: int) -> Instance:
        return Instance._of(self._draft(random, jobs, machines).finish())

    def _draft(self, random: Random, jobs: int, machines: int) -> Draft:
        require_at_most(jobs * machines, MAX_CELLS, "durations (jobs x machines)")
        orders, steps = self._orders(random, jobs)
        table, barred = self._work(random, jobs, machines)
        least = table.min(axis=1, where=~barred, initial=self.longest)
        later, is_last = np.flatnonzero(steps > 0), np.diff(orders, append=-1) != 0
        lags = np.where(steps > 0, uniform(random, 0, self.max_lag, jobs), 0)

        stretch = (self.up + self.down) / self.up
        span = int(least.sum()) / machines * stretch / self.load
        releases = np.sort(random.uniform(0, span, int(is_last.sum()))).astype(np.int64)
        allowed = np.bincount(orders, least * stretch * self.allowance + lags)
        dues = releases + np.ceil(allowed).astype(np.int64)
        with_dues = self.objective in ("weighted_late", "weighted_tardiness")

        families = uniform(random, 1, max(self.families, 1), jobs).tolist()
        attended = np.flatnonzero(random.random_sample(jobs) < self.attended).tolist()
        return Draft(
            objective=self.objective,
            machines=MachineDraft(self._machines(machines)),
            job_names=tuple(map("O{}.{}".format, (orders + 1).tolist(), (steps + 1).tolist())),
            durations=drawn_column(table, "duration", barred),
            weights=drawn_column(self.draw_weights(random, jobs) * is_last, "weight"),
            releases=drawn_column(releases[orders] * (steps == 0), "release"),
            dues=drawn_column(dues[orders], "due", ~is_last) if with_dues else None,
            resumable=random.random_sample(jobs) < self.resumable,
            families=[f"F{family}" for family in families] if self.families else None,
            setups=self._setups(random),
            links=LinkDraft(later - 1, later, drawn_column(lags[later], "lag")),
            resources={OPERATOR: self.operators} if self.operators else {},
            needs=[(job, OPERATOR, 1) for job in attended] if self.operators else [],
        )

    def _orders(self, random: Random, jobs: int) -> tuple[Ints, Ints]:
        """Each job's order, and its step in that order. The last order may be cut short."""
        lengths = uniform(random, self.min_steps, self.max_steps, jobs // self.min_steps + 1)
        firsts = np.cumsum(lengths) - lengths
        orders = np.searchsorted(firsts, np.arange(jobs), "right") - 1
        return orders, np.arange(jobs) - firsts[orders]

    def _work(self, random: Random, jobs: int, machines: int) -> tuple[Ints, Flags]:
        """Durations by job and machine, and where the machine is not of the job's work centre."""
        table = self.draw_durations(random, jobs, machines)
        table = np.broadcast_to(table[:, None] if table.ndim == 1 else table, (jobs, machines))
        centres = np.arange(machines) // self.centre_size
        # Drawn by machine, so that a smaller last centre gets less work.
        visited = centres[uniform(random, 0, machines - 1, jobs)]
        return table, visited[:, None] != centres

    def _machines(self, count: int) -> list[dict[str, object]]:
        shifts = [(self.up, self.up + self.down, self.down)] if self.down else []
        places = (divmod(machine, self.centre_size) for machine in range(count))
        return [
            {"name": f"C{centre + 1}-{seat + 1}", "periodic": shifts} for centre, seat in places
        ]

    def _setups(self, random: Random) -> dict[tuple[str, str], int]:
        times = uniform(random, 1, self.max_setup, self.families, self.families).tolist()
        return {
            (f"F{before}", f"F{after}"): time
            for before, row in enumerate(times, 1)
            for after, time in enumerate(row, 1)
            if before != after
        }


def drawn_column(values: Ints, what: str, missing: Flags | None = None) -> NumberColumn:
    cells = values if missing is None else np.ma.masked_array(values, missing)
    return NumberColumn.of_array(cells, lambda _: f"a {what} of", optional=True)
