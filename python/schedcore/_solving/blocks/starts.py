"""What the core knows before any search: the papers' starting solutions, and the instant bound."""

from collections.abc import Mapping

from ... import _core
from ..._base.errors import InputError, unknown
from ..._model.columns import Columns
from ..._model.findings import Findings
from ..._model.numbers import Ints
from ..parameters import RULES
from ..task import Parameter, Settings, Task, run_in_core
from .arguments import counts_late_jobs
from .orders import by_machine, numbers_of_orders, numbers_of_placements

_STARTS = (*RULES, "auto")
_UNTIL_VALID = Settings("auto", {}, None, iterations=100_000, gap=1, seed=0, threads=1)
_NO_SEARCH = {"k_max": 0, "tabu_iterations": 0, "list_size": 0}


def before_search(
    columns: Columns,
    method: str = "bound",
    parameters: Mapping[str, Parameter] | None = None,
    initial: tuple[Ints, Ints, Ints] | None = None,
) -> Findings:
    """What `method` has after no iterations. By default that is only the bound."""
    settings = Settings(method, parameters or {}, None, iterations=0, gap=0, seed=0, threads=1)
    return run_in_core(Task(columns, settings, initial, lambda *_: False))


def starting_numbers(
    columns: Columns, rule: str | None, initial: tuple[Ints, Ints, Ints] | None = None
) -> Ints:
    """`initial`, repaired if need be, or else the rule's solution. By default that is the very
    start of `tabu` or `vns`, and that of `auto` where they do not apply.
    """
    if rule is not None and (not isinstance(rule, str) or rule not in _STARTS):
        raise unknown("start", rule, _STARTS)
    if rule == "auto" or not _is_of_a_paper(columns):
        if initial is not None and (given := _if_valid(initial, columns)) is not None:
            return given
        found = before_search(columns, rule or "auto", None, initial)
        if found.status == "unknown":  # deadlines that no priority rule keeps
            found = run_in_core(Task(columns, _UNTIL_VALID, initial, lambda *_: False))
    elif not counts_late_jobs(columns):
        found = before_search(columns, "tabu", {"start": rule} if rule else {}, initial)
    elif rule in (None, "greedy-late"):
        found = before_search(columns, "vns", _NO_SEARCH, initial)
    else:
        raise InputError(f"start {rule!r} is not for weighted_late; use 'greedy-late'")
    if found.status == "infeasible":
        raise InputError(f"the instance has no schedule: {found.reason}")
    if found.objective is None:
        raise InputError("no rule places every job; start from a result of solve instead")
    return numbers_of_placements(found.placements, columns)


def _is_of_a_paper(columns: Columns) -> bool:
    try:
        _core.require_suitable(columns.problem, "vns" if counts_late_jobs(columns) else "tabu")
    except _core.RefusedError:
        return False
    return True


def _if_valid(initial: tuple[Ints, Ints, Ints], columns: Columns) -> Ints | None:
    numbers = numbers_of_orders(by_machine(*initial[:2], columns), columns)
    try:
        _core.State(columns.problem, numbers, 0)
    except _core.RefusedError:
        return None
    return numbers
