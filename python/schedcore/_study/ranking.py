"""Confidence intervals, and Friedman's ranking with its post-hoc test. Needs the `stats` extra."""

import math
from itertools import combinations
from statistics import fmean, stdev

import numpy as np
from scipy import stats  # type: ignore[import-untyped]

from .inference import DIGITS, p_value, rpd_samples
from .scores import Study
from .tables import Table, exactly, figure

_CONFIDENCE = 0.95


def intervals(study: Study) -> Table:
    table = [["Method", "N", "Mean RPD", "SD", "95 % from", "95 % to"]]
    for method, sample in rpd_samples(study).items():
        values = list(sample.values())
        spread: tuple[float | None, ...] = None, None, None
        if len(values) > 1:
            error = stdev(values) / math.sqrt(len(values))
            margin = error * stats.t.ppf((1 + _CONFIDENCE) / 2, len(values) - 1)
            spread = stdev(values), fmean(values) - margin, fmean(values) + margin
        if values:
            table.append([method, exactly(len(values)), *map(figure, (fmean(values), *spread))])
    return table


class Ranks:
    """As in Demšar (2006). `count` is of the observations, and 0 if there are too few."""

    def __init__(self, study: Study) -> None:
        samples = rpd_samples(study)
        first, *others = samples.values()
        units = [unit for unit in first if all(unit in other for other in others)]
        self.count = len(units) if others and len(units) > 1 else 0
        self._rpds = np.round([[each[unit] for unit in units] for each in samples.values()], DIGITS)
        self._means: dict[str, float] = {}
        if self.count:
            means = stats.rankdata(self._rpds, axis=0).mean(axis=1).tolist()
            self._means = dict(sorted(zip(samples, means, strict=True), key=lambda pair: pair[1]))

    def means(self) -> Table:
        rows = ([method, figure(rank)] for method, rank in self._means.items())
        return [["Method", "Mean rank"], *rows]

    def friedman(self) -> Table:
        table = [["N", "Methods", "Chi-square", "p", "Critical difference"]]
        if (methods := len(self._means)) > 2:
            all_tie = (self._rpds == self._rpds[0]).all()
            statistic, p = (None, 1.0) if all_tie else stats.friedmanchisquare(*self._rpds)
            critical = stats.studentized_range.ppf(_CONFIDENCE, methods, np.inf) * self._error
            counts = exactly(self.count), exactly(methods)
            table.append([*counts, figure(statistic), p_value(p), figure(critical)])
        return table

    def nemenyi(self) -> Table:
        table = [["A", "B", "Mean rank B - A", "p"]]
        for (a, first), (b, second) in combinations(self._means.items(), 2):
            p = stats.studentized_range.sf((second - first) / self._error, len(self._means), np.inf)
            table.append([a, b, figure(second - first), p_value(p)])
        return table

    @property
    def _error(self) -> float:
        """The standard error of one mean rank."""
        return math.sqrt(len(self._means) * (len(self._means) + 1) / (12 * self.count))
