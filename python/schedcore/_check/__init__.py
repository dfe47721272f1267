"""An independent check of a schedule. It shares no code with the search."""

from .._formats.plans import PlanSource, load_plan
from .._model.instance import Instance, columns_of
from .verdict import Verdict, judge

__all__ = ["Verdict", "check"]


def check(instance: Instance, result: PlanSource) -> Verdict:
    """List every rule that a schedule breaks, and score it.

    `result` is a `Result`, its dict, a list of rows or the path of a file. A row needs only
    `job`, `machine` and `start`.
    """
    columns = columns_of(instance)
    return judge(columns, load_plan(result, columns))
