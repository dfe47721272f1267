"""What ties jobs together across machines: links from one to the next, and shared resources."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError, shown, unknown
from .._base.limits import (
    MAX_LINKS,
    MAX_RESOURCE_COUNT,
    MAX_RESOURCES,
    MAX_UNITS_NEEDED,
    require_at_most,
)
from .numbers import Ints, NumberColumn, Place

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
class Needs(_Arrays):
    """By job, then resource. Units are from 1 to the resource's count."""

    jobs: Ints
    resources: Ints
    units: Ints


NO_LINKS = Links(*np.zeros((3, 0), np.int64))
NO_NEEDS = Needs(*np.zeros((3, 0), np.int64))


class LinkDraft(NamedTuple):
    """Links by index in any order, with lags in users' units."""

    before: Ints
    after: Ints
    lags: NumberColumn | None = None

    def scaled(self, scale: int, job_names: Sequence[str]) -> Links:
        """Refuses a cycle. Of two links between the same jobs, the longer lag holds."""
        before, after = np.asarray(self.before, np.int64), np.asarray(self.after, np.int64)
        require_at_most(len(before), MAX_LINKS, "links")
        lags = self.lags.not_negative().scaled(scale) if self.lags else np.zeros_like(before)
        pairs = after * len(job_names) + before
        order = np.lexsort((-lags, pairs))
        order = order[np.diff(pairs[order], prepend=-1) > 0]
        links = Links(before[order], after[order], lags[order])
        if cycle := _cycle(links, len(job_names)):
            raise InputError(_cycle_text(cycle, job_names))
        return links


def _cycle(links: Links, jobs: int) -> list[int]:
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


def resource_counts(resources: Mapping[str, object]) -> Ints:
    require_at_most(len(resources), MAX_RESOURCES, "resources")
    names = list(resources)
    return _whole(list(resources.values()), lambda at: f"resource {shown(names[at])}: count")


def checked_needs(
    needs: Sequence[tuple[int, Any, Any]],
    resource_names: Sequence[str],
    counts: Ints,
    job_names: Sequence[str],
) -> Needs:
    """From (job, resource's name, units). Two needs of one job for one resource add up."""
    number = {name: index for index, name in enumerate(resource_names)}
    for job, name, _ in needs:
        if name not in number:
            cause = unknown("resource", name, number)
            advice = "" if number else "; list it under resources"
            raise InputError(f"job {shown(job_names[job])}: needs: {cause}{advice}")
    given = _whole(
        [units for _, _, units in needs],
        lambda at: f"job {shown(job_names[needs[at][0]])}: needs: {shown(needs[at][1])}: units",
    )
    require_at_most(int(given.sum()), MAX_UNITS_NEEDED, "units of resources needed in all")
    pairs = np.array([job * len(number) + number[name] for job, name, _ in needs], np.int64)
    pairs, places = np.unique(pairs[given > 0], return_inverse=True)
    units = np.bincount(places, given[given > 0], len(pairs)).astype(np.int64)
    jobs, resources = np.divmod(pairs, max(len(number), 1))
    if (excess := np.flatnonzero(units > counts[resources])).size:
        at = excess[0]
        raise InputError(
            f"job {shown(job_names[jobs[at]])} needs {units[at]} of "
            f"{shown(resource_names[resources[at]])}, whose count is {counts[resources[at]]}"
        )
    return Needs(jobs, resources, units)


def _whole(cells: list[Any], place: Place) -> Ints:
    column = NumberColumn.of(cells, place, optional=False).not_negative()
    column.refuse(column.values % 1 != 0, "is not a whole number")
    limit = f"is too large; the limit is {MAX_RESOURCE_COUNT:,}"
    column.refuse(column.values > MAX_RESOURCE_COUNT, limit)
    return column.scaled(1)
