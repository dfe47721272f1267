"""Every public name. Each is supported for good."""

from ._base.errors import Fault, InputError
from ._batch import Batch, Run, batch
from ._check import Verdict, check
from ._core import __version__
from ._formats.instances import read
from ._generate import generate
from ._model.clock import Clock
from ._model.instance import Instance
from ._model.parts import Job, Machine, Resource
from ._model.result import Result
from ._model.rows import Row
from ._solving.asynchronous import solve_async
from ._solving.callbacks import Progress
from ._solving.makespan_bounds import makespan_bounds
from ._solving.parameters import Anneal, Milp, Tabu, Vns
from ._solving.solve import Interrupted, solve
from ._solving.week.compare import Comparison
from ._solving.week.functions import compare, promise, repair
from ._solving.week.promise import Promise
from ._study import report

__all__ = [
    "Anneal",
    "Batch",
    "Clock",
    "Comparison",
    "Fault",
    "InputError",
    "Instance",
    "Interrupted",
    "Job",
    "Machine",
    "Milp",
    "Progress",
    "Promise",
    "Resource",
    "Result",
    "Row",
    "Run",
    "Tabu",
    "Verdict",
    "Vns",
    "__version__",
    "batch",
    "check",
    "compare",
    "generate",
    "makespan_bounds",
    "promise",
    "read",
    "repair",
    "report",
    "solve",
    "solve_async",
]
