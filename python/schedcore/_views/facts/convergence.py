"""The objective and the bound over the time of the search."""

from typing import NamedTuple

from ..._model.result import Result
from ..colours import COLOURS


class Curve(NamedTuple):
    """A step line: each value holds until the next."""

    label: str
    colour: str
    seconds: list[float]
    values: list[float]


def curves(result: Result) -> list[Curve]:
    """Each runs on to the end of the search. One with no value is left out."""
    history = result.history
    last = max([result.seconds, *(seconds for seconds, _, _ in history)])
    if result.lower_bound is not None:
        history.append((last, result.objective, result.lower_bound))
    best = [(seconds, value) for seconds, value, _ in history if value is not None]
    # A bound of 0 that is raised later says nothing, and would flatten the rest.
    bounds = [(seconds, bound) for seconds, _, bound in history if bound or not history[-1][2]]
    return [
        Curve(label, COLOURS[colour], [time for time, _ in points], [value for _, value in points])
        for label, colour, points in (
            ("Best plan", "accent", best),
            ("Lower bound", "bound", bounds),
        )
        if points
    ]
