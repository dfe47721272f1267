"""An integer linear model with a complete starting solution, for CP-SAT and HiGHS alike."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from .problem import Schedule

Terms: TypeAlias = list[tuple[int, int]]  # (coefficient, variable)


class Variable(NamedTuple):
    high: int  # the low end is 0
    start: int
    cost: int
    implied: bool  # whole as soon as the others are, so a MILP solver need not branch on it


class Row(NamedTuple):
    """The terms add up to at least `bound`, or to exactly that; if `only_if` is 1, where given."""

    terms: Terms
    bound: int
    exact: bool
    only_if: int | None


class LinearModel:
    decode: Callable[[Sequence[float]], Schedule]

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.rows: list[Row] = []

    def choice(self, start: bool, cost: int = 0) -> int:
        self.variables.append(Variable(1, int(start), cost, implied=False))
        return len(self.variables) - 1

    def amount(self, high: int, start: int, cost: int = 0) -> int:
        self.variables.append(Variable(high, start, cost, implied=True))
        return len(self.variables) - 1

    def at_least(self, terms: Terms, bound: int, only_if: int | None = None) -> None:
        self._add(Row(terms, bound, False, only_if))

    def equal(self, terms: Terms, bound: int) -> None:
        self._add(Row(terms, bound, True, None))

    def one_of_each(self, groups: Iterable[list[int]]) -> None:
        for choices in groups:
            self.equal([(1, choice) for choice in choices], 1)

    def start_value(self, terms: Terms) -> int:
        return sum(factor * self.variables[variable].start for factor, variable in terms)

    def _add(self, row: Row) -> None:
        # A solver drops a faulty start in silence, and the comparison would be unfair.
        if row.only_if is None or self.variables[row.only_if].start:
            value = self.start_value(row.terms)
            assert value == row.bound if row.exact else value >= row.bound, "the start breaks a row"
        self.rows.append(row)
