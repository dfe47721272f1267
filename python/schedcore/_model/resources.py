"""Resources with their calendars and groups, and what is needed of them, from users' records."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, Self

import numpy as np

from .._base.errors import InputError, as_list, shown, unknown
from .._base.limits import (
    MAX_GROUPS,
    MAX_MEMBERSHIPS,
    MAX_RESOURCE_COUNT,
    MAX_RESOURCES,
    MAX_UNITS_NEEDED,
    require_at_most,
)
from .calendars import CalendarDraft
from .numbers import Ints, NumberColumn, Place
from .parts import Resource
from .records import optional_list, read_names, require_texts
from .routes import Needs

RESOURCE_KEYS = tuple(field.name for field in fields(Resource))


class ResourceDraft:
    """From the JSON form, resources or names."""

    def __init__(self, given: object) -> None:
        records: list[Any] = []
        for record in () if given is None else as_list(given, "resources"):
            if isinstance(record, Resource):
                record = {key: getattr(record, key) for key in RESOURCE_KEYS}
            records.append({"name": record} if isinstance(record, str) else record)
        require_at_most(len(records), MAX_RESOURCES, "resources")
        self.names = read_names(records, "resource", RESOURCE_KEYS)
        counts = [1 if record.get("count") is None else record["count"] for record in records]
        self.counts = _whole(counts, lambda at: f"resource {shown(self.names[at])}: count")
        self.calendars = CalendarDraft(records, "resource")
        self.groups = tuple(map(_groups, records))
        require_at_most(sum(map(len, self.groups)), MAX_MEMBERSHIPS, "members of groups")
        # Resources and then groups, as in `Columns.need_names`.
        self._totals = dict(zip(self.names, self.counts.tolist(), strict=True))
        taken = set(self.names)
        for name, groups, count in zip(self.names, self.groups, self.counts.tolist(), strict=True):
            for group in groups:
                if group in taken:
                    raise InputError(
                        f"resource {shown(name)}: the group {shown(group)} has a resource's name"
                    )
                self._totals[group] = self._totals.get(group, 0) + count
        require_at_most(len(self._totals) - len(self.names), MAX_GROUPS, "groups of resources")

    @classmethod
    def of_counts(cls, counts: Mapping[str, object]) -> Self:
        return cls([{"name": name, "count": count} for name, count in counts.items()])

    def checked(self, needs: Sequence[tuple[int, Any, Any]], owner: Place, key: str) -> Needs:
        """From (owner, name, units). Two needs of one owner for one name add up."""
        names = list(self._totals)
        number = {name: index for index, name in enumerate(names)}
        for job, name, _ in needs:
            if name not in number:
                cause = unknown("resource", name, number)
                advice = "" if number else "; list it under resources"
                raise InputError(f"{owner(job)}: {key}: {cause}{advice}")
        given = _whole(
            [units for _, _, units in needs],
            lambda at: f"{owner(needs[at][0])}: {key}: {shown(needs[at][1])}: units",
        )
        require_at_most(int(given.sum()), MAX_UNITS_NEEDED, "units of resources needed in all")
        pairs = np.array([job * len(number) + number[name] for job, name, _ in needs], np.int64)
        pairs, places = np.unique(pairs[given > 0], return_inverse=True)
        units = np.bincount(places, given[given > 0], len(pairs)).astype(np.int64)
        jobs, resources = np.divmod(pairs, max(len(number), 1))
        totals = np.array(list(self._totals.values()), np.int64)
        if (excess := np.flatnonzero(units > totals[resources])).size:
            at = excess.item(0)
            need, purpose = resources.item(at), " for its changeover" * (key == "setup_needs")
            supply = "count is" if need < len(self.names) else "members' counts add up to"
            raise InputError(
                f"{owner(jobs.item(at))} needs {units[at]} of {shown(names[need])}{purpose}, "
                f"whose {supply} {totals[need]}"
            )
        return Needs(jobs, resources, units)


def _groups(record: Mapping[str, Any]) -> tuple[str, ...]:
    place = f"resource {shown(record['name'])}"
    groups = optional_list(record, "groups", place)
    require_texts(groups, lambda index: f"{place}: groups[{index}]")
    if "" in groups:
        raise InputError(f"{place}: groups[{groups.index('')}] is empty")
    return tuple(dict.fromkeys(groups))


def _whole(cells: list[Any], place: Place) -> Ints:
    column = NumberColumn.of(cells, place, optional=False).not_negative()
    column.refuse(column.values % 1 != 0, "is not a whole number")
    limit = f"is too large; the limit is {MAX_RESOURCE_COUNT:,}"
    column.refuse(column.values > MAX_RESOURCE_COUNT, limit)
    return column.scaled(1)
