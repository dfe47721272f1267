"""What-ifs that start from one plan, so that they differ by the variants and not by chance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from ..._base.errors import InputError, located
from ..._base.files import PathLike
from ..._model import conveniences
from ..._model.instance import Instance, columns_of
from ..._model.numbers import unscaled
from ..._model.orders import order_names_and_numbers
from ..._model.result import Result
from ..options import settings_from
from ..solve import Search
from .series import Series


@dataclass(frozen=True)
class Comparison:
    """What `compare` returns. `print` gives the figures side by side, and then the orders.

    `names` and `results` have the base first. `more_search` is the base, solved again from its own
    plan: a variant has gained only what it gains beyond that.
    """

    names: list[str]
    results: list[Result]
    more_search: Result

    @property
    def orders(self) -> dict[str, list[float | None]]:
        """Each order's end in each plan, on the base's clock. None where it has no place."""
        ends = [order_ends(result, self.results[0].instance) for result in self.results]
        orders = dict.fromkeys(order for own in ends for order in own)
        return {order: [own.get(order) for own in ends] for order in orders}

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        pairs = zip(self.names, self.results, strict=True)
        return {
            "plans": [{"name": name, "result": result.to_dict()} for name, result in pairs],
            "orders": [{"order": order, "ends": ends} for order, ends in self.orders.items()],
            "more_search": {"name": self.names[0], "result": self.more_search.to_dict()},
        }

    def save(self, path: PathLike) -> None:
        """Write a workbook, a page, the table of orders or JSON, by the file's extension."""
        conveniences.write_comparison(self, path)

    def __str__(self) -> str:
        return cast(str, conveniences.comparison_text(self))


def order_ends(result: Result, base: Instance) -> dict[str, float | None]:
    columns, placed = result.instance._columns, result._findings.placements
    names, order_of = order_names_and_numbers(columns)
    ends = np.zeros(len(names), np.int64)
    np.maximum.at(ends, order_of[placed.jobs], placed.ends)
    is_whole = np.bincount(order_of[placed.jobs], minlength=len(names)) == np.bincount(order_of)
    own, other = columns.clock, base.clock

    def on_the_clock(end: int) -> float:
        time = unscaled(end, columns.time_scale)
        if own and other and own != other:
            return unscaled(other.to_time(own.to_datetime(time)), 1)
        return time

    triples = zip(names, ends.tolist(), is_whole.tolist(), strict=True)
    return {name: on_the_clock(end) if whole else None for name, end, whole in triples}


class Comparing(Series):
    """Every solve gets the options in full."""

    def __init__(
        self, names: Sequence[str], instances: Sequence[Instance], options: Mapping[str, Any]
    ) -> None:
        super().__init__()
        if len(instances) < 2:
            raise InputError("there is nothing to compare with: give a variant too")
        self._names, self._instances, self._options = list(names), instances, options
        base, *variants = map(columns_of, instances)
        for name, columns in zip(names[1:], variants, strict=True):
            zones = [own.clock and own.clock.origin.tzinfo is None for own in (base, columns)]
            if zones[0] != zones[1]:
                raise InputError(f"{name}: it and {names[0]} need the same kind of times")
            if columns.clock != base.clock:
                warning = "its origin or unit is not the base's, which may shift its objective"
                self.warn(f"{name}: {warning}")
            if columns.objective != base.objective and "objective" not in options:
                self.warn(f"{name}: its objective is not the base's")
        settings_from(options)
        if "initial" not in options:
            options = {key: value for key, value in options.items() if key != "max_changes"}
        self._first = Search(instances[0], options)

    def run(self) -> Comparison:
        base = self._solved(self._names[0], self._first)
        options = dict(self._options)
        if base.objective is not None:
            options["initial"] = base
        elif "initial" not in options:
            options.pop("max_changes", None)
        results = []
        for name, instance in zip(self._names, self._instances, strict=True):
            with located(name):
                is_settled = instance is self._instances[0] and base.status in (
                    "optimal",
                    "infeasible",
                )
                results.append(
                    base if is_settled else self._solved(name, Search(instance, options))
                )
        return Comparison(self._names, [base, *results[1:]], results[0])

    def _solved(self, name: str, search: Search) -> Result:
        result = search.run(self.on_progress, self.ctrl_c)
        self.warn(*(f"{name}: {text}" for text in search.warnings + search.warnings_about(result)))
        return result
