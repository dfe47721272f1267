from typing import Any, TypeAlias

import schedcore as sc

Table: TypeAlias = tuple[list[str], list[list[str]]]
LIMIT = 10.0


def checked(instance: sc.Instance, **options: Any) -> sc.Result:
    """A solve on two threads whose schedule has passed the checker."""
    result = sc.solve(instance, **{"time_limit": LIMIT, "threads": 2, **options})
    assert sc.check(result.instance, result)
    return result


def solved(instance: sc.Instance, **options: Any) -> tuple[int, int]:
    """The objective and bound of a checked solve."""
    result = checked(instance, **options)
    assert isinstance(result.objective, int)
    assert isinstance(result.lower_bound, int)
    return result.objective, result.lower_bound


def percent(value: float, base: float) -> float:
    """How far `value` is above `base`."""
    return 100 * (value - base) / max(base, 1)
