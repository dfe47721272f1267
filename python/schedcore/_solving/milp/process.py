"""Starts the program in highs.py, hears it out, and ends it."""

import json
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import Any

from . import highs


@contextmanager
def running_highs(request: object) -> Iterator[SimpleQueue[dict[str, Any]]]:
    """Its messages as they come. The last has the status "exited"."""
    messages: SimpleQueue[dict[str, Any]] = SimpleQueue()
    child = subprocess.Popen(
        [sys.executable, "-P", highs.__file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        start_new_session=True,  # out of reach of the terminal's Ctrl-C
    )

    def converse() -> None:
        assert child.stdin
        assert child.stdout
        with suppress(OSError):
            pickle.dump(request, child.stdin)
            child.stdin.flush()
            for line in child.stdout:
                with suppress(ValueError):  # cut short by the kill, or not one of ours
                    if line.startswith(b"{"):
                        messages.put(json.loads(line))
        messages.put({"status": "exited"})

    listener = threading.Thread(target=converse, daemon=True)
    listener.start()
    try:
        yield messages
    finally:
        child.kill()
        child.wait()
        listener.join()
        for pipe in filter(None, (child.stdin, child.stdout)):
            with suppress(OSError):
                pipe.close()
