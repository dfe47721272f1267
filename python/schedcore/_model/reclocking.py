"""A plan's times on another clock, as when each day's instance begins at its own `now`."""

from dataclasses import replace
from fractions import Fraction

from .clock import UNIT_SECONDS, Clock
from .columns import Columns
from .numbers import Exact, exact
from .plan import Plan, PlanRow


def on_the_clock_of(columns: Columns, plan: Plan, own: Clock | None) -> Plan:
    """`own` is the clock that the plan was made with. Every job keeps its date-time."""
    clock = columns.clock
    if own is None or clock is None or own == clock:
        return plan
    # Without a zone on both sides, the time on the wall is all that they share.
    origin = own.origin if clock.origin.tzinfo else own.origin.replace(tzinfo=None)
    offset = clock.to_time(origin) * columns.time_scale
    factor = Fraction(UNIT_SECONDS[own.unit], UNIT_SECONDS[clock.unit])

    def moved(time: Exact) -> Exact:
        return exact(time * factor + offset, "time")

    def optional(time: Exact | None) -> Exact | None:
        return None if time is None else moved(time)

    def row(one: PlanRow) -> PlanRow:
        begin = optional(one.setup_start)
        return one._replace(start=moved(one.start), end=optional(one.end), setup_start=begin)

    services = (
        one._replace(start=moved(one.start), end=optional(one.end)) for one in plan.maintenance
    )
    return replace(
        plan,
        rows=list(map(row, plan.rows)),
        left_as=[left._replace(at=moved(left.at)) for left in plan.left_as],
        maintenance=list(services),
    )
