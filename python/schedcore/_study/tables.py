"""The descriptive tables of a report, as text cells with the header first."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from statistics import fmean
from typing import Self, TypeAlias

from .scores import Score, Study, grouped, present, size_classes

Table: TypeAlias = list[list[str]]
_RPD_TITLES = ["Min RPD", "Mean RPD", "Max RPD"]


class Figure(str):
    """A number as it is shown, which keeps all its digits for a CSV file."""

    value: float | None

    def __new__(cls, text: str, value: float | None) -> Self:
        shown = super().__new__(cls, text)
        shown.value = value
        return shown


NONE = Figure("-", None)


def figure(value: float | None, decimals: int = 3) -> str:
    """A small value keeps two digits, so that it does not pass for 0."""
    if value is None:
        return NONE
    is_small = 0 < abs(value) < 10**-decimals
    return Figure(f"{value:.2g}" if is_small else f"{value:,.{decimals}f}", float(value))


def exactly(value: float | None) -> str:
    return NONE if value is None else Figure(f"{value:,}", value)


def numeric_columns(table: Table) -> list[bool]:
    columns = zip(*table[1:], strict=True)
    return [all(isinstance(cell, Figure) for cell in column) for column in columns]


def _mean(values: Sequence[float]) -> float | None:
    return fmean(values) if values else None


def _rpd_cells(rpds: Sequence[float]) -> list[str]:
    return [figure(min(rpds, default=None)), figure(_mean(rpds)), figure(max(rpds, default=None))]


def _improvement(scores: Sequence[Score]) -> str:
    return figure(_mean(present(score.improvement for score in scores)))


def _seconds(scores: Sequence[Score]) -> str:
    return figure(fmean(score.run.seconds for score in scores))


def by_method(study: Study) -> Table:
    winners = [study.winners(name) for name in study.by_instance]
    wins = Counter(method for methods in winners for method in methods)
    alone = Counter(methods[0] for methods in winners if len(methods) == 1)
    table = [["Method", "Runs", *_RPD_TITLES, "Improved", "Wins", "Alone", "Mean s", "Max s"]]
    for method, scores in study.compared.items():
        longest = figure(max(score.run.seconds for score in scores))
        quality = [*_rpd_cells(study.rpds(scores)), _improvement(scores)]
        counts = [exactly(wins[method]), exactly(alone[method])]
        table.append([method, exactly(len(scores)), *quality, *counts, _seconds(scores), longest])
    return table


def by_size(study: Study) -> Table:
    jobs = size_classes([run.jobs for run in study.batch.runs])
    machines = size_classes([run.machines for run in study.batch.runs])
    compared = (score for scores in study.compared.values() for score in scores)
    rising = sorted(compared, key=lambda score: (score.run.jobs, score.run.machines))
    cells = grouped(rising, lambda s: (jobs[s.run.jobs], machines[s.run.machines]))
    table = [["n", "m", "Method", "Runs", *_RPD_TITLES, "Improved", "Mean s"]]
    for size, cell in cells.items():
        for method, scores in grouped(cell, lambda score: score.run.method).items():
            figures = [*_rpd_cells(study.rpds(scores)), _improvement(scores), _seconds(scores)]
            table.append([*size, method, exactly(len(scores)), *figures])
    return table


def by_instance(study: Study) -> Table:
    table = [["Instance", "n", "m", "Status", "Best", "Bound", "Reference", "From", "Won by"]]
    table[0] += ["Later goals"] * (has_later_goals := study.has_later_goals)
    for name, subject in study.batch._subjects.items():
        if best := study.batch._best(name):
            _, figures = best
            value, kind = study.references.get(name, (None, NONE))
            values = map(exactly, (figures.objective, figures.lower_bound, value))
            size = exactly(subject.jobs), exactly(subject.machines)
            won = ", ".join(study.winners(name)) or NONE
            table.append([name, *size, figures.status, *values, kind, won])
            later = "; ".join(exactly(goal.value) for goal in figures.later_goals) or NONE
            table[-1] += [later] * has_later_goals
    return table


def by_instance_and_method(study: Study) -> Table:
    table = [["Instance", "Method", "Runs", "Best", *_RPD_TITLES, "Improved", "Mean s"]]
    table[0] += ["Mean later goals"] * (has_later_goals := study.has_later_goals)
    for name, methods in study.by_instance.items():
        for method, scores in methods.items():
            best = exactly(min(present(score.run.objective for score in scores), default=None))
            figures = [*_rpd_cells(study.rpds(scores)), _improvement(scores), _seconds(scores)]
            table.append([name, method, exactly(len(scores)), best, *figures])
            later = zip(*filter(None, (score.run.later_goals for score in scores)), strict=False)
            table[-1] += [
                "; ".join(figure(fmean(goal)) for goal in later) or NONE
            ] * has_later_goals
    return table


def options(study: Study) -> Table:
    table = [["Method", "Options", "Version"]]
    for method, scores in study.by_method.items():
        used = {(_options_text(score), score.run.version): None for score in scores}
        table += [[method, text, version] for text, version in used]
    return table


def computers(study: Study) -> Table:
    table = [["Processor", "Python", "Runs", "First", "Last"]]
    kinds = grouped(study.batch.runs, lambda run: (run.processor or NONE, run.python or NONE))
    for kind, runs in kinds.items():
        dates = sorted(run.date for run in runs if run.date) or [NONE]
        table.append([*kind, exactly(len(runs)), dates[0], dates[-1]])
    return table


def _options_text(score: Score) -> str:
    parameters = score.run.parameters or score.run.options["parameters"]
    given = {**score.run.options, "parameters": None, **parameters}
    return ", ".join(f"{key}={value}" for key, value in given.items() if value is not None)


def tidy_rows(study: Study) -> Iterator[dict[str, object]]:
    """One for each run."""
    winners = {name: study.winners(name) for name in study.by_instance}
    later = range(max(len(run.later_goals) for run in study.batch.runs))
    for score in study.scores:
        run, given = score.run, score.run.options
        value, kind = score.reference or (None, None)
        yield {
            "instance": run.instance,
            "jobs": run.jobs,
            "machines": run.machines,
            "minimises": study.batch._subjects[run.instance].objective,
            "method": run.method,
            "seed": run.seed,
            "status": run.status,
            "objective": run.objective,
            "lower_bound": run.lower_bound,
            "gap": run.gap,
            "reference": value,
            "reference_kind": kind,
            "rpd": score.rpd,
            "starting_objective": run.starting_objective,
            "improvement": score.improvement,
            "win": int(run.method in winners[run.instance]),
            "seconds": run.seconds,
            "iterations": run.iterations,
            "moves_evaluated": run.moves_evaluated,
            "stopped_by": run.stopped_by,
            "options": json.dumps(given, ensure_ascii=False),
            "instance_hash": run.instance_hash,
            "version": run.version,
            **{f"goal_{rank + 2}": value for rank, value in zip_longest(later, run.later_goals)},
            "compared": int(run.instance in study.shared_instances),
            "parameters": None
            if run.parameters is None
            else json.dumps(run.parameters, ensure_ascii=False),
            "processor": run.processor,
            "python": run.python,
            "date": run.date,
        }
