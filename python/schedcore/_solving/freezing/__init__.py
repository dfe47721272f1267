"""Keeping the part of an earlier plan that has begun, as far as it still keeps the rules."""

from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_NUMBER
from ..._model.bookings import Bookings
from ..._model.columns import NOT_PINNED, Columns
from ..._model.findings import Findings
from ..._model.initial import InitialPlan
from ..._model.numbers import Exact
from ..._model.plan import LeftAs, Plan
from .finished_work import left_families, with_families_left
from .maintenance import FrozenMaintenance
from .past import Past
from .people import Staffing
from .pieces import STARTED


class Frozen(NamedTuple):
    """The problem that is left, in which members stand for groups and services have fixed times."""

    columns: Columns
    bookings: Bookings  # those of the plan, in that problem's terms
    left_as: list[LeftAs]
    warnings: list[str]
    staffings: tuple[Staffing, Staffing]  # of the jobs and of their changeovers
    maintenance: FrozenMaintenance

    def restored(self, findings: Findings) -> Findings:
        """With the people and services in the instance's terms."""
        if findings.objective is None or not self.columns.special_rules:
            return findings
        found = self.maintenance.restored(findings.bookings, findings.placements)
        uses = self.staffings[0].restored(found.uses)
        setup_uses = self.staffings[1].restored(found.setup_uses)
        return replace(findings, bookings=found._replace(uses=uses, setup_uses=setup_uses))


def freeze(
    columns: Columns, plan: Plan, initial: InitialPlan, bookings: Bookings, until: Exact
) -> Frozen:
    """Pin what started before `until`, and hold back the rest."""
    if not 0 <= until <= MAX_NUMBER:
        raise InputError(f"freeze_until must be from 0 to {columns.time_text(MAX_NUMBER)}")
    past = Past(columns, plan, initial, bookings, until)
    started = past.kept.where(past.kept.kinds == STARTED)
    machines, times = columns.pinned_machines.copy(), columns.pinned_starts.copy()
    machines[started.indices], times[started.indices] = started.machines, started.starts
    held_back = np.maximum(columns.releases, ceil(until))
    work, changeovers = past.staffings()
    maintenance = FrozenMaintenance(columns, bookings, past.services, past.worked, until)
    left_as = left_families(columns, past.kept, past.families, until)
    frozen = replace(
        with_families_left(columns, left_as, past.kept),
        releases=np.where(machines == NOT_PINNED, held_back, columns.releases),
        pinned_machines=machines,
        pinned_starts=times,
        needs=work.needs,
        setup_needs=changeovers.needs,
        maintenance=maintenance.rules,
        services_from=ceil(until) if columns.maintenance else 0,
    )
    remaining = maintenance.bookings._replace(uses=work.others, setup_uses=changeovers.others)
    warnings = past.warnings + maintenance.warnings
    return Frozen(frozen, remaining, left_as, warnings, (work, changeovers), maintenance)
