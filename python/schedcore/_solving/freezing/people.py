"""Frozen work keeps its people: each need for a group becomes needs for the members who met it."""

from typing import NamedTuple, Self

import numpy as np

from ..._model.bookings import Uses
from ..._model.columns import Columns
from ..._model.numbers import Flags, Ints
from ..._model.routes import Needs


class Staffing(NamedTuple):
    needs: Needs
    fixed: Uses  # those that the needs now name
    others: Uses

    @classmethod
    def of(cls, columns: Columns, needs: Needs, uses: Uses, is_frozen: Flags) -> Self:
        """`is_frozen` is by owner. A need whose members no longer fit is left as it is."""
        if not uses.owners.size:
            return cls(needs, uses, uses)
        first_group, width = len(columns.resource_names), len(columns.need_names)
        wanted = needs.jobs * width + needs.resources
        offered = uses.owners * width + first_group + uses.groups
        memberships = [
            group * width + member
            for group, members in enumerate(columns.group_members)
            for member in members
        ]
        need_of = np.searchsorted(wanted, offered)
        is_wanted = np.append(wanted, -1)[need_of] == offered
        fits = np.isin(uses.groups * width + uses.resources, memberships) & is_wanted
        supply = np.bincount(need_of[fits], uses.units[fits], len(wanted))
        is_met = (supply == needs.units) & is_frozen[needs.jobs]
        is_fixed = fits & np.append(is_met, False)[need_of]
        fixed, others = (Uses(*(part[which] for part in uses)) for which in (is_fixed, ~is_fixed))
        pairs, places = np.unique(
            np.concatenate([wanted[~is_met], fixed.owners * width + fixed.resources]),
            return_inverse=True,
        )
        units = np.bincount(places, np.concatenate([needs.units[~is_met], fixed.units]))
        named = Needs(*np.divmod(pairs, width), units.astype(np.int64))
        # One who stood for a group and was also needed by name may now be needed twice.
        counts = np.append(columns.resource_counts, [np.inf] * len(columns.group_names))
        if (doubled := named.jobs[named.units > counts[named.resources]]).size:
            is_frozen = is_frozen & ~np.isin(np.arange(len(is_frozen)), doubled)
            return cls.of(columns, needs, uses, is_frozen)
        return cls(named, fixed, others)

    def held(self, columns: Columns, piece_of: Ints) -> Ints:
        """Rows of pieces, resources and units, for the owners that have a piece."""
        table = np.array([piece_of[self.needs.jobs], self.needs.resources, self.needs.units])
        return table[:, (table[0] >= 0) & (table[1] < len(columns.resource_names))]

    def restored(self, found: Uses) -> Uses:
        return Uses(*np.hstack([found, self.fixed]))
