"""An independent check of a schedule. It shares no code with the search."""

from .._base.errors import InputError
from .._formats.plans import PlanSource, load_plan
from .._model.initial import InitialPlan
from .._model.instance import Instance, columns_of
from .verdict import Verdict, judge

__all__ = ["Verdict", "check"]


def check(instance: Instance, result: PlanSource, *, initial: PlanSource | None = None) -> Verdict:
    """List every rule that a schedule breaks, and score it.

    `result` is a `Result`, its dict, a list of rows or the path of a file. A row needs only
    `job`, `machine` and `start`. `initial` is the plan that `changed_jobs` compares with; a
    result remembers its own.
    """
    columns = columns_of(instance)
    plan, earlier = load_plan(result, columns), None
    if initial is not None:
        earlier = InitialPlan.of(load_plan(initial, columns).rows, columns)
    elif "changed_jobs" in columns.terms:
        if plan.initial is None:
            raise InputError("changed_jobs needs the plan to compare with: give initial too")
        earlier = InitialPlan.as_listed(plan.initial, columns)
    return judge(columns, plan, earlier)
