"""The parameters of the published methods. The pages docs/methods-*.md explain each."""

# The helpers in the defaults return dataclass fields.
# ruff: noqa: RUF009

import os
import re
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from .._base.errors import InputError, located, shown
from .._base.files import PathLike, as_path, extension
from .._base.tunable import Tunable, flag, number, one_of, whole

RULES = ("h1", "h1-strict", "h2", "most-available", "most-room", "lpt", "greedy-late")
MODEL_EXTENSIONS = (".lp", ".mps")
_MOST = 10**9
_RATIO = re.compile(r"[1-9][0-9]{0,5}(:[1-9][0-9]{0,5}){0,99}")

Preset: TypeAlias = Literal["single-machine", "parallel-completion", "unrelated-makespan"]
Start: TypeAlias = Literal["h1", "h1-strict", "h2", "most-available", "most-room", "lpt"]
Neighbourhood: TypeAlias = Literal["swap", "insertion", "block", "all"]


@dataclass(frozen=True, kw_only=True)
class Tabu(Tunable):
    """Tabu search for weighted completion or makespan. What is None comes from the preset.

    Attributes:
        preset: The paper whose values apply; by default the one that matches the instance.
        start: The rule that builds the start; by default that of the matching paper.
        neighbourhood: "all" is one search over swaps, insertions and blocks together;
            "best-of-three" is one search with each, on a third of the budget.
        block_size: The longest run of jobs that a block move takes.
        candidates: Moves drawn in each iteration, or "all".
        memory: Whether the list holds recent moves or the hashes of recent solutions.
        list_size: A number, "sqrt" of the number of jobs, or "adaptive".
        adapt_every: Iterations between two changes of an adaptive list.
        aspiration: Whether a new best solution lifts the tabu.
        elite: How many good solutions are kept to go back to.
        intensify_after: Iterations without a new best before going back to one; 0 is never.
        penalty: What a move that does not improve pays for each earlier move of its jobs, in
            units of the mean duration (times weight, under weighted completion).
        phases: Shares of the budget, such as "7:3:2". Each but the first begins with a restart.
        influential_moves: Far moves made at each such restart.
    """

    __module__ = "schedcore"

    preset: Preset | None = one_of(None, *get_args(Preset))
    start: Start | None = one_of(None, *get_args(Start))
    neighbourhood: Neighbourhood | Literal["best-of-three"] | None = one_of(
        None, *get_args(Neighbourhood), "best-of-three"
    )
    block_size: int | None = whole(None, 2, 1_000)
    candidates: int | Literal["all"] | None = whole(None, 1, _MOST, "all")
    memory: Literal["moves", "solutions"] | None = one_of(None, "moves", "solutions")
    list_size: int | Literal["sqrt", "adaptive"] | None = whole(None, 0, 10**6, "sqrt", "adaptive")
    adapt_every: int | None = whole(None, 1, _MOST)
    aspiration: bool | None = flag(None)
    elite: int | None = whole(None, 1, 100)
    intensify_after: int | None = whole(None, 0, _MOST)
    penalty: float | None = number(None, 0, 10**6)
    phases: str | None = None
    influential_moves: int | None = whole(None, 0, 10**6)

    def __post_init__(self) -> None:
        super().__post_init__()
        phases: object = self.phases
        if type(phases) is int and phases == 1:  # as the command line reads "1"
            object.__setattr__(self, "phases", "1")
        elif phases is not None and not (isinstance(phases, str) and _RATIO.fullmatch(phases)):
            raise InputError(f"phases must be a ratio such as '7:3:2', or 1, not {shown(phases)}")


@dataclass(frozen=True, kw_only=True)
class Anneal(Tunable):
    """Simulated annealing for makespan or weighted completion.

    Attributes:
        start: The rule that builds the start; by default the one that matches the instance.
        temperature: In units of the mean duration (times weight, under weighted completion).
        final_temperature: Below this, the search begins again from the start.
        cooling: The factor from one temperature to the next.
        moves_per_job: Moves tried at each temperature, for each job.
    """

    __module__ = "schedcore"

    start: Start | None = one_of(None, *get_args(Start))
    neighbourhood: Neighbourhood = one_of("swap", *get_args(Neighbourhood))
    block_size: int = whole(3, 2, 1_000)
    temperature: float = number(0.3, 1e-9, 10**6)
    final_temperature: float = number(0.003, 1e-9, 10**6)
    cooling: float = number(0.9, 0.01, 0.999999)
    moves_per_job: int = whole(50, 1, _MOST)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_order("final_temperature", "temperature")


@dataclass(frozen=True, kw_only=True)
class Vns(Tunable):
    """Variable neighbourhood search for weighted late jobs.

    Attributes:
        start: "bw" starts from the jobs by weight over duration; "rs" from random orders.
        shuffles: How many searches share the budget under "rs".
        k_max: The most early jobs that give way to one late job.
        tabu_iterations: The length of the tabu search after each shake.
        list_size: The length of its list.
    """

    __module__ = "schedcore"

    start: Literal["bw", "rs"] = one_of("bw", "bw", "rs")
    shuffles: int = whole(10, 1, 10_000)
    k_max: int = whole(3, 0, 10**6)
    tabu_iterations: int = whole(100, 0, _MOST)
    list_size: int = whole(100, 0, 10**6)


@dataclass(frozen=True, kw_only=True)
class Milp(Tunable):
    """The makespan model on HiGHS.

    Attributes:
        export: An .lp or .mps file to write the model to before solving it.
    """

    __module__ = "schedcore"

    export: PathLike | None = None

    def __post_init__(self) -> None:
        if self.export is not None:
            with located("export"):
                extension(as_path(self.export), MODEL_EXTENSIONS)
            object.__setattr__(self, "export", os.fspath(self.export))
