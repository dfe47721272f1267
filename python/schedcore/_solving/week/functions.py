"""`repair`, `promise` and `compare`, as programs call them."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import TypeVar

from ..._base.errors import InputError, as_list
from ..._base.files import PathLike
from ..._base.interrupts import held_interrupts
from ..._base.warnings import warn_caller
from ..._formats.plans import PlanSource
from ..._model.goals import Objective
from ..._model.instance import Instance
from ..._model.numbers import Number
from ..._model.records import require_texts
from ..._model.result import Result
from ..options import merged_options
from ..solve import Interrupted
from .compare import Comparing, Comparison
from .promise import Promise, Promising
from .repair import Repair
from .series import Series

Found = TypeVar("Found")
_NO_OPTIONS = ("instance", "edited", "base", "variants", "names", "config")


def repair(
    instance: Instance,
    edited: PlanSource,
    *,
    initial: PlanSource | None = None,
    objective: Objective | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    freeze_until: Number | datetime | str | None = None,
    config: PathLike | None = None,
) -> Result:
    """Hold the moves by hand in `edited`, and make room for them.

    A row whose machine or start differs from that in `initial` is a move. Every other job keeps its
    machine and its turn there, and starts as little later as it must. If a move cannot be held, the
    result has no schedule, and its `reason` names the move. The options are those of `solve`.
    """
    options = {key: value for key, value in locals().items() if key not in _NO_OPTIONS}
    task = Repair(instance, edited, merged_options(options, config))
    return _finished(task, task.run, lambda result: result)


def promise(
    instance: Instance,
    *,
    initial: PlanSource | None = None,
    objective: Objective | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    freeze_until: Number | datetime | str | None = None,
    max_changes: int | str | None = None,
    config: PathLike | None = None,
) -> Promise:
    """When the orders that `instance` has and `initial` lacks can end.

    There are three answers. In `gaps` nothing moves, in `harmless` no order slips, and in `first`
    the new orders come before all else. The options are those of `solve`; the limit, 3 seconds
    unless given, is for all three.
    """
    options = {key: value for key, value in locals().items() if key not in _NO_OPTIONS}
    task = Promising(instance, merged_options(options, config))
    return _finished(task, task.run, lambda found: found.harmless.result)


def compare(
    base: Instance,
    *variants: Instance,
    names: Sequence[str] | None = None,
    initial: PlanSource | None = None,
    objective: Objective | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    gap: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    freeze_until: Number | datetime | str | None = None,
    max_changes: int | str | None = None,
    config: PathLike | None = None,
) -> Comparison:
    """Solve `base`, then each variant from its plan, and `base` once more.

    `names` has one for each instance. The options are those of `solve`, and hold for each solve.
    """
    options = {key: value for key, value in locals().items() if key not in _NO_OPTIONS}
    numbered = ["base", *(f"variant {number + 1}" for number in range(len(variants)))]
    given = numbered if names is None else as_list(names, "names")
    require_texts(given, lambda index: f"names[{index}]")
    if len(given) != len(numbered):
        raise InputError(
            f"names must have {len(numbered)}, one for each instance, not {len(given)}"
        )
    task = Comparing(given, [base, *variants], merged_options(options, config))
    return _finished(task, task.run, lambda found: found.results[0])


def _finished(
    task: Series,
    run: Callable[[], Found],
    main_result: Callable[[Found], Result],
) -> Found:
    with held_interrupts() as task.ctrl_c:
        found = run()
    for warning in task.warnings:
        warn_caller(warning)
    if task.ctrl_c.presses:
        raise Interrupted(main_result(found))
    return found
