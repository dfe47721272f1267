"""Which units of which resources a row or a service holds, once members stand for groups."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from .._base.errors import shown
from .._model.columns import Columns
from .._model.plan import Members
from .._model.routes import Needs

Held: TypeAlias = tuple[tuple[int, int], ...]  # (resource, units)


def by_job(needs: Needs) -> Mapping[int, list[tuple[int, int]]]:
    found = defaultdict(list)
    for job, need, units in needs.rows():
        found[job].append((need, units))
    return found


def held_units(
    columns: Columns, needs: Iterable[tuple[int, int]], members: Members | None, key: str
) -> tuple[Held, list[str]]:
    """What is held, and what is wrong with `members`, which stand under `key` in the plan."""
    held: Counter[int] = Counter()
    faults, unasked = [], dict(members or {})
    for need, units in needs:
        if need < len(columns.resource_names):
            held[need] += units
            continue
        group = columns.need_names[need]
        names = unasked.pop(group, ())
        if len(names) != units:
            faults.append(f"needs {units} of {shown(group)}, but its {key} name {len(names)}")
        for name, count in Counter(names).items():
            resource = columns.need_index.get(name, need)
            if (
                resource < len(columns.resource_names)
                and group in columns.resource_groups[resource]
            ):
                held[resource] += count
            else:
                faults.append(f"has {shown(name)} in its {key}, who is not in {shown(group)}")
    faults += [
        f"has {shown(group)} in its {key}, but needs no such group"
        for group, names in unasked.items()
        if names
    ]
    return tuple(held.items()), faults
