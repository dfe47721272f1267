"""What the core knows before any search: the papers' starting solutions, and the instant bound."""

from collections.abc import Mapping

from ..._base.errors import InputError, unknown
from ..._model.columns import Columns
from ..._model.findings import Findings
from ..._model.numbers import Ints
from ..parameters import RULES
from ..task import Parameter, Settings, Task, run_in_core
from .arguments import counts_late_jobs
from .orders import numbers_of_placements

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
    """The very start of `tabu` or `vns`: `initial`, repaired if need be, or else the rule's."""
    if rule is not None and (not isinstance(rule, str) or rule not in RULES):
        raise unknown("start", rule, RULES)
    if not counts_late_jobs(columns):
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
