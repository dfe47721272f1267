"""The lower bounds of the makespan paper, on their own."""

import math

from .. import _core
from .._base.errors import InputError
from .._model.instance import Instance, columns_of
from .._model.numbers import unscaled


def makespan_bounds(instance: Instance) -> tuple[float, float]:
    """LB1 and LB2 of Kaid et al.: no schedule of all the jobs ends before either.

    LB1 is the least time by which the machines' total uptime holds every job at its shortest.
    LB2 is the latest of the jobs' earliest ends. Infinity means that there is no such schedule.
    """
    columns = columns_of(instance)
    if any(columns.unlimited):
        raise InputError("makespan_bounds: LB1 does not hold with an unlimited machine")
    first, second = (
        math.inf if bound >= _core.NEVER else unscaled(bound, columns.time_scale)
        for bound in _core.makespan_bounds(columns.problem)
    )
    return first, second
