"""The Rust extension. Private: whole numbers and indices in, whole numbers and indices out."""

from collections.abc import Callable, Mapping, Sequence
from typing import Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "NEVER",
    "Outcome",
    "Problem",
    "Reason",
    "RefusedError",
    "State",
    "TabuList",
    "__version__",
    "exercise",
    "freeze",
    "makespan_bounds",
    "order_costs",
    "order_rows",
    "require_blocks",
    "require_suitable",
    "solve",
    "windows_until",
]

_Ints: TypeAlias = NDArray[np.int64]
_Triples: TypeAlias = tuple[_Ints, _Ints, _Ints]
_Uses: TypeAlias = tuple[_Ints, _Ints, _Ints, _Ints]  # job or service, group, resource, units
# Machine, length, either (earliest, latest, every or 0) or (after work, worked), and the needs.
_Maintenance: TypeAlias = tuple[
    int, int, tuple[int, int, int] | None, tuple[int, int] | None, Sequence[tuple[int, int]]
]
_Stops: TypeAlias = Sequence[tuple[int, int]]
_Rules: TypeAlias = Sequence[tuple[int, int, int]]

__version__: str
NEVER: int
"""Stands for no due date, no deadline, and the end of a stop that never ends."""

class RefusedError(ValueError):
    """Input that the core cannot take. `args` is (cause, index of the machine at fault or None).

    The resources are numbered after the machines.
    """

@final
class Problem:
    """A checked copy of an instance. Immutable, so threads may share it; it does not pickle.

    Refuses a calendar too large to lay out and an objective that could overflow.
    """

    def __new__(
        cls,
        *,
        goals: Sequence[Sequence[tuple[str, int]]],  # each a sum of (term, factor)
        calendars: Sequence[tuple[_Stops, _Rules]],  # (start, end), (first, every, length)
        durations: _Ints,  # (jobs, 1) or (jobs, machines); -1: cannot run there
        weights: _Ints,
        releases: _Ints,
        dues: _Ints,  # may be negative, as may deadlines
        deadlines: _Ints,
        resumable: NDArray[np.bool_],
        families: _Ints,  # indices into setups
        setups: _Ints,  # (tables, families, families), at least (1, 1, 1)
        setup_tables: _Ints,  # each machine's; empty: all use the first
        starts_as: _Ints,  # each machine's family at time 0, or -1; empty: all -1
        pinned_machines: _Ints,  # -1: not pinned
        pinned_starts: _Ints,
        # For changed_jobs: (jobs, machines), in running order on each; -1: the machine is gone.
        earlier: tuple[_Ints, _Ints] | None = None,
        links: tuple[_Ints, _Ints, _Ints] | None = None,  # (before, after, lag), without a cycle
        resource_counts: _Ints | None = None,
        needs: tuple[_Ints, _Ints, _Ints] | None = None,  # (job, resource, units), each pair once
        # Beside `links`: (max lag or -1, the share's numerator, its denominator).
        link_limits: _Triples | None = None,
        resource_calendars: Sequence[tuple[_Stops, _Rules]] = ...,
        groups: Sequence[Sequence[int]] = ...,  # a need numbers them after the resources
        setup_needs: _Triples | None = None,
        own_setups: _Ints | None = None,
        resumable_setups: Sequence[int] = ...,  # machines, as is `unlimited`
        unlimited: Sequence[int] = ...,
        maintenance: Sequence[_Maintenance] = ...,
        # Wear counts from here on, and only a window that does not repeat has a service before it.
        services_from: int = 0,
        # The uses, setup_uses, services and service_uses of the plan to start from.
        earlier_bookings: tuple[_Uses, _Uses, _Triples, _Uses] | None = None,
    ) -> Self: ...
    def uptimes(self, until: int) -> list[int]:
        """How long each machine is up from time 0 to `until`."""

    def resource_uptime(self, resource: int, until: int) -> int: ...

