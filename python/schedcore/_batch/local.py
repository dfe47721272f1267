"""Runs on processes of this machine.

A `multiprocessing` pool would not do: it fails every run when one process dies, and it runs the
caller's script again in each.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import NoReturn

from .worker import Answer, Order, failure, perform

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_WAKE_SECONDS = 0.2  # on Windows, Ctrl-C does not end a wait


def run_locally(orders: Iterator[Order], workers: int) -> Generator[Answer, None, None]:
    """The answers as they come. Closing the generator ends the processes."""
    idle: list[_Process] = []
    busy: dict[Future[Answer], _Process] = {}
    with ThreadPoolExecutor(workers) as threads:
        try:
            while True:
                while len(busy) < workers and (order := next(orders, None)):
                    process = _living(idle)
                    busy[threads.submit(process.ask, order)] = process
                if not busy:
                    return
                for future in wait(busy, _WAKE_SECONDS, FIRST_COMPLETED).done:
                    idle.append(busy.pop(future))
                    yield future.result()
        finally:
            for process in [*idle, *busy.values()]:
                process.kill()
            wait(busy)
            for process in [*idle, *busy.values()]:
                process.close()


class _Process(subprocess.Popen[bytes]):
    def __init__(self) -> None:
        super().__init__(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            # Ctrl-C is for the batch alone, which then ends its processes.
            process_group=None if os.name == "nt" else 0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def ask(self, order: Order) -> Answer:
        assert self.stdin is not None
        assert self.stdout is not None
        try:
            pickle.dump(order, self.stdin)
            self.stdin.flush()
            answer: Answer = pickle.load(self.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.kill()
            status = self.wait()
            cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            return failure(order.key, f"its worker died ({cause})")
        return answer

    def close(self) -> None:
        for pipe in filter(None, [self.stdin, self.stdout]):
            with suppress(OSError):
                pipe.close()
        self.wait()


def _living(idle: list[_Process]) -> _Process:
    while idle:
        process = idle.pop()
        if process.poll() is None:
            return process
        process.close()
    return _Process()


def serve() -> NoReturn:
    """A process's life. It listens even while it solves, so that it ends when the batch does."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers

    def answer(order: Order) -> None:
        try:
            pickle.dump(perform(order), answers)
            answers.flush()
        except BaseException:
            os._exit(1)

    try:
        while True:
            threading.Thread(target=answer, args=[pickle.load(sys.stdin.buffer)]).start()
    finally:
        os._exit(1)
