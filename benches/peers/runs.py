"""Runs each solver under its limit, and scores its schedules with `schedcore.check`."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import schedcore as sc

OWN = "schedcore"
PEERS = {  # the module that drives it, and its package
    "CP-SAT": ("with_cp_sat", "ortools"),
    "HiGHS": ("with_highs", "highspy"),
    "PyJobShop": ("with_pyjobshop", "pyjobshop"),
}
_GRACE_SECONDS = 0.5  # to hand in a last schedule


@dataclass(frozen=True)
class Settings:
    python: Path  # of the peers' environment
    own_seconds: float
    peer_seconds: float
    threads: int
    seed: int


@dataclass(frozen=True)
class Run:
    version: str
    improvements: list[tuple[float, float]]  # (seconds, objective); the first may be the start
    seconds: float
    proven: bool

    @property
    def objective(self) -> float:
        return self.improvements[-1][1]


@dataclass(frozen=True)
class Contest:
    name: str
    greedy: float
    bound: float
    runs: dict[str, Run]


def contest(
    name: str, instance: sc.Instance, settings: Settings, peers: Iterable[str] = PEERS
) -> Contest:
    greedy = sc.solve(instance, iterations=0, threads=1)
    own, bound = _run_own(instance.to_dict(), settings)
    runs = {OWN: own} | {peer: _run_peer(peer, greedy, settings) for peer in peers}
    best = min(run.objective for run in runs.values())
    if best < bound:
        raise SystemExit(f"{name}: a schedule of {best} is below schedcore's bound of {bound}")
    return Contest(name, _score(instance, greedy, "the greedy schedule"), bound, runs)


def _score(instance: sc.Instance, plan: Any, source: str) -> float:
    verdict = sc.check(instance, plan)
    if not verdict.valid or verdict.objective is None:
        raise SystemExit(f"{source} is {verdict}")
    return verdict.objective


def _run_own(document: dict[str, Any], settings: Settings) -> tuple[Run, float]:
    began = time.perf_counter()
    instance = sc.Instance.from_dict(document)
    built = time.perf_counter() - began
    limit = max(settings.own_seconds - built, 0)
    result = sc.solve(instance, time_limit=limit, threads=settings.threads, seed=settings.seed)
    seconds = time.perf_counter() - began
    points = [(built + at, value) for at, value, _ in result.history if value is not None]
    points.append((seconds, _score(instance, result, "schedcore's schedule")))
    run = Run(sc.__version__, _improving(points), seconds, result.status == "optimal")
    return run, result.lower_bound or 0


def _run_peer(peer: str, greedy: sc.Result, settings: Settings) -> Run:
    instance, (module, package) = greedy.instance, PEERS[peer]
    places = zip(greedy.machine_indices.tolist(), greedy.starts.tolist(), strict=True)
    order = {
        "module": module,
        "package": package,
        "instance": instance.to_dict(),
        "greedy": [[job, *place] for job, place in enumerate(places)],
        "seconds": settings.peer_seconds,
        "threads": settings.threads,
        "seed": settings.seed,
    }
    version, events = _work(order, settings)
    jobs, machines = [job.name for job in instance.jobs], [own.name for own in instance.machines]
    points = [(0.0, _score(instance, greedy, "the greedy schedule"))]
    for event in (event for event in events if "rows" in event):
        rows = [{"job": jobs[j], "machine": machines[m], "start": t} for j, m, t in event["rows"]]
        plan = {"schedule": rows, "unscheduled": list({*jobs} - {row["job"] for row in rows})}
        points.append((event["seconds"], _score(instance, plan, f"a schedule of {peer}")))
    proven = bool(events and events[-1].get("proven"))
    seconds = events[-1]["seconds"] if proven else settings.peer_seconds
    return Run(version, _improving(points), seconds, proven)


def _work(order: dict[str, Any], settings: Settings) -> tuple[str, list[dict[str, Any]]]:
    """The peer's version and its log. A peer that overruns is stopped; one that fails ends all."""
    with tempfile.TemporaryDirectory() as folder:
        order_path, log_path = Path(folder, "order.json"), Path(folder, "log.jsonl")
        order_path.write_text(json.dumps(order))
        command: list[str | Path] = [
            settings.python,
            "-m",
            f"{__package__}.worker",
            order_path,
            log_path,
        ]
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parent.parent)}
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, env=environment, text=True
        ) as worker:
            try:
                version = worker.stdout.readline().strip() if worker.stdout else ""
                if status := worker.wait(settings.peer_seconds + _GRACE_SECONDS):
                    raise SystemExit(f"{order['package']} failed with status {status}")
            except subprocess.TimeoutExpired:
                pass
            finally:
                worker.kill()
        *whole_lines, _ = log_path.read_text().split("\n")
    return version, list(map(json.loads, whole_lines))


def _improving(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    kept = points[:1]
    for point in points:
        if point[1] < kept[-1][1]:
            kept.append(point)
    return kept
