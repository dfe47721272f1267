"""One run, wherever it happens. The instance arrives and the result leaves as bytes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from msgspec.structs import asdict

from .._base.errors import InputError
from .._base.files import packed, unpacked
from .._base.json_files import json_chunks, parse_json
from .._core import __version__
from .._model.instance import Instance
from .._solving.solve import solve
from .records import Figures, Key, Record


@dataclass(frozen=True)
class Order:
    key: Key
    instance: bytes  # the stored file
    version: str = __version__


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
        result = solve(instance, seed=key.seed, on_progress=lambda _: unwanted(), **options)
        if result.stopped_by == "cancelled":
            return failure(key, "it was cancelled")
        figures = Figures(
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
        )
        return Answer(Record(key, figures), packed(b"".join(json_chunks(result.to_dict()))))
    except InputError as error:
        return failure(key, str(error))
    except MemoryError:
        return failure(key, "there is not enough memory")
    except BaseException as error:  # a Rust panic is no Exception
        return failure(key, f"{type(error).__name__}: {error}")


@lru_cache(maxsize=1)  # the runs of an instance come one after another
def _parsed(stored: bytes) -> Instance:
    return Instance.from_dict(parse_json(unpacked(stored)))
