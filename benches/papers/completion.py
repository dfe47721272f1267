"""The experiments of the three papers on weighted completion time."""

from collections.abc import Callable, Mapping
from itertools import chain, product
from statistics import fmean

import schedcore as sc
from doc_tables import rewrite

from .experiment import FINDINGS, Experiment, above, verdict

PAGE = "docs/methods-completion.md"
# Iterations of each tabu search, by number of jobs. Every one scans its whole neighbourhood.
SINGLE_STEPS = {20: 500, 50: 500, 100: 300, 250: 150, 500: 60, 750: 40, 1000: 30}
PARALLEL_STEPS = {50: 500, 100: 500, 200: 300, 400: 150, 500: 120}
AUTO_ITERATIONS = 20_000
ONE_COOLING = 2_200  # moves for each job

Budgets = Callable[[int, int], list[tuple[Mapping[str, object], int]]]


def _solve(
    experiment: Experiment, recipe: str, steps: Mapping[int, int], each: int, budgets: Budgets
) -> dict[int, list[str]]:
    """Writes the table of excess by size, and returns the instances' names by size.

    `budgets` gives, for a number of jobs and of steps, the methods with their iterations.
    """
    names = {jobs: [f"n{jobs}-{seed}" for seed in range(each)] for jobs in steps}
    rows = []
    for jobs, own in names.items():
        instances = {
            name: sc.generate(recipe, jobs=jobs, seed=jobs + seed) for seed, name in enumerate(own)
        }
        groups = [*budgets(jobs, steps[jobs]), ({"auto": "auto"}, AUTO_ITERATIONS)]
        for methods, iterations in groups:
            experiment.solve(instances, methods, iterations)
        labels = [label for methods, _ in groups for label in methods]
        excesses = (f"{experiment.excess(own, label):.3f}" for label in labels)
        rows.append([jobs, experiment.budget(steps[jobs]), *excesses])
    auto = experiment.budget(AUTO_ITERATIONS)
    note = f"{each} instances of each size. `auto` has {auto:,} iterations."
    rewrite(PAGE, recipe, ["Jobs", "Steps", *labels], rows, note)
    experiment.chart_improvement()
    return names


def _span(values: list[float]) -> str:
    return f"{min(values):.2f} to {max(values):.2f} %"


def _worse_by(experiment: Experiment, names: list[str], rule: str, usual: str) -> str:
    excesses = [above(experiment.cost(name, rule), experiment.cost(name, usual)) for name in names]
    return f"{_span(excesses)}, {fmean(excesses):.2f} % on average"


def single_machine(experiment: Experiment) -> None:
    methods: dict[str, object] = {rule: rule for rule in ("h1", "h1-strict", "h2")}
    for start, kind in product(("h1", "h2"), ("swap", "insertion", "block")):
        methods[f"{start} {kind}"] = f"tabu:start={start},neighbourhood={kind}"
    methods["h1-strict swap"] = "tabu:start=h1-strict,neighbourhood=swap"
    three = {"h1 best-of-three": sc.Tabu(neighbourhood="best-of-three")}
    by_size = _solve(
        experiment,
        "single-machine",
        SINGLE_STEPS,
        3,
        lambda _, steps: [(methods, steps), (three, 3 * steps)],
    )
    names = [*chain(*by_size.values())]
    findings = [
        [claim, paper, *experiment.beats(names, first, second)]
        for claim, paper, first, second in [
            ("Swap beats insertion, from H1", "in its conclusion", "h1 swap", "h1 insertion"),
            ("Swap beats blocks, from H1", "in its conclusion", "h1 swap", "h1 block"),
            ("Swap beats insertion, from H2", "in its conclusion", "h2 swap", "h2 insertion"),
            ("Insertion improves on H1", "on most rows", "h1 insertion", "h1"),
            ("Insertion improves on H2", "on most rows", "h2 insertion", "h2"),
            ("The best of three improves on H1", "on most rows", "h1 best-of-three", "h1"),
        ]
    ]
    findings += [
        ["H1 against H2", 'H1 is "more flexible"', experiment.beats(names, "h1", "h2")[0], ""],
        ["`h1-strict` is above `h1` by", "", _worse_by(experiment, names, "h1-strict", "h1"), ""],
    ]
    rewrite(PAGE, "single-machine-findings", FINDINGS, findings)


def parallel(experiment: Experiment) -> None:
    kinds = ("swap", "insertion")
    methods: dict[str, object] = {rule: rule for rule in ("most-available", "most-room")}
    methods |= {kind: f"tabu:neighbourhood={kind}" for kind in kinds}
    methods |= {f"most-room {kind}": f"tabu:start=most-room,neighbourhood={kind}" for kind in kinds}
    by_size = _solve(
        experiment,
        "parallel-completion",
        PARALLEL_STEPS,
        5,
        lambda jobs, steps: [(methods, steps), ({"anneal": "anneal"}, ONE_COOLING * jobs)],
    )
    names = [*chain(*by_size.values())]

    def gains(start: str) -> list[str]:
        own = [experiment.gain(name, start + kind) for name in names for kind in kinds]
        return ["0.4 to 14 %", _span(own), verdict(min(own) >= 0.4)]

    small, large = (
        fmean(experiment.gain(name, "insertion") for name in by_size[jobs]) for jobs in (50, 500)
    )
    findings = [
        ["Tabu improves `most-available` by", *gains("")],
        ["It improves `most-room` by", *gains("most-room ")],
        [
            "Insertion gains less at 500 jobs than at 50",
            "2.0 against 7.7 %",
            f"{large:.2f} against {small:.2f} %",
            verdict(large < small),
        ],
        [
            "Insertion beats swap",
            "better on 11, worse on 4 of 15",
            *experiment.beats(names, "insertion", "swap"),
        ],
        [
            "The same from `most-room`",
            "",
            *experiment.beats(names, "most-room insertion", "most-room swap"),
        ],
        [
            "`most-room` is above `most-available` by",
            "",
            _worse_by(experiment, names, "most-room", "most-available"),
            "",
        ],
    ]
    rewrite(PAGE, "parallel-completion-findings", FINDINGS, findings)
