"""Runs every solver on every instance, and rewrites the tables and figures of docs/peers.md."""

import time
from pathlib import Path
from typing import Any

import click
from doc_tables import ROOT, hardware, rewrite

from .cases import TABLES
from .figure import draw
from .runs import OWN, PEERS, Contest, Settings, contest

_NAMES = [*TABLES, *(name for cases in TABLES.values() for name in cases)]


@click.command(context_settings={"show_default": True})
@click.option("--python", type=click.Path(path_type=Path), required=True, help="Has the peers.")
@click.option("--own-seconds", default=1.0, help="For schedcore.")
@click.option("--peer-seconds", default=30.0, help="For each peer.")
@click.option("--threads", default=2)
@click.option("--seed", default=0, help="Of the instances and the solvers.")
@click.argument("names", nargs=-1, type=click.Choice(_NAMES))
def main(names: tuple[str, ...], **options: Any) -> None:
    """Runs the named tables and cases, or all. A table is rewritten if all its cases have run."""
    settings = Settings(**options)
    for table, cases in TABLES.items():
        began, contests = time.perf_counter(), []
        for name, case in cases.items():
            if not names or {table, name} & {*names}:
                instance = case.instance(seed=settings.seed)
                contests.append(contest(case.title, instance, settings, case.peers))
                click.echo(" | ".join(_row(contests[-1])))
        if len(contests) == len(cases):
            _publish(table, contests, settings, time.perf_counter() - began)


def _publish(table: str, contests: list[Contest], settings: Settings, seconds: float) -> None:
    limits = {OWN: settings.own_seconds} | dict.fromkeys(PEERS, settings.peer_seconds)
    solvers = [f"{solver}, {limit:g} s" for solver, limit in limits.items()]
    header = ["Instance", "Greedy", "Bound", *solvers, "Against the best peer"]
    note = _note(table, contests, settings, seconds)
    rewrite("docs/peers.md", table, header, map(_row, contests), note)
    draw(contests, max(limits.values()), ROOT / "docs" / "images" / f"peers-{table}.png")
    click.echo(note)


def _lead(contest: Contest) -> float:
    """The share by which schedcore's objective is below the best peer's."""
    rival = min(run.objective for solver, run in contest.runs.items() if solver != OWN)
    return (rival - contest.runs[OWN].objective) / max(rival, 1)


def _row(contest: Contest) -> list[str]:
    best = min(run.objective for run in contest.runs.values())

    def cell(solver: str) -> str:
        if (run := contest.runs.get(solver)) is None:
            return "no model"
        value = f"**{run.objective:,}**" if run.objective == best else f"{run.objective:,}"
        found = run.improvements[-1][0]
        notes = [f"{found:.2g} s" if found else "no gain"]
        notes += [f"proven at {run.seconds:.2g} s"] if run.proven else []
        return f"{value} ({', '.join(notes)})"

    lead = _lead(contest)
    verdict = f"{'ahead' if lead > 0 else 'behind'} by {100 * abs(lead):.2g} %" if lead else "level"
    figures = [f"{contest.greedy:,}", f"{contest.bound:,}", *map(cell, [OWN, *PEERS])]
    return [contest.name, *figures, verdict]


def _note(table: str, contests: list[Contest], settings: Settings, seconds: float) -> str:
    leads = list(map(_lead, contests))
    ahead, behind = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
    changed = " ".join(
        f"{option.opts[0]} {getattr(settings, option.name):g}"
        for option in main.params
        if isinstance(option, click.Option)
        and option.name
        and not option.required
        and getattr(settings, option.name) != option.default
    )
    command = f"make bench-peers CASES={table}" + (f' PEERS_OPTIONS="{changed}"' if changed else "")
    versions = ", ".join(f"{solver} {run.version}" for solver, run in contests[0].runs.items())
    return (
        f"With {settings.own_seconds:g} s against the best peer's {settings.peer_seconds:g} s, "
        f"schedcore is ahead on {ahead}, level on {leads.count(0)} and behind on {behind} of "
        f"{len(leads)} instances.\n\nMeasured by `{command}` in {seconds / 60:.1f} minutes, with "
        f"{settings.threads} threads on {hardware()}. Versions: {versions}."
    )


if __name__ == "__main__":
    main()
