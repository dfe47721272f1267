"""The recipes by name."""

from .draws import Recipe
from .papers import LateJobs, ParallelCompletion, SingleMachine, UnrelatedMakespan
from .people import People
from .plants import Periodic, Shifts, Shop
from .routings import Routings

RECIPES: dict[str, type[Recipe]] = {
    "single-machine": SingleMachine,
    "parallel-completion": ParallelCompletion,
    "unrelated-makespan": UnrelatedMakespan,
    "late-jobs": LateJobs,
    "periodic": Periodic,
    "shifts": Shifts,
    "shop": Shop,
    "routings": Routings,
    "people": People,
}
