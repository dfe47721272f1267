"""What a method is given, and how the core runs it."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

from .. import _core
from .._model.bookings import NO_BOOKINGS, Bookings, Services, Uses
from .._model.columns import Columns
from .._model.findings import Findings
from .._model.numbers import Ints
from .._model.rows import Placements
from .presets import with_presets
from .reasons import explain

Parameter: TypeAlias = bool | int | float | str
OnProgress: TypeAlias = Callable[[float, int | None, int, int, float], bool]

SECONDS_BETWEEN_REPORTS = 0.1


class Settings(NamedTuple):
    """Checked options. Each means what it does in `_core.solve`."""

    method: str
    parameters: Mapping[str, Parameter]
    time_limit: float | None
    iterations: int | None
    gap: float
    seed: int
    threads: int
    function: Callable[..., object] | None = None  # the caller's own method, which `method` names
    most_changes: int | None = None


class Task(NamedTuple):
    columns: Columns
    settings: Settings
    initial: tuple[Ints, Ints, Ints] | None
    on_progress: OnProgress  # Ctrl-C arrives as its True, so call it about every 0.1 s
    on_better: Callable[[Findings], None] | None = None  # for a new best schedule, as often


def at_a_glance(columns: Columns) -> _core.Outcome:
    """No schedule: only the quick proofs that there is none, and the instant bound."""
    limits: dict[str, Any] = {
        "time_limit": None,
        "iterations": 0,
        "gap": 0,
        "seed": 0,
        "threads": 1,
    }
    return _core.solve(
        columns.problem, method="bound", parameters={}, initial=None, on_progress=None, **limits
    )


def run_in_core(task: Task) -> Findings:
    options = task.settings._asdict()
    del options["function"]
    options["parameters"] = with_presets(options["method"], options["parameters"], task.columns)
    if on_better := task.on_better:
        options["on_better"] = lambda outcome: on_better(_findings(outcome, task))
    try:
        outcome = _core.solve(
            task.columns.problem,
            initial=task.initial,
            on_progress=task.on_progress,
            **options,
        )
    except _core.RefusedError as refusal:
        raise task.columns.refused(refusal) from None
    return _findings(outcome, task)


def _findings(outcome: _core.Outcome, task: Task) -> Findings:
    rows = Placements(outcome.jobs, outcome.machines, outcome.starts, outcome.ends, outcome.setups)
    if outcome.objective is None:
        rows = Placements(*(column[:0] for column in rows))
    reason = explain(outcome.reason, task.columns) if outcome.reason else None
    if outcome.status == "unknown" and task.settings.method != "auto":
        reason = "this method did not place every job; a schedule may still exist, so try 'auto'"
    return Findings(
        status=outcome.status,
        objective=outcome.objective,
        lower_bound=outcome.lower_bound,
        placements=rows,
        stopped_by=outcome.stopped_by,
        reason=reason,
        starting_objective=outcome.starting_objective,
        iterations=outcome.iterations,
        moves_evaluated=outcome.moves_evaluated,
        history=outcome.history,
        later_goals=outcome.goals[1:],
        bookings=NO_BOOKINGS if outcome.objective is None else _bookings(outcome, task.columns),
    )


def _bookings(outcome: _core.Outcome, columns: Columns) -> Bookings:
    if not columns.special_rules:
        return NO_BOOKINGS
    return Bookings(
        outcome.setup_starts,
        Uses(*outcome.uses),
        Uses(*outcome.setup_uses),
        Services(*outcome.services),
        Uses(*outcome.service_uses),
    )