@final
class Reason:
    """Why there is no schedule.

    | kind           | jobs                      | machines | times                        |
    |----------------|---------------------------|----------|------------------------------|
    | `no_machine`   | one that may run nowhere  |          |                              |
    | `too_long`     | one                       | one      | duration, longest window (1) |
    | `no_uptime`    | one, resumable            | one      | duration, uptime left (1)    |
    | `deadline`     | one                       | one      | earliest end, deadline       |
    | `pin_machine`  | one that cannot run there | one      |                              |
    | `pin_release`  | one                       | one      | pinned start, release        |
    | `pin_downtime` | one that meets a stop     | one      | pinned start                 |
    | `pin_clash`    | two                       | one      | first's end, second's start  |
    | `overload`     | those that must run then  | theirs   | from, to (2), work, uptime   |
    | `conflict`     | a set that cannot all run | theirs   |                              |
    | `chain`        | a chain, first to last    |          | last's earliest end, deadline|
    | `chain_pin`    | the same, the last pinned | its pin's| last's earliest start, pin   |
    | `chain_window` | the same, the last unfit  |          | last's earliest start        |
    | `resource`     | those that must run then  |          | moment, resource, their units|
    | `unplaced`     | those that miss (3)       |          | by how much; -1: no place    |

    (1) From its release on, on the machine that comes closest. (2) May be NEVER.
    (3) The only kind that proves nothing: the status is `unknown`.
    """

    @property
    def kind(self) -> str: ...
    @property
    def jobs(self) -> list[int]: ...
    @property
    def machines(self) -> list[int]: ...
    @property
    def times(self) -> list[int]: ...

@final
class Outcome:
    """Rows come by machine, in running order. A job without a row is unscheduled."""

    @property
    def status(self) -> str: ...
    @property
    def objective(self) -> int | None: ...
    @property
    def lower_bound(self) -> int | None: ...
    @property
    def goals(self) -> list[tuple[int, int]]:
        """(value, bound) for each goal; empty without a schedule."""

    @property
    def starting_objective(self) -> int | None: ...
    @property
    def jobs(self) -> _Ints: ...
    @property
    def machines(self) -> _Ints: ...
    @property
    def starts(self) -> _Ints: ...
    @property
    def ends(self) -> _Ints: ...
    @property
    def setups(self) -> _Ints: ...
    @property
    def setup_starts(self) -> _Ints: ...
    @property
    def services(self) -> _Triples:
        """(index into `maintenance`, start, end)."""

    @property
    def uses(self) -> _Uses: ...
    @property
    def setup_uses(self) -> _Uses: ...
    @property
    def service_uses(self) -> _Uses: ...
    @property
    def reason(self) -> Reason | None: ...
    @property
    def iterations(self) -> int: ...
    @property
    def moves_evaluated(self) -> int: ...
    @property
    def stopped_by(self) -> str:
        """optimal, infeasible, gap, time_limit, iterations, completed, cancelled or interrupted."""

    @property
    def history(self) -> list[tuple[float, int | None, int]]:
        """(seconds, objective, bound) at each improvement of either."""

def solve(
    problem: Problem,
    *,
    method: str,
    parameters: Mapping[str, bool | int | float | str],
    time_limit: float | None,
    iterations: int | None,
    gap: float,
    seed: int,
    threads: int,
    initial: tuple[_Ints, _Ints, _Ints] | None,
    on_progress: Callable[[float, int | None, int, int, float], bool] | None,
    on_better: Callable[[Outcome], object] | None = None,
    most_changes: int | None = None,
) -> Outcome:
    """Search with the GIL released.

    The method "bound" makes no schedule: it gives only the quick proofs and the instant bound.
    `initial` is (jobs, machines, starts), ties in running order; what no longer fits is repaired.
    `on_progress` gets (seconds, objective, bound, iterations, share of the budget used) on the
    calling thread, about every 0.1 s and once at the end, and cancels by returning True.
    `on_better` gets the best schedule so far at the same moments but the last, if it is a new one.
    A KeyboardInterrupt ends the search as `interrupted`; any other exception is raised again.
    """

