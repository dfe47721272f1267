"""Runs every solver on every instance, and rewrites the table and figure of docs/peers.md."""

import time
from pathlib import Path
from typing import Any

import click
import schedcore as sc
from doc_tables import ROOT, hardware, rewrite

from .figure import draw
from .runs import OWN, PEERS, Contest, Run, Settings, contest

# The objective's name, the recipe, jobs, machines and the recipe's options.
CASES: list[tuple[str, str, int, int, dict[str, Any]]] = [
    ("Σ wC", "parallel-completion", 50, 3, {}),
    ("Σ wC", "parallel-completion", 1000, 5, {}),
    ("Makespan", "unrelated-makespan", 50, 5, {}),
    ("Makespan", "unrelated-makespan", 1000, 10, {}),
    ("Σ wU", "late-jobs", 50, 3, {"min_duration": 1}),
    ("Σ wU", "late-jobs", 1000, 6, {"min_duration": 1}),
]


@click.command(context_settings={"show_default": True})
@click.option("--python", type=click.Path(path_type=Path), required=True, help="Has the peers.")
@click.option("--own-seconds", default=1.0, help="For schedcore.")
@click.option("--peer-seconds", default=30.0, help="For each peer.")
@click.option("--threads", default=2)
@click.option("--seed", default=0, help="Of the instances and the solvers.")
def main(**options: Any) -> None:
    settings, began = Settings(**options), time.perf_counter()
    contests = []
    for objective, recipe, jobs, machines, rest in CASES:
        instance = sc.generate(recipe, jobs=jobs, machines=machines, seed=settings.seed, **rest)
        contests.append(
            contest(f"{objective}, {jobs:,} jobs, {machines} machines", instance, settings)
        )
        click.echo(" | ".join(_row(contests[-1])))
    limits = {OWN: settings.own_seconds} | dict.fromkeys(PEERS, settings.peer_seconds)
    solvers = [f"{solver}, {seconds:g} s" for solver, seconds in limits.items()]
    header = ["Instance", "Greedy", "Bound", *solvers, "Against the best peer"]
    note = _note(contests, settings, time.perf_counter() - began)
    rewrite("docs/peers.md", "peers", header, map(_row, contests), note)
    draw(contests, max(limits.values()), ROOT / "docs" / "images" / "peers.png")
    click.echo(note)


def _lead(contest: Contest) -> float:
    """The share by which schedcore's objective is below the best peer's."""
    rival = min(contest.runs[peer].objective for peer in PEERS)
    return (rival - contest.runs[OWN].objective) / max(rival, 1)


def _row(contest: Contest) -> list[str]:
    best = min(run.objective for run in contest.runs.values())

    def cell(run: Run) -> str:
        value = f"**{run.objective:,}**" if run.objective == best else f"{run.objective:,}"
        found = run.improvements[-1][0]
        notes = [f"{found:.2g} s" if found else "no gain"]
        notes += [f"proven at {run.seconds:.2g} s"] if run.proven else []
        return f"{value} ({', '.join(notes)})"

    lead = _lead(contest)
    verdict = f"{'ahead' if lead > 0 else 'behind'} by {100 * abs(lead):.2g} %" if lead else "level"
    figures = [f"{contest.greedy:,}", f"{contest.bound:,}", *map(cell, contest.runs.values())]
    return [contest.name, *figures, verdict]


def _note(contests: list[Contest], settings: Settings, seconds: float) -> str:
    leads = list(map(_lead, contests))
    ahead, behind = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
    changed = " ".join(
        f"{option.opts[0]} {getattr(settings, option.name):g}"
        for option in main.params
        if option.name and not option.required and getattr(settings, option.name) != option.default
    )
    command = "make bench-peers" + (f' PEERS_OPTIONS="{changed}"' if changed else "")
    versions = ", ".join(f"{solver} {run.version}" for solver, run in contests[0].runs.items())
    return (
        f"With {settings.own_seconds:g} s against the best peer's {settings.peer_seconds:g} s, "
        f"schedcore is ahead on {ahead}, level on {leads.count(0)} and behind on {behind} of "
        f"{len(leads)} instances.\n\nMeasured by `{command}` in {seconds / 60:.1f} minutes, with "
        f"{settings.threads} threads on {hardware()}. Versions: {versions}."
    )


if __name__ == "__main__":
    main()
