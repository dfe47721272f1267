"""One paper's runs in a batch folder, and the figures that all the tables use."""

import json
import shutil
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from statistics import fmean

import schedcore as sc
from doc_tables import ROOT
from schedcore._base.files import atomic_write
from schedcore._study import charts
from schedcore._study.scores import Study

FINDINGS = ["Finding", "Paper", "Here", "Holds"]


class Experiment:
    def __init__(self, name: str, scale: float, workers: int | None) -> None:
        self.folder = ROOT / "target" / "papers" / name
        self.scale, self._workers = scale, workers
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        self.runs: dict[tuple[str, str], list[sc.Run]] = defaultdict(list)
        self._best: dict[str, float] = {}
        self._bound: dict[str, float] = {}

    def forget(self, methods: Collection[str] | None = None) -> None:
        """Drops the runs of these methods, or all, which a batch would otherwise keep."""
        if methods is None:
            shutil.rmtree(self.folder, ignore_errors=True)
            return
        for record in self.folder.glob("runs/*.json"):
            if json.loads(record.read_bytes())["run"]["label"] in methods:
                record.unlink()

    def solve(
        self,
        instances: Mapping[str, sc.Instance],
        methods: Mapping[str, object],
        iterations: int,
        seeds: int = 1,
    ) -> sc.Batch:
        batch = sc.batch(
            instances,
            self.folder,
            methods=methods,
            seeds=seeds,
            iterations=self.budget(iterations),
            workers=self._workers,
        )
        if batch.failures:
            raise RuntimeError(batch.failures[0])
        for run in batch.runs:
            if (name := run.instance) in instances and run.method in methods:
                assert run.objective is not None
                assert run.lower_bound is not None
                self.runs[name, run.method].append(run)
                self._best[name] = min(self._best.get(name, run.objective), run.objective)
                self._bound[name] = max(self._bound.get(name, 0), run.lower_bound)
        return batch

    def budget(self, iterations: int) -> int:
        return max(round(iterations * self.scale), 1)

    def cost(self, name: str, method: str) -> float:
        """The mean over the seeds."""
        return fmean(run.objective or 0 for run in self.runs[name, method])

    def start(self, name: str, method: str) -> float:
        return fmean(run.starting_objective or 0 for run in self.runs[name, method])

    def gain(self, name: str, method: str) -> float:
        """Over the start, in percent."""
        start = self.start(name, method)
        return 100 * (1 - self.cost(name, method) / start) if start else 0

    def best(self, name: str) -> float:
        return self._best[name]

    def is_proven(self, name: str) -> bool:
        return self._best[name] == self._bound[name]

    def excess(self, names: Iterable[str], method: str) -> float:
        """The mean percentage above the best lower bound of any run."""
        return fmean(above(self.cost(name, method), self._bound[name]) for name in names)

    def wins(self, names: Iterable[str], first: str, second: str) -> tuple[int, int]:
        """On how many instances each is strictly better than the other."""
        margins = [self.cost(name, second) - self.cost(name, first) for name in names]
        return sum(margin > 0 for margin in margins), sum(margin < 0 for margin in margins)

    def beats(self, names: list[str], first: str, second: str) -> list[str]:
        """The last two cells of a finding."""
        won, lost = self.wins(names, first, second)
        return [f"better on {won}, worse on {lost} of {len(names)}", verdict(won > lost)]

    def chart_improvement(self) -> None:
        """The chart of the batch's report, as a picture for the docs."""
        study = Study(sc.Batch.read(self.folder), {})
        svg = charts.rendered(lambda: charts.improvement_by_jobs(study), ["svg"])["svg"]
        with atomic_write(ROOT / "docs" / "images" / f"{self.folder.name}.svg") as file:
            file.write(svg)

    def report(self) -> Path:
        page = self.folder.with_suffix(".html")
        sc.report(self.folder, page, page.with_suffix(".csv"))
        return page


def above(value: float, reference: float) -> float:
    return 100 * (value / reference - 1)


def verdict(holds: bool) -> str:
    return "yes" if holds else "**no**"
