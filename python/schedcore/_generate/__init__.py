"""Seeded random instances."""

from dataclasses import asdict, replace
from numbers import Integral

import numpy as np

from .._base.errors import InputError, located, shown, unknown
from .._base.limits import MAX_JOBS, MAX_MACHINES
from .._model.instance import Instance


def generate(
    recipe: str,
    *,
    jobs: int,
    machines: int | None = None,
    seed: int = 0,
    **options: bool | float | str | None,
) -> Instance:
    """Draw an instance. The same arguments give the same one.

    Args:
        recipe: "single-machine", "parallel-completion", "unrelated-makespan" or "late-jobs" from
            the papers; or "periodic", "shifts", "shop", "routings" or "people".
        machines: 3 unless given, and 1 for "single-machine".
        options: The recipe's own, which docs/generators.md lists.
    """
    from .recipes import RECIPES  # only now, as it loads numpy.random

    if not isinstance(recipe, str) or recipe not in RECIPES:
        raise unknown("recipe", recipe, RECIPES)
    if machines is None:
        machines = 1 if recipe == "single-machine" else 3
    for name, value, lowest, highest in (
        ("jobs", jobs, 0, MAX_JOBS),
        ("machines", machines, 1, MAX_MACHINES),
        ("seed", seed, 0, 2**64 - 1),
    ):
        is_whole = isinstance(value, Integral) and not isinstance(value, bool)
        if not (is_whole and lowest <= value <= highest):
            raise InputError(
                f"{name} must be a whole number from {lowest} to {highest:,}, not {shown(value)}"
            )
    # Unlike Generator's, the streams of RandomState are frozen across NumPy's releases.
    random = np.random.RandomState(np.random.PCG64(int(seed)))
    with located(f"recipe {recipe!r}"):
        chosen = RECIPES[recipe]._from_mapping(options)
        instance = chosen.draw(random, int(jobs), int(machines))
    sizes = {"jobs": int(jobs), "machines": int(machines), "seed": int(seed)}
    arguments = {"recipe": recipe, **sizes, **asdict(chosen)}
    return Instance._of(replace(instance._columns, generated=arguments))
