"""When a difference counts as a regression."""

from collections.abc import Sequence
from statistics import fmean, median

from scipy.stats import mannwhitneyu

QUALITY_TOLERANCE = 0.0002
SIGNIFICANCE = 0.002  # strict, since some fifteen comparisons are made


def slowdowns(base: Sequence[float], head: Sequence[float]) -> tuple[float, float]:
    """Between the best turns, and the median turn by turn. 0.1 is 10 % slower.

    One lucky turn can mislead the first, and a busy spell the second. A real one shows in both.
    """
    ratios = [after / before for before, after in zip(base, head, strict=False)]
    return min(head) / min(base) - 1, median(ratios) - 1


def is_higher(values: Sequence[float], than: Sequence[float]) -> bool:
    """By more than the tolerance, and more than another draw of seeds would explain."""
    if fmean(values) <= fmean(than) * (1 + QUALITY_TOLERANCE):
        return False
    return bool(mannwhitneyu(values, than, alternative="greater").pvalue < SIGNIFICANCE)


def quality_faults(base: dict[str, list[float]], head: dict[str, list[float]]) -> list[str]:
    faults = []
    for key, fault, low, high in (
        ("objectives", "worse schedules", base, head),
        ("bounds", "weaker bounds", head, base),
    ):
        if key in base and key in head and is_higher(high[key], than=low[key]):
            faults.append(f"{fault} (mean {fmean(base[key]):,.1f} to {fmean(head[key]):,.1f})")
    return faults
