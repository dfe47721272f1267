"""Every public name. Each is supported for good."""

from ._batch import Batch, Run, batch
from ._check import Verdict, check
from ._core import __version__
from ._errors import InputError
from ._generate import generate
from ._io.instances import read
from ._makespan_bounds import makespan_bounds
from ._model.clock import Clock
from ._model.instance import Instance
from ._model.parts import Job, Machine
from ._parameters import Anneal, Milp, Tabu, Vns
from ._result import Result
from ._rows import Row
from ._solve import Interrupted, Progress, solve
from ._study import report

__all__ = [
    "Anneal",
    "Batch",
    "Clock",
    "InputError",
    "Instance",
    "Interrupted",
    "Job",
    "Machine",
    "Milp",
    "Progress",
    "Result",
    "Row",
    "Run",
    "Tabu",
    "Verdict",
    "Vns",
    "__version__",
    "batch",
    "check",
    "generate",
    "makespan_bounds",
    "read",
    "report",
    "solve",
]
