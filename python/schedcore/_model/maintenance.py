"""The machines' maintenance rules, from users' records."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._base.errors import InputError, as_object, located, require_keys, shown
from .._base.limits import MAX_MAINTENANCE_RULES, MAX_MAINTENANCE_RULES_EACH, require_at_most
from .columns import MaintenanceRule
from .numbers import NumberColumn
from .records import optional_list, read_names
from .resources import ResourceDraft

WINDOW_KEYS = ("earliest", "latest", "every")
WEAR_KEYS = ("after_work", "worked")
_TIME_KEYS = ("length", *WINDOW_KEYS, *WEAR_KEYS)
_KEYS = ("name", *_TIME_KEYS, "needs")


class MaintenanceDraft:
    """All the machines' rules end to end, in users' units."""

    def __init__(self, machines: Sequence[Mapping[str, Any]]) -> None:
        self._records: list[Mapping[str, Any]] = []
        self._machines: list[int] = []
        self._places: list[str] = []
        for machine, record in enumerate(machines):
            place = f"machine {shown(record['name'])}"
            if rules := optional_list(record, "maintenance", place):
                with located(place):
                    if record.get("unlimited"):
                        raise InputError("it is unlimited, so it cannot have maintenance")
                    require_at_most(len(rules), MAX_MAINTENANCE_RULES_EACH, "maintenance rules")
                    names = read_names(rules, "maintenance", _KEYS, plural="maintenance")
                self._records += rules
                self._machines += [machine] * len(rules)
                self._places += [f"{place}: maintenance {shown(name)}" for name in names]
        require_at_most(len(self._records), MAX_MAINTENANCE_RULES, "maintenance rules")
        for place, record in zip(self._places, self._records, strict=True):
            with located(place):
                _require_one_kind(record)
        self.times = tuple(map(self._column, _TIME_KEYS))

    def _column(self, key: str) -> NumberColumn:
        cells = [record.get(key) for record in self._records]
        column = NumberColumn.of(cells, lambda at: f"{self._places[at]}: {key}").not_negative()
        if key in ("length", "every", "after_work"):
            column.refuse(np.array([cell == 0 for cell in cells]), "must be above 0")
        return column

    def scaled(self, scale: int, resources: ResourceDraft) -> tuple[MaintenanceRule, ...]:
        whole = np.array([column.scaled(scale) for column in self.times])
        lengths, opens, closes, _, limits, _ = whole
        too_short = (limits == 0) & (closes - opens < lengths)
        self.times[0].refuse(too_short, "does not fit between its earliest and its latest")
        needs, rules = self._needs(resources), []
        for at, (length, earliest, latest, every, limit, worked) in enumerate(whole.T.tolist()):
            window, wear = (None, (limit, worked)) if limit else ((earliest, latest, every), None)
            machine, name = self._machines[at], self._records[at]["name"]
            rules.append(MaintenanceRule(machine, name, length, window, wear, tuple(needs[at])))
        return tuple(rules)

    def _needs(self, resources: ResourceDraft) -> Mapping[int, list[tuple[int, int]]]:
        given = [
            (at, name, units)
            for at, record in enumerate(self._records)
            if record.get("needs") is not None
            for name, units in as_object(record["needs"], f"{self._places[at]}: needs").items()
        ]
        by_rule = defaultdict(list)
        for at, need, units in resources.checked(given, self._places.__getitem__, "needs").rows():
            by_rule[at].append((need, units))
        return by_rule


def _require_one_kind(record: Mapping[str, Any]) -> None:
    window, wear = (
        [key for key in keys if record.get(key) is not None] for keys in (WINDOW_KEYS, WEAR_KEYS)
    )
    if window and wear:
        raise InputError(
            f"{window[0]!r} and {wear[0]!r} do not go together; "
            "give a window or a limit of work, or make two rules"
        )
    if not window and not wear:
        raise InputError("say when it is due: give 'earliest' and 'latest', or 'after_work'")
    require_keys(record, _KEYS, required=["length", "latest" if window else "after_work"])
