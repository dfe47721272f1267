"""The experiment of Kaid et al.: 32 instances, 15 replications."""

from collections.abc import Callable
from itertools import product
from statistics import fmean

import schedcore as sc
from doc_tables import rewrite
from scipy import stats  # type: ignore[import-untyped]

from .experiment import FINDINGS, Experiment, above, verdict

PAGE = "docs/methods-makespan.md"
NEIGHBOURS = 400_000  # for either search; annealing cools once in 330,000 at 150 jobs
CANDIDATES = 50
AUTO_ITERATIONS = 10_000
MILP_NODES = 100_000
REPLICATIONS = 15
SMALL, LARGE, MACHINES = (10, 12, 15), (20, 50, 70, 100, 150), (2, 3, 5, 7)
METHODS = ("lpt", "tabu", "anneal", "auto")


def _names(jobs: tuple[int, ...], machines: tuple[int, ...] = MACHINES) -> list[str]:
    return [f"n{n}-m{m}" for n, m in product(jobs, machines)]


def run(experiment: Experiment) -> None:
    instances = {
        f"n{n}-m{m}": sc.generate("unrelated-makespan", jobs=n, machines=m, seed=10 * n + m)
        for n, m in product(SMALL + LARGE, MACHINES)
    }
    small, large = _names(SMALL), _names(LARGE)
    for names, neighbours in ((small, NEIGHBOURS // 4), (large, NEIGHBOURS)):
        group = {name: instances[name] for name in names}
        experiment.solve(group, {"tabu": "tabu"}, neighbours // CANDIDATES, REPLICATIONS)
        experiment.solve(group, {"anneal": "anneal"}, neighbours, REPLICATIONS)
    experiment.solve(instances, {"lpt": "lpt", "auto": "auto"}, AUTO_ITERATIONS)
    batch = experiment.solve(
        {name: instances[name] for name in small}, {"milp": "milp"}, MILP_NODES
    )
    batch.best(small[-1]).save(experiment.folder.with_name("unrelated-makespan-gantt.png"))
    bounds = {name: max(sc.makespan_bounds(instance)) for name, instance in instances.items()}

    def from_bound(names: list[str], method: str) -> float:
        return fmean(above(experiment.cost(name, method), bounds[name]) for name in names)

    def from_best(names: list[str], method: str) -> float:
        return fmean(above(experiment.cost(name, method), experiment.best(name)) for name in names)

    def proven(names: list[str]) -> str:
        return f"{sum(map(experiment.is_proven, names))} of {len(names)} proven optimal"

    rows = [
        [title, *(f"{rpd(names, method):.2f}" for method in METHODS), *paper]
        for title, names, rpd, paper in [
            (f"10 to 15 jobs, from the best ({proven(small)})", small, from_best, ("4.10", "7.65")),
            ("20 to 150 jobs, from max(LB1, LB2)", large, from_bound, ("5.95", "4.38")),
            (f"20 to 150 jobs, from the best ({proven(large)})", large, from_best, ("", "")),
        ]
    ]
    header = ["Mean RPD, %", *(f"`{method}`" for method in METHODS), "Paper's TS", "Paper's SA"]
    note = (
        f"`tabu` and `anneal` each price {experiment.budget(NEIGHBOURS):,} neighbours in a run (a "
        f"quarter of that up to 15 jobs), with {REPLICATIONS} seeds. `auto` has "
        f"{experiment.budget(AUTO_ITERATIONS):,} iterations."
    )
    rewrite(PAGE, "makespan", header, rows, note)

    beats = experiment.beats

    def alike(first: list[float], second: list[float]) -> list[str]:
        p = stats.ttest_ind(first, second, equal_var=False).pvalue
        return [f"p = {p:.3f}", verdict(p > 0.05)]

    def methods_alike(names: list[str], rpd: Callable[[list[str], str], float]) -> list[str]:
        tabu, anneal = ([rpd([name], m) for name in names] for m in ("tabu", "anneal"))
        return alike(tabu, anneal) if tabu != anneal else ["the same throughout", verdict(True)]

    def grows(first: list[str], second: list[str]) -> list[str]:
        low, high = from_bound(first, "tabu"), from_bound(second, "tabu")
        return [f"{low:.1f} to {high:.1f} %", verdict(high > low)]

    hits = sum(
        any(run.objective == experiment.best(name) for run in experiment.runs[name, "tabu"])
        for name in small
    )
    optima = [experiment.best(name) for name in small]
    findings = [
        ["Tabu beats annealing on small instances", "by mean RPD", *beats(small, "tabu", "anneal")],
        ["Annealing beats tabu on large instances", "by mean RPD", *beats(large, "anneal", "tabu")],
        [
            "The t-test on RPD from the optimum does not tell them apart, small",
            "p = 0.057",
            *methods_alike(small, from_best),
        ],
        ["Nor on RPD from the bound, large", "p = 0.205", *methods_alike(large, from_bound)],
        [
            "Nor does it tell the bound from the optimum, small",
            "p = 0.781",
            *alike([bounds[name] for name in small], optima),
        ],
        ["Tabu reaches most small optima", "most", f"{hits} of 12", verdict(hits > 6)],
        [
            "Tabu's RPD from the bound grows from 2 to 7 machines, large",
            "grows",
            *grows(_names(LARGE, (2,)), _names(LARGE, (7,))),
        ],
        ["It grows from 20 to 150 jobs", "grows", *grows(_names((20,)), _names((150,)))],
    ]
    rewrite(PAGE, "makespan-findings", FINDINGS, findings)
