"""What ties jobs together across machines: links from one to the next, and shared resources."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, shown
from .._base.limits import MAX_LINKS, require_at_most
from .numbers import Ints, NumberColumn, unscaled
from .shares import share_fraction

NO_MAX_LAG = -1
_LONGEST_CYCLE_SHOWN = 12


@dataclass(frozen=True, eq=False)
class _Arrays:
    """Columns of one length."""

    def arrays(self) -> tuple[Any, ...]:
        return tuple(getattr(self, part.name) for part in fields(self))

    def rows(self, part: slice = slice(None)) -> "zip[tuple[int, int, int]]":
        return zip(*(array[part].tolist() for array in self.arrays()), strict=True)

    def __len__(self) -> int:
        return len(self.arrays()[0])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and all(
            map(np.array_equal, self.arrays(), other.arrays())
        )


@dataclass(frozen=True, eq=False)
class Links(_Arrays):
    """Job `after` starts no sooner than `before` ends, plus the lag. By `after`, then `before`."""

    before: Ints
    after: Ints
    lags: Ints


@dataclass(frozen=True, eq=False)
class LinkLimits(_Arrays):
    """Beside the links, or empty if none of them has either."""

    max_lags: Ints  # or NO_MAX_LAG
    shares: NDArray[np.float64]

    def as_fractions(self) -> tuple[Ints, Ints, Ints]:
        """With the shares as numerators and denominators."""
        shares, places = np.unique(self.shares, return_inverse=True)
        pairs = [share_fraction(share).as_integer_ratio() for share in shares.tolist()]
        numerators, denominators = np.array(pairs, np.int64).T
        return self.max_lags, numerators[places], denominators[places]


@dataclass(frozen=True, eq=False)
class Needs(_Arrays):
    """By job, then resource, which is an index into `Columns.need_names`. Units are above 0."""

    jobs: Ints
    resources: Ints
    units: Ints


NO_LINKS = Links(*np.zeros((3, 0), np.int64))
NO_LIMITS = LinkLimits(np.zeros(0, np.int64), np.zeros(0))
NO_NEEDS = Needs(*np.zeros((3, 0), np.int64))


class LinkDraft(NamedTuple):
    """Links by index in any order, with lags in users' units."""

    before: Ints
    after: Ints
    lags: NumberColumn | None = None
    max_lags: NumberColumn | None = None
    shares: NDArray[np.float64] | None = None  # from `share_column`

    def scaled(self, scale: int, job_names: Sequence[str]) -> tuple[Links, LinkLimits]:
        """Refuses a cycle. Two links between the same jobs become one that keeps both."""
        before, after = np.asarray(self.before, np.int64), np.asarray(self.after, np.int64)
        require_at_most(len(before), MAX_LINKS, "links")
        lags = self.lags.scaled(scale) if self.lags else np.zeros_like(before)
        shares = np.ones(len(before)) if self.shares is None else self.shares
        pairs = after * len(job_names) + before
        order = np.lexsort((-lags, pairs) if self.shares is None else (-shares, -lags, pairs))
        firsts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
        kept = order[firsts]
        links = Links(before[kept], after[kept], lags[kept])
        if cycle := find_cycle(links, len(job_names)):
            raise InputError(_cycle_text(cycle, job_names))
        if not links or (self.max_lags is None and self.shares is None):
            return links, NO_LIMITS

        def place(link: int) -> str:
            job, other = (shown(job_names[side[link]]) for side in (links.after, links.before))
            return f"job {job}: after {other}"

        endless = np.iinfo(np.int64).max
        most = (
            self.max_lags.scaled(scale, endless) if self.max_lags else np.full_like(lags, endless)
        )
        most = np.minimum.reduceat(most[order], firsts)
        if (unclear := np.maximum.reduceat(shares[order], firsts) > shares[kept]).any():
            raise InputError(
                f"{place(int(unclear.argmax()))} stands twice, once with the longer lag and once "
                "with the larger share; keep one"
            )
        if (empty := (most < links.lags) & (shares[kept] == 1)).any():
            link = int(empty.argmax())
            raise InputError(
                f"{place(link)}: max_lag {unscaled(most.item(link), scale)} is below the lag of "
                f"{unscaled(links.lags.item(link), scale)}, so no start keeps both"
            )
        if (most == endless).all() and (shares[kept] == 1).all():
            return links, NO_LIMITS
        return links, LinkLimits(np.where(most == endless, NO_MAX_LAG, most), shares[kept])


def find_cycle(links: Links, jobs: int) -> list[int]:
    """Jobs of which each comes after the next, and the last after the first; or none."""
    if (links.before < links.after).all() or (links.before > links.after).all():
        return []
    # Take away the jobs that nothing follows, until each one left has a follower.
    edges, before = (
        np.searchsorted(links.after, np.arange(jobs + 1)).tolist(),
        links.before.tolist(),
    )
    followers = np.bincount(links.before, minlength=jobs).tolist()
    taken = [job for job, count in enumerate(followers) if not count]
    for job in taken:
        for earlier in before[edges[job] : edges[job + 1]]:
            followers[earlier] -= 1
            if not followers[earlier]:
                taken.append(earlier)
    if len(taken) == jobs:
        return []
    follower = {earlier: later for earlier, later, _ in links.rows() if followers[later]}
    job, path = min(follower), dict[int, int]()
    while job not in path:
        path[job] = len(path)
        job = follower[job]
    return [job, *list(path)[: path[job] : -1]]


def _cycle_text(cycle: list[int], job_names: Sequence[str]) -> str:
    first, *others = (shown(job_names[job]) for job in cycle[:_LONGEST_CYCLE_SHOWN])
    if not others:
        return f"job {first} comes after itself"
    if len(cycle) > _LONGEST_CYCLE_SHOWN:
        others.append(f"{len(cycle) - _LONGEST_CYCLE_SHOWN:,} more")
    return f"the links form a cycle: job {first} comes after {', after '.join([*others, first])}"
