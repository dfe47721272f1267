"""The experiments of the three papers on weighted completion time."""

from itertools import chain, product

import schedcore as sc
from doc_tables import rewrite

from .experiment import FINDINGS, Experiment, verdict

PAGE = "docs/methods-completion.md"
SECONDS = 0.2


def _solve(
    experiment: Experiment, recipe: str, sizes: list[int], each: int, methods: dict[str, object]
) -> dict[int, list[str]]:
    """Writes the table of excess by size, and returns the instances' names by size."""
    names = {jobs: [f"n{jobs}-{seed}" for seed in range(each)] for jobs in sizes}
    instances = {
        name: sc.generate(recipe, jobs=jobs, seed=jobs + seed)
        for jobs in sizes
        for seed, name in enumerate(names[jobs])
    }
    experiment.solve(instances, methods, SECONDS)
    rows = [
        [jobs, *(f"{experiment.excess(names[jobs], method):.3f}" for method in methods)]
        for jobs in sizes
    ]
    note = experiment.note(SECONDS, f", {each} instances of each size")
    rewrite(PAGE, recipe, ["Jobs", *methods], rows, note)
    return names


def single_machine(experiment: Experiment) -> None:
    methods: dict[str, object] = {"h1": "h1", "h2": "h2"}
    for start, kind in product(("h1", "h2"), ("swap", "insertion", "block")):
        methods[f"{start} {kind}"] = f"tabu:start={start},neighbourhood={kind}"
    methods |= {"h1 all": "tabu", "auto": "auto"}
    sizes = [20, 50, 100, 250, 500, 750, 1000]
    names = [*chain(*_solve(experiment, "single-machine", sizes, 3, methods).values())]
    findings = [
        [claim, paper, *experiment.beats(names, first, second)]
        for claim, paper, first, second in [
            ("Swap beats insertion, from H1", "in its conclusion", "h1 swap", "h1 insertion"),
            ("Swap beats blocks, from H1", "in its conclusion", "h1 swap", "h1 block"),
            ("Swap beats insertion, from H2", "in its conclusion", "h2 swap", "h2 insertion"),
            ("H1 beats H2", "H1 is preferred", "h1", "h2"),
            ("Insertion improves on H1", "on most rows", "h1 insertion", "h1"),
            ("Insertion improves on H2", "on most rows", "h2 insertion", "h2"),
        ]
    ]
    rewrite(PAGE, "single-machine-findings", FINDINGS, findings)


def parallel(experiment: Experiment) -> None:
    methods: dict[str, object] = {
        "most-available": "most-available",
        "swap": sc.Tabu(neighbourhood="swap"),
        "insertion": sc.Tabu(neighbourhood="insertion"),
        "anneal": "anneal",
        "auto": "auto",
    }
    sizes = [50, 100, 200, 400, 500]
    by_size = _solve(experiment, "parallel-completion", sizes, 5, methods)
    names = [*chain(*by_size.values())]
    gains = [experiment.gain(name, method) for name in names for method in ("swap", "insertion")]
    small, large = (
        sum(experiment.gain(name, "insertion") for name in by_size[jobs]) / 5 for jobs in (50, 500)
    )
    span = f"{min(gains):.2f} to {max(gains):.2f} %"
    findings = [
        ["Tabu improves its start by", "0.4 to 14 %", span, verdict(min(gains) >= 0.4)],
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
    ]
    rewrite(PAGE, "parallel-completion-findings", FINDINGS, findings)
