"""The methods: their names, their parameters, and how each is run."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from typing import Any, NamedTuple, TypeAlias

from . import _core
from ._errors import InputError, located, shown, unknown
from ._findings import Findings
from ._model.columns import Columns
from ._model.numbers import Ints
from ._parameters import Anneal, Milp, Tabu, Vns
from ._reasons import explain
from ._rows import Placements

Parameter: TypeAlias = bool | int | float | str
OnProgress: TypeAlias = Callable[[float, int | None, int, int, float], bool]


class Settings(NamedTuple):
    """Checked options. Each means what it does in `_core.solve`."""

    method: str
    parameters: Mapping[str, Parameter]
    time_limit: float | None
    iterations: int | None
    gap: float
    seed: int
    threads: int


class Task(NamedTuple):
    columns: Columns
    settings: Settings
    initial: tuple[Ints, Ints, Ints] | None
    on_progress: OnProgress  # Ctrl-C arrives as its True, so call it about every 0.1 s


def run_in_core(task: Task) -> Findings:
    try:
        outcome = _core.solve(
            task.columns.problem,
            initial=task.initial,
            on_progress=task.on_progress,
            **task.settings._asdict(),
        )
    except _core.RefusedError as refusal:
        raise task.columns.refused(refusal) from None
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
    )


class Method(NamedTuple):
    parameters: type[Any] | None = None  # a dataclass that raises InputError for a bad value
    run: Callable[[Task], Findings] = run_in_core


def _run_milp(task: Task) -> Findings:
    from ._milp.run import run_milp

    return run_milp(task)


METHODS = {
    **dict.fromkeys(("auto", "h1", "h2", "most-available", "lpt", "greedy-late"), Method()),
    "tabu": Method(Tabu),
    "anneal": Method(Anneal),
    "vns": Method(Vns),
    "milp": Method(Milp, _run_milp),
}


def method_taking(parameters: object) -> str | None:
    """The method that a parameter object belongs to."""
    names = (name for name, method in METHODS.items() if method.parameters is type(parameters))
    return next(names, None)


def parameter_mapping(method: str, given: object) -> dict[str, Parameter]:
    """The core's mapping, from a parameter object or a mapping. None stands for a default."""
    if not isinstance(method, str) or method not in METHODS:
        raise unknown("method", method, METHODS)
    kind = METHODS[method].parameters
    with located(f"method {method!r}"):
        if given is None or isinstance(given, Mapping):
            known = [field.name for field in fields(kind)] if kind else []
            for key in given or {}:
                if key not in known:
                    raise unknown("parameter", key, known)
            if kind is None:
                return {}
            given = kind(**(given or {}))
        if type(given) is not kind or not is_dataclass(given):
            takes = f"a mapping or an instance of {kind.__name__}" if kind else "none"
            raise InputError(f"parameters: it takes {takes}, not {shown(given)}")
    values = {field.name: getattr(given, field.name) for field in fields(given)}
    return {key: value for key, value in values.items() if value is not None}


def parse_assignments(assignments: Iterable[str]) -> dict[str, Parameter]:
    """Parameters from the command line's KEY=VALUE words."""
    parameters = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(f"a parameter is written KEY=VALUE, not {shown(assignment)}")
        parameters[key.strip().replace("-", "_")] = _typed(text.strip())
    return parameters


def _typed(text: str) -> Parameter:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text.lower(), text)