def freeze(
    problem: Problem,
    until: int,
    pieces: _Ints,  # rows of kinds, indices, machines, starts and ends: see `freezing/pieces.py`
    held: Sequence[_Ints],  # by the pieces and by their changeovers: pieces, resources, units
    changeover_after: Callable[[int, int], int],  # from a piece of finished work to a job
) -> tuple[_Ints, _Ints, list[tuple[int, str, int]], list[int]]:
    """The pieces that stay, by machine in running order; all their ends; the faults; and for each
    maintenance rule, the work since its last service. A fault is (piece, rule, other):

    | rule                                        | other                                  |
    |---------------------------------------------|----------------------------------------|
    | `release`, `machine`, `deadline`, `no_room` |                                        |
    | `down`, `setup_down`                        | 0 for the machine, or a resource + 1   |
    | `overlap`, `pin`, `too_soon`, `too_late`    | a piece                                |
    | `still_to_do`, `not_followed`               | a job                                  |
    | `wear`, `resource`                          | a maintenance rule; a resource         |
    """

def require_suitable(problem: Problem, method: str) -> None:
    """Refuse a published method that cannot solve the problem, naming those that can."""

def makespan_bounds(problem: Problem) -> tuple[int, int]:
    """LB1 and LB2. NEVER means that there is no schedule."""

def windows_until(problem: Problem, horizon: int) -> list[tuple[int, int, int]] | None:
    """(machine, start, length) by start, cut at `horizon`; None if there are over a million."""

def exercise(
    problem: Problem, part: str, *, rounds: int = 1, stride: int = 1, from_scratch: bool = False
) -> tuple[int, int, float]:
    """Fixed work for the benchmarks, as (count, checksum, seconds). workload.rs lists the parts."""

# The building blocks. Orders are job numbers with -1 between the machines. In their refusals, the
# index is of the job for which "{job}" stands in the cause.

_Neighbourhood: TypeAlias = tuple[str, int, int, list[int] | None]  # name, longest block, k, jobs

def require_blocks(problem: Problem) -> None:
    """Refuse a problem with a routing, or with any goal but one classic objective."""

def order_costs(problem: Problem, orders: _Ints, lengths: _Ints, skip_late: bool) -> _Ints:
    """For solutions laid end to end. -1 where a job finds no place."""

def order_rows(problem: Problem, orders: _Ints) -> list[_Ints]:
    """Jobs, machines, starts, ends and setups. Deadlines, links and resources are not checked."""

@final
class State:
    """The solution that tabu search, annealing or VNS works on. blocks/mod.rs explains a step."""

    def __new__(cls, problem: Problem, orders: _Ints, seed: int) -> Self: ...
    @property
    def cost(self) -> int: ...
    @property
    def hash(self) -> int: ...
    @property
    def identity(self) -> int: ...
    def orders(self) -> list[list[int]]: ...
    def rows(self) -> list[_Ints]: ...
    def copy(self) -> State: ...
    def room_for(self, neighbourhood: _Neighbourhood, sample: int | None) -> int: ...
    def list_moves(
        self,
        neighbourhood: _Neighbourhood,
        is_sample: bool,
        codes: NDArray[np.uint32],  # four numbers for each move
        deltas: _Ints,
        hashes: NDArray[np.uint64],
    ) -> tuple[int, int]:
        """Fills the arrays. Returns how many moves it listed, and how many it priced."""

    def apply(self, code: Sequence[int]) -> None: ...
    def reinsert(self, jobs: Sequence[int]) -> int | None:
        """The places that it priced. None, with nothing changed, if a job is left without one."""

    def shake(self, neighbourhood: _Neighbourhood, count: int) -> int: ...

@final
class TabuList:
    def __new__(cls, size: int) -> Self: ...
    def add(self, key: int) -> None: ...
    def contains(self, keys: NDArray[np.uint64]) -> NDArray[np.bool_]: ...
    def clear(self) -> None: ...
    def __len__(self) -> int: ...
