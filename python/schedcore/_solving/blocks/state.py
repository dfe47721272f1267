"""A solution that lists, prices and makes its moves in the core."""

import time
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._base.errors import InputError, located, shown, unknown
from ..._formats.plans import PlanSource, load_plan
from ..._model.columns import Columns
from ..._model.findings import Findings
from ..._model.instance import Instance
from ..._model.numbers import Ints, unscaled
from ..._model.result import Result
from ..._model.rows import Placements
from .arguments import counts_late_jobs, explained, supported_columns, unscaled_costs, whole_number
from .moves import Move, Moves, Origin
from .orders import Order, Orders, are_orders, numbers_of_jobs, numbers_of_orders, numbers_of_plan
from .starts import before_search, starting_numbers

_REORDERINGS = ("swap", "insertion", "block", "all")
_EXCHANGE = "exchange"
_MOST = 10**9


@dataclass(eq=False)
class Lineage:
    """What a state and its copies have in common."""

    seed: int
    starting_cost: int
    began: float = field(default_factory=time.perf_counter)
    applied: int = 0
    evaluated: int = 0


class State:
    """A solution: an order of jobs on each machine, each job as early as that allows.

    Args:
        start: A constructive method's name, a result, or a list of jobs for each machine. By
            default, the rule of the paper that matches the instance, or else "auto".
        seed: For `moves` with a sample, and for `shake`.
    """

    __module__ = "schedcore.search"

    def __init__(
        self, instance: Instance, start: str | PlanSource | Orders | None = None, seed: int = 0
    ) -> None:
        self._instance = instance
        self._columns = columns = supported_columns(instance)
        seed = whole_number(seed, "seed", 0, 2**64 - 1)
        numbers = _numbers_of_start(start, columns)
        try:
            self._core = _core.State(columns.problem, numbers, seed)
        except _core.RefusedError as refusal:
            raise InputError(f"start: {explained(refusal, columns)}") from None
        self._lineage = Lineage(seed, self._core.cost)
        self._scale = columns.objective_scale
        self._neighbourhoods = (_EXCHANGE,) if counts_late_jobs(columns) else _REORDERINGS

    @property
    def cost(self) -> float:
        """The objective: an int, unless the instance has decimals."""
        return unscaled(self._core.cost, self._scale)

    @property
    def hash(self) -> int:
        """64 bits that stand for the orders; where `vns` applies, for the late jobs' sums."""
        return self._core.hash

    @property
    def orders(self) -> list[list[int]]:
        """Each machine's jobs, by their place in `instance.jobs`. Late jobs are in none."""
        return self._core.orders()

    def moves(
        self,
        neighbourhood: str | None = None,
        *,
        sample: int | None = None,
        block_size: int = 3,
        k: int = 3,
        jobs: Order | None = None,
    ) -> Moves:
        """The valid moves, each with its delta and hash.

        Args:
            neighbourhood: "swap", "insertion", "block" or "all" (the default). Under
                `weighted_late` it is "exchange": a late job replaces 0 to `k` early ones.
            sample: List only this many different moves, drawn at random.
            block_size: The longest run of jobs that a block move takes.
            jobs: List only the moves whose `job` is one of these, by name or number.
        """
        leaders = None if jobs is None else numbers_of_jobs(jobs, self._columns)
        named = *self._named(neighbourhood, block_size, k), leaders
        if sample is not None:
            sample = whole_number(sample, "sample", 1, 2**63 - 1)
        try:
            room = self._core.room_for(named, sample)
        except _core.RefusedError as refusal:
            raise explained(refusal, self._columns) from None
        codes, deltas, hashes = _arrays_for(room)
        count, evaluated = self._core.list_moves(named, bool(sample), codes, deltas, hashes)
        self._lineage.evaluated += evaluated
        origin = Origin(self._columns, self._core.identity)
        changes: NDArray[Any] = deltas[:count]
        if self._scale != 1:
            # The difference of the two rounded costs, so that cost + delta is the next cost.
            changes = unscaled_costs(changes + self._core.cost, self._columns) - self.cost
        return Moves(origin, codes.reshape(-1, 4)[:count], changes, hashes[:count])

    def apply(self, move: Move) -> None:
        """Make a move that this state listed, or a copy of it, with no change since."""
        if not isinstance(move, Move):
            raise InputError(f"apply takes one move, such as moves[0], not {shown(move)}")
        columns, identity = move._origin
        if identity != self._core.identity or not self._is_of(columns):
            raise InputError("this move was listed for another state; list the moves again")
        try:
            self._core.apply(move._step)
        except _core.RefusedError as refusal:
            raise explained(refusal, self._columns) from None
        self._lineage.applied += 1

    def shake(
        self,
        count: int = 1,
        neighbourhood: str | None = None,
        *,
        block_size: int = 3,
        k: int = 3,
    ) -> None:
        """Make `count` random valid moves, as long as there are any. The rest is as in `moves`."""
        named = *self._named(neighbourhood, block_size, k), None
        self._lineage.evaluated += self._core.shake(named, whole_number(count, "count", 0, _MOST))

    def reinsert(self, jobs: Order) -> bool:
        """Take these jobs out, and put each back where it costs least, in this order.

        Under makespan, ties go to the machine that then ends first. If a deadline or a stop leaves
        some job without a place, nothing changes and the answer is False.
        """
        priced = self._core.reinsert(numbers_of_jobs(jobs, self._columns))
        self._lineage.evaluated += priced or 0
        self._lineage.applied += priced is not None
        return priced is not None

    def copy(self) -> Self:
        """The same solution, with random draws of its own: two copies shake differently."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, _core=self._core.copy())
        return twin

    def to_result(self) -> Result:
        """The schedule, whose objective is `cost`, with the instant lower bound."""
        cost, lineage = self._core.cost, self._lineage
        bound = before_search(self._columns).lower_bound
        findings = Findings(
            status="optimal" if cost == bound else "feasible",
            objective=cost,
            lower_bound=bound,
            placements=self._placements(),
            stopped_by="optimal" if cost == bound else "completed",
            starting_objective=lineage.starting_cost,
            iterations=lineage.applied,
            moves_evaluated=lineage.evaluated,
        )
        seconds = round(time.perf_counter() - lineage.began, 6)
        return Result(self._instance, findings, "search", lineage.seed, seconds)

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, _: object) -> Self:
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return State, (self._instance, self.orders, self._lineage.seed)

    def __repr__(self) -> str:
        return f"<State: {self._columns.objective} {self.cost}>"

    def _placements(self) -> Placements:
        return Placements(*self._core.rows())

    def _is_of(self, columns: Columns) -> bool:
        return columns is self._columns or columns == self._columns

    def _named(self, name: object, block_size: object, k: object) -> tuple[str, int, int]:
        known = self._neighbourhoods
        if name is None:
            name = known[-1]
        elif not isinstance(name, str) or name not in (*_REORDERINGS, _EXCHANGE):
            raise unknown("neighbourhood", name, known)
        elif name not in known:
            raise InputError(
                f"the neighbourhood {name!r} is not for {self._columns.objective}; "
                f"use {' or '.join(map(repr, known))}"
            )
        return name, whole_number(block_size, "block_size", 2, 1000), whole_number(k, "k", 0, _MOST)


def _arrays_for(moves: int) -> tuple[NDArray[np.uint32], Ints, NDArray[np.uint64]]:
    try:
        return np.empty(4 * moves, np.uint32), np.empty(moves, np.int64), np.empty(moves, np.uint64)
    except MemoryError:
        raise InputError(
            f"{moves:,} moves do not fit in memory; ask for fewer with sample="
        ) from None


def _numbers_of_start(start: Any, columns: Columns) -> Ints:
    if start is None or isinstance(start, str):
        return starting_numbers(columns, start)
    with located("start"):
        if isinstance(start, State):
            return numbers_of_orders(start.orders, columns)
        if are_orders(start):
            return numbers_of_orders(start, columns)
        return numbers_of_plan(load_plan(start, columns), columns)
