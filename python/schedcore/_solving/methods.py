"""The methods: their names, their parameters, and how each is run."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from typing import Any, NamedTuple

from .._base.errors import InputError, located, shown, unknown
from .._model.findings import Findings
from .own.function import Function, checked_parameters, load, name_of, names_code
from .parameters import RULES, Anneal, Milp, Tabu, Vns
from .task import Parameter, Task, run_in_core


class Method(NamedTuple):
    parameters: type[Any] | None = None  # a dataclass that raises InputError for a bad value
    run: Callable[[Task], Findings] = run_in_core


def _run_milp(task: Task) -> Findings:
    from .milp.run import run_milp

    return run_milp(task)


METHODS = {
    **dict.fromkeys(("auto", *RULES), Method()),
    "tabu": Method(Tabu),
    "anneal": Method(Anneal),
    "vns": Method(Vns),
    "milp": Method(Milp, _run_milp),
}


def run_method(task: Task) -> Findings:
    method, is_own = task.settings.method, task.settings.function is not None
    if task.columns.special_rules and (is_own or method != "auto"):
        raise InputError(
            f"method {method!r} cannot handle {' or '.join(task.columns.special_rules)}; use 'auto'"
        )
    if task.settings.function is None:
        return METHODS[method].run(task)
    from .own.run import run_own

    return run_own(task.settings.function, task)


def chosen_method(method: Any, given: object) -> tuple[str, dict[str, Any], Function | None]:
    """Its name, its parameters, and its function if it is the caller's own. This may import it."""
    if not (callable(method) or names_code(method)):
        return method, parameter_mapping(method, given), None
    function = load(method) if isinstance(method, str) else method
    name = method if isinstance(method, str) else name_of(function)
    with located(f"method {name!r}"):
        return name, checked_parameters(function, given), function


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
