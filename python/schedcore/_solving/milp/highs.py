"""HiGHS as a program of its own, since for seconds on end it heeds neither clock nor Ctrl-C.

It reads one pickled request, writes lines of JSON, and ends when its input closes. It imports
nothing of this package, so that it starts quickly.
"""

import json
import os
import pickle
import signal
import sys
import threading
import time
from importlib import import_module
from typing import Any

_SECONDS_BETWEEN_REPORTS = 0.05


def load(arrays: dict[str, Any], names: tuple[list[str], list[str]] | None = None) -> Any:
    """A silent solver with this model, all of whose variables are whole."""
    highspy = import_module("highspy")
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(arrays["col_cost"]), len(arrays["row_lower"])
    for key, values in arrays.items():
        setattr(model if "_" in key else model.a_matrix_, f"{key}_", values)
    model.integrality_ = [highspy.HighsVarType.kInteger] * model.num_col_
    if names:
        model.col_names_, model.row_names_ = names
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    if solver.passModel(model) == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model; this is a bug in schedcore")
    return solver


def _send(**message: object) -> None:
    print(json.dumps(message), flush=True)


def _nonzero(values: Any) -> list[int]:
    return [column for column, value in enumerate(values) if value > 0.5]


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    arrays, options, start = pickle.load(sys.stdin.buffer)
    # On Windows, loading a library may hang while another thread waits on standard input.
    highspy = import_module("highspy")
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    solver = load(arrays)
    for name, value in options.items():
        solver.setOptionValue(name, value)
    if start is not None:
        solution = highspy.HighsSolution()
        solution.col_value = start
        solver.setSolution(solution)
    reported = 0.0

    def report(event: Any) -> None:
        nonlocal reported
        if time.monotonic() > reported + _SECONDS_BETWEEN_REPORTS:
            reported = time.monotonic()
            _send(bound=event.data_out.mip_dual_bound, nodes=event.data_out.mip_node_count)

    solver.cbMipInterrupt.subscribe(report)
    solver.cbMipImprovingSolution.subscribe(
        lambda event: _send(solution=_nonzero(event.data_out.mip_solution))
    )
    solver.run()
    info, solution = solver.getInfo(), solver.getSolution()
    if solution.value_valid:
        _send(solution=_nonzero(solution.col_value))
    _send(status=solver.getModelStatus().name, bound=info.mip_dual_bound, nodes=info.mip_node_count)


if __name__ == "__main__":
    main()
