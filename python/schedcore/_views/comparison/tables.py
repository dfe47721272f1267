"""What every view of a comparison shows."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ..._model.columns import NEVER
from ..._model.numbers import Exact
from ..._solving.week.compare import Comparison
from .. import words
from ..facts.changes import changes_of
from ..facts.figures import Figures, figures_of
from ..facts.order_times import order_names, order_times
from ..facts.own_columns import of_orders
from ..facts.timeline import Timeline
from ..goal_words import standings

MORE_SEARCH = "base, more search"
OUTCOMES = ("newly late", "rescued", "no place", "new", "later", "earlier", "")
NEWLY_LATE, RESCUED, NO_PLACE, NEW, LATER, EARLIER, SAME = range(len(OUTCOMES))


class Figure(NamedTuple):
    """Of one plan."""

    text: str
    number: float | None = None  # a length of time is in the plan's unit


class OrderLine(NamedTuple):
    """Times are on the scale of `Tables.timeline`. The base has no outcome."""

    name: str
    due: int  # or NEVER
    ends: list[Exact | None]
    outcomes: list[int]
    own: list[str]  # the user's cells

    def shift(self, variant: int) -> Exact | None:
        before, after = self.ends[0], self.ends[variant + 1]
        return None if before is None or after is None else after - before


class Tables:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self.names = comparison, comparison.names
        results = [*comparison.results, comparison.more_search]
        self._timelines = [None if one.objective is None else Timeline(one) for one in results]
        # Whose clock and columns the orders are shown with.
        self.timeline = next(filter(None, self._timelines), None)
        self._own = of_orders(self.timeline) if self.timeline else {}
        self.own_titles = list(self._own)
        self._states = list(map(self._orders_of, self._timelines))

    def _orders_of(self, timeline: Timeline | None) -> dict[str, tuple[bool, int]]:
        """Whether each is late, and the row that decides that."""
        if timeline is None:
            return {}
        times, names = order_times(timeline), order_names(timeline)
        facts = zip((times.lateness > 0).tolist(), times.rows.tolist(), strict=True)
        return dict(zip((names[order] for order in times.orders.tolist()), facts, strict=True))

    def figures(self) -> dict[str, list[Figure]]:
        """By label: the base's, each variant's, and the base's after more search."""
        results = [*self._comparison.results, self._comparison.more_search]
        plans = [
            self._figures(at, timeline) if timeline else {"Status": Figure(results[at].status)}
            for at, timeline in enumerate(self._timelines)
        ]
        labels = dict.fromkeys(label for plan in sorted(plans, key=len)[::-1] for label in plan)
        return {label: [plan.get(label, Figure("")) for plan in plans] for label in labels}

    def reasons(self) -> list[str]:
        pairs = zip(self.names, self._comparison.results, strict=True)
        return [f"{name} has no schedule: {one.reason}" for name, one in pairs if one.reason]

    def _figures(self, index: int, timeline: Timeline) -> dict[str, Figure]:
        def count(number: float) -> Figure:
            return Figure(f"{number:,}", number)

        def length(time: int) -> Figure:
            return Figure(words.length(timeline, time), timeline.in_units(time))

        figures, found = figures_of(timeline), {}
        if timeline.has_dues:
            found[f"Late {figures.noun}s"] = count(figures.late)
            if index and self._timelines[0]:
                base, own = self._states[0], self._states[index]
                turns = [own[name][0] - base[name][0] for name in own.keys() & base.keys()]
                found |= {"Newly late": count(turns.count(1)), "Rescued": count(turns.count(-1))}
            found["Lateness"] = length(figures.total_lateness)
            found["Worst lateness"] = length(figures.worst_lateness)
        for goal in standings(timeline.result):
            found[goal.name.capitalize()] = count(goal.value)
        found |= _flow(timeline, figures, length)
        if index and (changes := changes_of(timeline)) is not None:
            found["Changed jobs"] = count(changes.moved)
        return found | {"Status": Figure(timeline.result.status)}

    def orders(self) -> list[OrderLine]:
        """The newly late and the rescued first, and then by how far their ends move."""
        if not (shown := self.timeline):
            return []
        base = self._comparison.results[0].instance._columns

        def scaled(end: float) -> Exact:
            time = (
                base.clock.to_datetime(end)
                if base.clock != shown.columns.clock and base.clock
                else end
            )
            return shown.columns.scaled_time(time, "end")

        lines, states = [], self._states[self._timelines.index(shown)]
        for name, given in self._comparison.orders.items():
            ends = [None if end is None else scaled(end) for end in given]
            late = [name in own and own[name][0] for own in self._states]
            outcomes = [
                _outcome(ends[0], ends[at], late[0], late[at]) if self._timelines[at] else SAME
                for at in range(1, len(ends))
            ]
            job = shown.rows.jobs.item(states[name][1]) if name in states else None
            order = job if job is None or shown.orders is None else shown.orders.of_job.item(job)
            own = ["" if order is None else cells[order] for cells in self._own.values()]
            due = NEVER if job is None else shown.columns.dues.item(job)
            lines.append(OrderLine(name, due, ends, outcomes, own))
        return sorted(lines, key=_rank)


def _flow(
    timeline: Timeline, figures: Figures, length: Callable[[int], Figure]
) -> dict[str, Figure]:
    found = {"Plan ends": Figure(words.short_moment(timeline, timeline.end))}
    if figures.lead_times:
        found["Mean lead time"] = length(figures.lead_times.mean)
    if timeline.columns.has_setups:
        found["Changeover time"] = length(figures.changeover_time)
    if figures.use is not None:
        found["Machine use"] = Figure(words.share(figures.use))
    return found


def _outcome(before: Exact | None, after: Exact | None, was_late: bool, is_late: bool) -> int:
    if before is None or after is None:
        return SAME if before == after else NEW if before is None else NO_PLACE
    if was_late != is_late:
        return NEWLY_LATE if is_late else RESCUED
    return SAME if before == after else LATER if after > before else EARLIER


def _rank(line: OrderLine) -> tuple[int, float]:
    first = min(line.outcomes)
    shifts = (math.fabs(line.shift(variant) or 0) for variant in range(len(line.outcomes)))
    return LATER if first == EARLIER else first, -max(shifts)


def order_cells(tables: Tables, line: OrderLine) -> list[str]:
    """In words, under `order_titles`."""
    timeline = tables.timeline
    assert timeline
    due = "" if line.due == NEVER else words.short_moment(timeline, line.due)
    ends = ["" if end is None else words.short_moment(timeline, end) for end in line.ends]
    cells = [line.name, *[due] * timeline.has_dues, ends[0]]
    for variant, outcome in enumerate(line.outcomes):
        parts = [OUTCOMES[outcome]] * (outcome < LATER)
        parts += [words.shift(timeline, shift)] if (shift := line.shift(variant)) else []
        cells += [ends[variant + 1], ", ".join(parts)]
    return cells


def order_titles(tables: Tables) -> list[str]:
    assert tables.timeline
    variants = (title for name in tables.names[1:] for title in (name, "Change"))
    return ["Order", *["Due"] * tables.timeline.has_dues, tables.names[0], *variants]
