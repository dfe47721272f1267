"""Runs two builds in turn, and judges them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .measuring import Side
from .verdicts import is_slower, quality_faults, slowdown


@dataclass(frozen=True)
class Rules:
    tolerance: float = 0.1
    turns: int = 2
    retries: int = 8
    cpu_time: bool = False


def compare(root: Path, base: Side, head: Side, selection: Sequence[str], rules: Rules) -> bool:
    """Prints a table. True if `head` is as good as `base`."""

    def suspects() -> list[str]:
        return [
            name
            for name, seconds in head.seconds.items()
            if name in base.seconds and slowdown(base.seconds[name], seconds) > rules.tolerance
        ]

    for turn in range(rules.turns + rules.retries):
        # A real slowdown stays however often it is measured again, and noise does not.
        cases = selection if turn < rules.turns else suspects()
        if not cases or head.failure:
            break
        what = "all cases" if turn < rules.turns else f"the {len(cases)} that look slower"
        print(f"Turn {turn + 1}: {what}", flush=True)
        for side in (base, head) if turn % 2 == 0 else (head, base):
            side.take_turn(root, cases, rules.cpu_time)

    if head.failure:
        print(f"{head.failure}\nFAILED: the benchmarks do not pass on the working tree")
        return False
    if not head.seconds.keys() & base.seconds.keys():
        print(f"{base.failure}\nFAILED: no benchmark runs on both sides")
        return False
    regressions = _print_table(base, head, rules.tolerance)
    print(f"FAILED: {regressions} regressed" if regressions else "Passed: no regression")
    return not regressions


def _print_table(base: Side, head: Side, tolerance: float) -> int:
    width, regressions = max(map(len, head.seconds)), 0
    print(f"\n{'':{width}}  {'base s':>8}  {'tree s':>8}  {'change':>7}")
    for name, seconds in head.seconds.items():
        if name not in base.seconds:
            print(f"{name:{width}}  {'-':>8}  {min(seconds):8.4f}  does not run on the base")
            continue
        before = base.seconds[name]
        faults = ["slower"] if is_slower(before, seconds, tolerance) else []
        faults += quality_faults(base.quality[name], head.quality[name])
        regressions += bool(faults)
        figures = f"{min(before):8.4f}  {min(seconds):8.4f}  {slowdown(before, seconds):+7.1%}"
        print(f"{name:{width}}  {figures}  {', '.join(faults)}".rstrip())
    return regressions
