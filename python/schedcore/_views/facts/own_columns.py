"""The user's own columns that are worth the room in a list of jobs or of orders."""

from collections.abc import Iterator, Sequence
from itertools import islice

from ..._model.orders import ORDER, STEP
from .timeline import Timeline

_MOST = 4


def of_jobs(timeline: Timeline) -> dict[str, Sequence[str]]:
    """Cells by job. What heads each order, on its first row alone, holds for all its steps."""
    found = dict(islice(_informative(timeline), _MOST))
    if timeline.orders is not None:
        orders = timeline.orders.of_job.tolist()
        for title, cells in found.items():
            if not all(cells) and _heads_each_order(orders, cells):
                by_order = {order: cell for order, cell in zip(orders, cells, strict=True) if cell}
                found[title] = [by_order.get(order, "") for order in orders]
    return found


def of_orders(timeline: Timeline) -> dict[str, Sequence[str]]:
    """Cells by order, of the columns that do not differ from step to step."""
    if timeline.orders is None:
        return of_jobs(timeline)
    orders, found = timeline.orders.of_job.tolist(), dict[str, Sequence[str]]()
    for title, cells in _informative(timeline):
        pairs = {pair for pair in zip(orders, cells, strict=True) if pair[1]}
        if len(by_order := dict(pairs)) == len(pairs) and title != ORDER and len(found) < _MOST:
            found[title] = [by_order.get(order, "") for order in range(len(timeline.orders))]
    return found


def _informative(timeline: Timeline) -> Iterator[tuple[str, Sequence[str]]]:
    """Those that say more than the jobs' names do."""
    names = timeline.columns.job_names
    for title, cells in timeline.columns.extra.items():
        if any(cells) and not (title in (ORDER, STEP) and all(map(str.__contains__, names, cells))):
            yield title, cells


def _heads_each_order(orders: list[int], cells: Sequence[str]) -> bool:
    seen: set[int] = set()
    for order, cell in zip(orders, cells, strict=True):
        if bool(cell) == (order in seen):
            return False
        seen.add(order)
    return True
