"""Which row of the setups table holds for a pair of families on a machine: the most specific."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ...._base.limits import MAX_TABLE_ROWS, require_at_most

Pair = tuple[str, str]
ANY = ""  # no family has this name
ALL_MACHINES, SEVERAL_MACHINES, ONE_MACHINE = range(3)


class Changeover(NamedTuple):
    """One row. A family may be `ANY` other, or a pattern."""

    before: str
    after: str
    scope: int
    time: float
    row: int
    breadth: int = 0  # how many families its patterns fit

    def named(self) -> tuple[bool, bool, int]:
        return self.before != ANY, self.after != ANY, self.scope

    def rank(self) -> tuple[int, int, int, float]:
        """The row that names more wins; then that for fewer machines or families; then time."""
        return sum(map(bool, self.named())), self.scope, -self.breadth, self.time

    def refines(self, other: "Changeover") -> bool:
        return all(a >= b for a, b in zip(self.named(), other.named(), strict=True))


class Resolver:
    """`doubt` hears of a winner, and a loser with another time that is more specific in part."""

    def __init__(
        self,
        befores: Sequence[str],
        afters: Sequence[str],
        patterns: Mapping[str, Sequence[str]],
        doubt: Callable[[Changeover, Changeover, Pair], None],
    ) -> None:
        self._befores, self._afters, self._doubt = befores, afters, doubt
        self._patterns, self._pairs = patterns, 0

    def winners(
        self, rows: Iterable[Changeover], general: dict[Pair, Changeover]
    ) -> dict[Pair, Changeover]:
        """For the pairs where one of the `rows` beats the `general` winner."""
        winners: dict[Pair, Changeover] = {}
        for row in sorted(rows, key=Changeover.rank, reverse=True):
            pairs = self._pairs_of(row)
            contests = {(winners[pair], row): pair for pair in pairs if pair in winners}
            free = [pair for pair in pairs if pair not in winners]
            beats = {
                rival: row.rank() > rival.rank()
                for rival in set(filter(None, map(general.get, free)))
            }
            for pair in free:
                if (rival := general.get(pair)) is None or beats[rival]:
                    winners[pair] = row
                if rival is not None:
                    contests[(row, rival) if beats[rival] else (rival, row)] = pair
            for (winner, loser), pair in contests.items():
                if winner.time != loser.time and not winner.refines(loser):
                    self._doubt(winner, loser, pair)
        return winners

    def _pairs_of(self, row: Changeover) -> list[Pair]:
        befores = self._befores if row.before == ANY else self._patterns.get(row.before)
        afters = self._afters if row.after == ANY else self._patterns.get(row.after)
        if befores is None and afters is None:
            return [(row.before, row.after)]
        befores = [row.before] if befores is None else befores
        afters = [row.after] if afters is None else afters
        self._pairs += len(befores) * len(afters)
        require_at_most(self._pairs, MAX_TABLE_ROWS, "pairs of families that * stands for")
        return [(before, after) for before in befores for after in afters if before != after]
