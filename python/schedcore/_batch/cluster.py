"""Runs on a Dask cluster. Imported only where `distributed` is installed."""

import logging
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

import distributed

from .._base.errors import InputError, counted
from .._solving.options import usable_cores
from .worker import Answer, Order, failure, perform

_LOOK_SECONDS = 1.0  # between two looks at the cluster's workers
_CONNECT_SECONDS = 10
_dask: Any = distributed  # its client has no types


def run_on_cluster(
    orders: Iterator[Order], address: str, threads: int, warn: Callable[[str], None]
) -> Generator[Answer, None, None]:
    """The answers as they come. Closing the generator cancels the runs under way."""
    with _connected(address) as client:
        workers = _Workers(client, threads, warn)
        killed = []
        for order, answer in _answers(client, orders, workers.room):
            if answer:
                yield answer
            else:
                killed.append(order)
        # Dask also gives up on a run that merely shared its workers with the one that kills them.
        for order in killed:
            again = _answers(client, iter([order]), workers.room) if len(killed) > 1 else None
            answer = next(again)[1] if again else None
            yield answer or failure(order.key, "every worker that took it died")


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        client = _dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        yield client
    except (CancelledError, OSError, distributed.client.ClosedClientError):
        raise InputError(
            f"lost the scheduler at {address}; the finished runs are kept, so run the batch again"
        ) from None
    finally:
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True  # tracebacks about a scheduler that is gone
        with suppress(OSError):
            client.close(timeout=2)
        log.disabled = was_disabled


class _Workers:
    """Follows the cluster's size, and reports the workers that leave."""

    def __init__(self, client: Any, threads: int, warn: Callable[[str], None]) -> None:
        self._client, self._threads, self._warn = client, threads, warn
        self._sizes: dict[str, int] = client.nthreads()
        self._looked = time.monotonic()
        if not self._sizes:
            warn("the scheduler has no workers yet; waiting for some")
        elif (largest := max(self._sizes.values())) < threads:
            raise InputError(
                f"a run needs {threads} threads, but the largest worker has {largest}; "
                f"start the workers with --nthreads {threads} or more"
            )

    def room(self) -> int:
        """How many runs the cluster can do at once."""
        if time.monotonic() - self._looked >= _LOOK_SECONDS:
            if self._client.status != "running":
                raise CancelledError
            before, self._sizes = self._sizes, self._client.nthreads()
            self._looked = time.monotonic()
            for address in before.keys() - self._sizes.keys():
                self._warn(f"the worker {address} is gone; Dask hands its runs to the others")
        return max(sum(size // self._threads for size in self._sizes.values()), 1)


def _answers(
    client: Any, orders: Iterator[Order], room: Callable[[], int]
) -> Iterator[tuple[Order, Answer | None]]:
    """No answer means that Dask gave up on the run, as its workers kept dying.

    No more is submitted than can run, so that a result is stored before its worker can lose it.
    """
    busy: dict[Any, Order] = {}
    some_done = threading.Event()
    while True:
        while len(busy) < room() and (order := next(orders, None)):
            with warnings.catch_warnings():
                # Scattered data would be lost with its worker, so the instance goes with each run.
                warnings.filterwarnings("ignore", "Sending large graph")
                future = client.submit(schedcore_run, order, pure=False)
            future.add_done_callback(lambda _: some_done.set())
            busy[future] = order
        if not busy:
            return
        some_done.wait(_LOOK_SECONDS)
        some_done.clear()
        for future in [future for future in busy if future.done()]:
            try:
                answer = future.result()
            except distributed.KilledWorker:
                answer = None
            except (CancelledError, OSError):
                raise
            except Exception as error:
                cause = f"Dask could not run it; is schedcore installed on every node? {error!r}"
                answer = failure(busy[future].key, cause)
            yield busy.pop(future), answer
            future.release()


class _Cores:
    """Dask counts a run as one thread. This holds it back until its worker has all it needs."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._taken = 0

    @contextmanager
    def taking(self, count: int, available: int) -> Iterator[None]:
        with self._changed:
            self._changed.wait_for(lambda: self._taken + count <= available)
            self._taken += count
        try:
            yield
        finally:
            with self._changed:
                self._taken -= count
                self._changed.notify_all()


_CORES = _Cores()


def schedcore_run(order: Order) -> Answer:
    """Runs on a worker. Its name is what Dask's dashboard shows."""
    worker = _dask.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    threads, available = order.key.options.threads, min(worker.state.nthreads, usable_cores())
    if threads > available:
        has = counted(available, "core")
        return failure(order.key, f"it needs {threads} threads, but {worker.address} has {has}")
    with _CORES.taking(threads, available):
        return perform(order, unwanted=lambda: task.state == "cancelled")
