"""The experiment of the VNS paper: an instance for each combination in its Table 1."""

from itertools import product
from statistics import fmean

import schedcore as sc
from doc_tables import rewrite

from .experiment import FINDINGS, Experiment, above, verdict

PAGE = "docs/methods-late-jobs.md"
STEPS = 4_000
SHUFFLES = 10  # each with a full budget, as in the paper
AUTO_ITERATIONS = 8_000
MACHINES = (1, 3, 6)
COMBINATIONS = list(
    product([(0, 100), (25, 75)], [50, 200, 350, 500, 650], [1.0, 1.6, 2.2], [1, 10, 100])
)
# By number of machines: optima reached and mean gap at 50 jobs, then Tables 5 to 7.
PAPER_SMALL = {1: ("0 of 85", 34.88), 3: ("0 of 10", 46.14), 6: ("32 of 50", 25.29)}
PAPER_LARGE = {1: ("35 : 52", 54, 4.72), 3: ("65 : 22", 37, 2.67), 6: ("68 : 18", 23, 2.28)}


def _instances(jobs: int, machines: int) -> dict[str, sc.Instance]:
    return {
        f"n{jobs}-m{machines}-p{low}-margin{margin}-load{10 * load:.0f}-w{weight}": sc.generate(
            "late-jobs",
            jobs=jobs,
            machines=machines,
            seed=1000 * (jobs + machines) + index,
            min_duration=low,
            max_duration=high,
            max_margin=margin,
            load=load,
            max_weight=weight,
        )
        for index, ((low, high), margin, load, weight) in enumerate(COMBINATIONS)
    }


def _mean(values: list[float]) -> str:
    return f"{fmean(values):.1f} %" if values else "none"


def run(experiment: Experiment) -> None:
    groups = {size: _instances(*size) for size in product((50, 100), MACHINES)}
    instances = {name: instance for group in groups.values() for name, instance in group.items()}
    large = {name: instances[name] for machines in MACHINES for name in groups[100, machines]}
    experiment.solve(instances, {"bw": "vns"}, STEPS)
    shuffled = sc.Vns(start="rs", shuffles=SHUFFLES)
    experiment.solve(large, {"rs": shuffled}, SHUFFLES * STEPS)
    experiment.solve(large, {"rs on one budget": shuffled}, STEPS)
    experiment.solve(instances, {"auto": "auto"}, AUTO_ITERATIONS)
    steps, auto = map(experiment.budget, (STEPS, AUTO_ITERATIONS))
    note = f"{steps:,} shakes and tabu steps for each search, and {auto:,} iterations for `auto`."
    cost, best = experiment.cost, experiment.best

    rows, gaps = [], []
    for machines, (paper_hits, paper_gap) in PAPER_SMALL.items():
        proven = list(filter(experiment.is_proven, groups[50, machines]))
        missed = [name for name in proven if cost(name, "bw") > best(name)]
        own = [above(cost(name, "bw"), best(name)) for name in missed if best(name)]
        gaps += own
        hits = f"{len(proven) - len(missed)} of {len(proven)}"
        wins = "{} : {}".format(*experiment.wins(groups[50, machines], "auto", "bw"))
        rows.append([machines, hits, paper_hits, _mean(own), f"{paper_gap:.1f} %", wins])
    header = ["Machines", "Proven optima that BW reaches", "Paper", "Gap where it misses", "Paper"]
    rewrite(PAGE, "late-50", [*header, "Wins, `auto` : BW"], rows, note)

    rows = []
    for machines, (paper_wins, paper_improved, paper_gain) in PAPER_LARGE.items():
        names = list(groups[100, machines])
        gains = [gain for name in names if (gain := experiment.gain(name, "bw"))]
        rows.append(
            [
                machines,
                "{} : {}".format(*experiment.wins(names, "bw", "rs")),
                paper_wins,
                f"{len(gains)}, by {_mean(gains)}",
                f"{paper_improved}, by {paper_gain:.1f} %",
                "{} : {}".format(*experiment.wins(names, "auto", "bw")),
            ]
        )
    header = [
        "Machines",
        "Wins, BW : RS",
        "Paper",
        "BW starts improved",
        "Paper",
        "Wins, `auto` : BW",
    ]
    rewrite(PAGE, "late-100", header, rows)

    several = [*groups[100, 3], *groups[100, 6]]

    def bw_beats(method: str) -> list[str]:
        won, lost = experiment.wins(several, "bw", method)
        return [f"{won} : {lost}", verdict(won > lost)]

    unit = [name for m in MACHINES for name in groups[100, m] if name.endswith("-w1")]
    improved = sum(experiment.gain(name, "bw") > 0 for name in unit)
    findings = [
        [
            "At 50 jobs, a missed optimum is missed by far",
            "25 to 46 %",
            _mean(gaps),
            verdict(bool(gaps) and fmean(gaps) >= 25),
        ],
        ["BW beats RS on several machines", "133 : 40", *bw_beats("rs")],
        ["The same if the ten RS searches share one budget", "", *bw_beats("rs on one budget")],
        [
            "With unit weights the search never improves BW",
            "0 of 90",
            f"{improved} of {len(unit)}",
            verdict(not improved),
        ],
    ]
    rewrite(PAGE, "late-findings", FINDINGS, findings)
