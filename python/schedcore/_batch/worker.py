"""One run, wherever it happens. The instance arrives and the result leaves as bytes."""

import inspect
import pickle
import platform
import reprlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from msgspec.structs import asdict

from .._base.files import packed, unpacked
from .._base.hardware import processor_name
from .._base.interrupts import CtrlC
from .._base.json_files import json_chunks, parse_json
from .._core import __version__
from .._model.instance import Instance
from .._model.result import Result
from .._solving.options import merged_options
from .._solving.own.function import described
from .._solving.presets import with_presets
from .._solving.solve import Search
from .packing import PYTHON, Packed
from .records import Figures, Key, LaterGoal, Record


@dataclass(frozen=True)
class Order:
    key: Key
    instance: bytes  # the stored file
    version: str = __version__
    function: Packed | None = None  # the caller's own method


@dataclass(frozen=True)
class Answer:
    record: Record
    result: bytes | None = None  # the file to store


def failure(key: Key, cause: str) -> Answer:
    return Answer(Record(key, error=cause))


def perform(order: Order, unwanted: Callable[[], bool] = lambda: False) -> Answer:
    """Never raises. The search ends early, as a failure, once `unwanted` says so."""
    key = order.key
    if order.version != __version__:
        return failure(key, f"the worker has schedcore {__version__}, not {order.version}")
    if order.function and order.function.python not in (None, PYTHON):
        return failure(
            key,
            f"the method was packed by {order.function.python}, and the worker has {PYTHON}; "
            "use the same version of Python on both, or install the method's package on both",
        )
    try:
        instance, options = _parsed(order.instance), asdict(key.options)
        if options.pop("code") and order.function:
            options["method"] = pickle.loads(order.function.data)
        search = Search(instance, merged_options(options | {"seed": key.seed}, None))
        result = search.run(lambda _: unwanted(), CtrlC())
        if result.stopped_by == "cancelled":
            return failure(key, "it was cancelled")
        return Answer(
            Record(key, _figures(result, _in_force(instance, options))),
            packed(b"".join(json_chunks(result.to_dict()))),
        )
    except MemoryError:
        return failure(key, "there is not enough memory")
    except BaseException as error:  # a Rust panic is no Exception
        return failure(key, described(error).encode(errors="backslashreplace").decode())


def _in_force(instance: Instance, options: dict[str, Any]) -> dict[str, Any]:
    """The method's parameters, with the defaults of those that are not given."""
    method, given = options["method"], options["parameters"]
    if isinstance(method, str):
        return with_presets(method, given, instance._columns)
    defaults = {}
    with suppress(TypeError, ValueError):  # compiled functions may not tell
        signature = inspect.signature(method)
        taken = signature.bind_partial(None, None).arguments
        own = (one for one in signature.parameters.values() if one.name not in taken)
        defaults = {one.name: one.default for one in own if one.default is not one.empty}
    return {**{name: _storable(value) for name, value in defaults.items()}, **given}


def _storable(value: Any) -> Any:
    is_number = type(value) in (bool, int, float) and abs(value) < 2**63
    return value if is_number or value is None or type(value) is str else reprlib.repr(value)


def _figures(result: Result, parameters: dict[str, Any]) -> Figures:
    later = zip(result.goals[1:], result._findings.later_goals, strict=True)
    return Figures(
        version=__version__,
        status=result.status,
        objective=result.objective,
        lower_bound=result.lower_bound,
        starting_objective=result.starting_objective,
        seconds=result.seconds,
        iterations=result.iterations,
        moves_evaluated=result.moves_evaluated,
        stopped_by=result.stopped_by,
        scaled_objective=result._findings.objective,
        scaled_bound=result._findings.lower_bound,
        later_goals=tuple(LaterGoal(goal.value, *scaled) for goal, scaled in later),
        processor=processor_name(),
        python=platform.python_version(),
        date=datetime.now(UTC).isoformat(timespec="seconds"),
        parameters=parameters,
    )


@lru_cache(maxsize=1)  # the runs of an instance come one after another
def _parsed(stored: bytes) -> Instance:
    return Instance.from_dict(parse_json(unpacked(stored)))
