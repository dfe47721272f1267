"""Routings whose changeovers need setters in two shifts, on machines that need maintenance."""

from dataclasses import dataclass, replace

import numpy as np

from .._base.errors import InputError
from .._base.limits import MAX_RESOURCES
from .._base.tunable import number, whole
from .._model.draft import Draft
from .._model.resources import ResourceDraft
from .draws import LARGEST, Random, uniform
from .routings import OPERATOR, Routings, drawn_column

_SETTER, _FITTER = "Setter", "Fitter"
_MACHINES_PER_SETTER = 3  # in each shift, unless their number is given
_SETTERS_PER_FITTER = 2


@dataclass(frozen=True, kw_only=True)
class People(Routings):
    load: float = number(0.6, 0.01, 100)
    allowance: float = number(4, 1, 1_000)
    resumable: float = number(1, 0, 1)
    setters: int | None = whole(None, 1, MAX_RESOURCES // 2 - 1)
    service: int = whole(30, 1, LARGEST)
    after_work: int = whole(2_400, 0, LARGEST)
    inspect_every: int = whole(10_080, 0, LARGEST)
    max_wait: int | None = whole(None, 0, LARGEST)
    share: float = number(1, 0, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (most := max(self.longest, self.service)) > self.up // 2:
            raise InputError(
                f"a step or a service may take {most}, more than half of up ({self.up})"
            )
        if 0 < self.after_work < self.longest:
            raise InputError(f"a step may take {self.longest}, more than after_work")
        if 0 < self.inspect_every < self.up + self.down:
            raise InputError("inspect_every must be 0, or at least up + down")

    def _draft(self, random: Random, jobs: int, machines: int) -> Draft:
        draft = super()._draft(random, jobs, machines)
        if links := draft.links:
            shares = np.full(len(links.before), float(self.share))
            links = links._replace(shares=shares)
            if self.max_wait is not None and links.lags:
                most = drawn_column(links.lags.values + self.max_wait, "max_lag")
                links = links._replace(max_lags=most)
        operators = [{"name": OPERATOR, "count": self.operators}] if self.operators else []
        return replace(
            draft,
            links=links,
            resources=ResourceDraft([*operators, *self._setters(machines)]),
            own_setups=drawn_column(uniform(random, 1, self.max_setup, jobs), "setup"),
            setup_needs=[(job, _SETTER, 1) for job in range(jobs)],
        )

    def _setters(self, machines: int) -> list[dict[str, object]]:
        day, half = self.up + self.down, self.up // 2
        absences = {
            "Early": [(half, day, day - half)],
            "Late": [(0, day, half), (self.up, day, self.down)],
        }
        return [
            {
                "name": f"{shift} {setter + 1}",
                "groups": [_SETTER] if setter % _SETTERS_PER_FITTER else [_SETTER, _FITTER],
                "periodic": periodic,
            }
            for shift, periodic in absences.items()
            for setter in range(self.setters or -(-machines // _MACHINES_PER_SETTER))
        ]

    def _machines(self, count: int) -> list[dict[str, object]]:
        service, rules = {"length": self.service, "needs": {_FITTER: 1}}, []
        if self.after_work:
            rules.append({"name": "Tool change", "after_work": self.after_work, **service})
        if every := self.inspect_every:
            rules.append({"name": "Inspection", "latest": every, "every": every, **service})
        extras = {"resumable_setups": True, "maintenance": rules}
        return [machine | extras for machine in super()._machines(count)]
