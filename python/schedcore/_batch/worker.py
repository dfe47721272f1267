"""One run, wherever it happens. The instance arrives and the result leaves as bytes."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from msgspec.structs import asdict

from .._base.files import packed, unpacked
from .._base.interrupts import CtrlC
from .._base.json_files import json_chunks, parse_json
from .._core import __version__
from .._model.instance import Instance
from .._model.result import Result
from .._solving.options import merged_options
from .._solving.own.function import described
from .._solving.solve import Search
from .records import Figures, Key, LaterGoal, Record


@dataclass(frozen=True)
class Order:
    key: Key
    instance: bytes  # the stored file
    version: str = __version__
    function: bytes | None = None  # the caller's own method, pickled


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
    try:
        instance, options = _parsed(order.instance), asdict(key.options)
        if options.pop("code"):
            options["method"] = pickle.loads(order.function or b"")
        search = Search(instance, merged_options(options | {"seed": key.seed}, None))
        result = search.run(lambda _: unwanted(), CtrlC())
        if result.stopped_by == "cancelled":
            return failure(key, "it was cancelled")
        return Answer(
            Record(key, _figures(result)), packed(b"".join(json_chunks(result.to_dict())))
        )
    except MemoryError:
        return failure(key, "there is not enough memory")
    except BaseException as error:  # a Rust panic is no Exception
        return failure(key, described(error).encode(errors="backslashreplace").decode())


def _figures(result: Result) -> Figures:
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
    )


@lru_cache(maxsize=1)  # the runs of an instance come one after another
def _parsed(stored: bytes) -> Instance:
    return Instance.from_dict(parse_json(unpacked(stored)))
