"""When a difference counts as a regression."""

from collections.abc import Sequence
from statistics import fmean

from scipy.stats import mannwhitneyu

WITNESSES = 3
QUALITY_TOLERANCE = 0.0002
SIGNIFICANCE = 0.002  # strict, since some fifteen comparisons are made


def slowdown(base: Sequence[float], head: Sequence[float]) -> float:
    """0.1 is 10 % slower. Noise mostly adds time, so the best turns are compared."""
    return min(head) / min(base) - 1


def is_slower(base: Sequence[float], head: Sequence[float], tolerance: float) -> bool:
    """Several turns of the base must show it: on a shared machine, one may just have been lucky."""
    witnesses = sum(slowdown([seconds], head) > tolerance for seconds in base)
    return witnesses >= min(WITNESSES, len(base))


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
