"""Tests of significance. Needs the `stats` extra."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, median, stdev
from typing import Any, NamedTuple

import numpy as np
from scipy import stats  # type: ignore[import-untyped]
from statsmodels.regression.linear_model import OLS  # type: ignore[import-untyped]
from statsmodels.stats.multitest import multipletests  # type: ignore[import-untyped]

from .scores import Score, Study, grouped, present, size_classes
from .tables import NONE, Figure, Table, exactly, figure

Sample = Mapping[object, float]
DIGITS = 9  # what differs only beyond these is rounding noise


def p_value(value: float | None) -> str:
    if value is None:
        return NONE
    return Figure("< 0.0001" if value < 1e-4 else f"{value:.4f}", float(value))


def _sample(study: Study, scores: Sequence[Score], measure: Callable[[Score], Any]) -> Sample:
    """A mean for each instance, as its seeds are not independent. With one instance, each seed."""
    alone = len(study.by_instance) == 1
    units = grouped(scores, lambda score: score.run.seed if alone else score.run.instance)
    values = {unit: present(map(measure, group)) for unit, group in units.items()}
    return {unit: fmean(group) for unit, group in values.items() if group}


def rpd_samples(study: Study) -> dict[str, Sample]:
    return {
        method: _sample(study, study.rated(scores), lambda score: score.rpd)
        for method, scores in study.compared.items()
    }


def _shared(first: Sample, second: Sample) -> tuple[list[float], list[float]]:
    units = [unit for unit in first if unit in second]
    return [first[unit] for unit in units], [second[unit] for unit in units]


def wilcoxon_tests(study: Study) -> Table:
    samples, rows, p_values = rpd_samples(study), [], []
    for a, b in combinations(samples, 2):
        first, second = _shared(samples[a], samples[b])
        if len(first) < 2:
            continue
        differences = np.round(np.subtract(first, second), DIGITS)
        untied = differences[differences != 0]
        statistic, p = stats.wilcoxon(untied) if len(untied) else (None, 1.0)
        counts = [exactly(int(np.sum(np.sign(differences) == sign))) for sign in (-1, 0, 1)]
        rows.append([a, b, *counts, figure(median(differences)), figure(statistic, 1), p_value(p)])
        p_values.append(p)
    adjusted = multipletests(p_values, method="holm")[1] if rows else []
    header = ["A", "B", "A better", "Tied", "B better", "Median A - B", "W", "p", "p (Holm)"]
    return [header, *([*row, p_value(p)] for row, p in zip(rows, adjusted, strict=True))]


def t_tests(study: Study) -> Table:
    measures = {"RPD": rpd_samples(study)}
    for title, measure in (
        ("Objective", lambda score: score.run.objective),
        ("Seconds", lambda score: score.run.seconds),
    ):
        measures[title] = {m: _sample(study, runs, measure) for m, runs in study.compared.items()}
    table = [["Measure", "A", "B", "N", "Mean A", "SD A", "Mean B", "SD B", "t", "p"]]
    for title, samples in measures.items():
        for a, b in combinations(samples, 2):
            if cells := _welch(*_shared(samples[a], samples[b])):
                table.append([title, a, b, *cells])
    return table


def bound_tests(study: Study) -> Table:
    """Each method's lower bound against the optimum, on the instances where that is proven."""
    optima = {name: value for name, (value, kind) in study.references.items() if kind == "optimum"}
    table = [["Bound of", "N", "Mean bound", "SD", "Mean optimum", "SD", "t", "p"]]
    for method, scores in study.by_method.items():
        bounds = _sample(study, scores, lambda score: score.run.lower_bound)
        if cells := _welch(*_shared(bounds, dict(optima.items()))):
            table.append([method, *cells])
    return table


def _welch(first: Sequence[float], second: Sequence[float]) -> list[str] | None:
    if len(first) < 2:
        return None
    (mean_a, sd_a), (mean_b, sd_b) = ((fmean(part), stdev(part)) for part in (first, second))
    t = p = None
    if sd_a or sd_b:
        count = len(first)
        t, p = stats.ttest_ind_from_stats(mean_a, sd_a, count, mean_b, sd_b, count, equal_var=False)
    return [exactly(len(first)), *map(figure, (mean_a, sd_a, mean_b, sd_b, t)), p_value(p)]


class Observation(NamedTuple):
    jobs: str
    machines: str
    rpd: float


@dataclass(frozen=True)
class Design:
    """One method's RPD by number of jobs and of machines. The levels are in rising order."""

    jobs: list[str]
    machines: list[str]
    observations: list[Observation]
    by_seed: bool  # whether seeds stand in for replications, as no size has two instances


def design(study: Study, method: str) -> Design:
    scores = study.rated(study.by_method[method])
    jobs = size_classes([score.run.jobs for score in scores])
    machines = size_classes([score.run.machines for score in scores])

    def observed(group: Sequence[Score]) -> Observation:
        run = group[0].run
        return Observation(jobs[run.jobs], machines[run.machines], fmean(study.rpds(group)))

    means = list(map(observed, grouped(scores, lambda score: score.run.instance).values()))
    by_seed = len({mean[:2] for mean in means}) == len(means)
    observations = [observed([score]) for score in scores] if by_seed else means
    levels = (list(dict.fromkeys(labels.values())) for labels in (jobs, machines))
    return Design(next(levels), next(levels), observations, by_seed)


def anova(design: Design) -> Table:
    """Type II sums of squares. Comparing nested models stays right when some sizes are absent."""
    table = [["Source", "DF", "Sum of squares", "Mean square", "F", "p"]]
    if len(design.jobs) < 2 and len(design.machines) < 2:
        return table
    jobs, machines, rpds = zip(*design.observations, strict=True)

    def fit(*factors: Sequence[object]) -> tuple[float, int]:
        columns = []
        for factor in factors:
            _, levels = np.unique([str(level) for level in factor], return_inverse=True)
            columns.append(np.eye(levels.max() + 1)[levels])
        with warnings.catch_warnings(action="ignore"):  # the columns are dependent on purpose
            model = OLS(np.array(rpds), np.hstack(columns), hasconst=True).fit()
        return float(model.ssr), round(model.df_resid)

    both, full = fit(jobs, machines), fit(list(zip(jobs, machines, strict=True)))
    # With one observation of each size, the interaction is all that is left to serve as error.
    error, error_freedom = full if full[1] else both
    terms = [("n", fit(machines), both), ("m", fit(jobs), both)]
    if full[1]:
        terms.append(("n \N{MULTIPLICATION SIGN} m", both, full))
    noise = 10.0 ** (-2 * DIGITS) * sum(rpd**2 for rpd in rpds)
    for source, without, with_it in terms:
        if freedom := without[1] - with_it[1]:
            squares = without[0] - with_it[0]
            squares = squares if squares > max(noise, 1e-12 * without[0]) else 0
            f = p = None
            if error_freedom and error > noise:
                f = (squares / freedom) / (error / error_freedom)
                p = stats.f.sf(f, freedom, error_freedom)
            row = [figure(squares), figure(squares / freedom), figure(f), p_value(p)]
            table.append([source, exactly(freedom), *row])
    if error_freedom:
        error = error if error > noise else 0
        row = [figure(error), figure(error / error_freedom), NONE, NONE]
        table.append(["Error", exactly(error_freedom), *row])
    return table
