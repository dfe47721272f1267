"""The three answers of a promise, for the terminal."""

from collections.abc import Iterator

from .._base.errors import counted
from .._base.text_table import text_table
from .._model.columns import NEVER
from .._solving.week.promise import Answer, Promise
from . import words
from .facts.changes import Changes
from .facts.order_times import order_names, order_times
from .facts.timeline import Timeline

_MEANINGS = {"gaps": "nothing moves", "harmless": "no order slips", "first": "before all else"}
_MOST_LISTED = 10


def promise_text(promise: Promise) -> str:
    rows, notes = [["Answer", "Means", "Ends", "Late by", "Slips", "Changed jobs"]], []
    orders: dict[str, list[str]] = {}
    for at, (kind, meaning) in enumerate(_MEANINGS.items()):
        answer: Answer = getattr(promise, kind)
        if answer.end is None:
            rows.append([kind, meaning, "no plan", "", "", ""])
            notes.append(f"No plan for {kind}: {answer.result.reason}")
            continue
        timeline = Timeline(answer.result)
        facts = _order_facts(timeline)
        late = max(facts[order][1] for order in answer.ends)
        rows.append(
            [
                *(kind, meaning, _moment(timeline, answer.end)),
                words.length(timeline, late) if late else "",
                *(f"{len(answer.slips):,}", f"{Changes(timeline).moved:,}"),
            ]
        )
        for order, end in answer.ends.items():
            orders.setdefault(order, [""] * len(_MEANINGS))[at] = _moment(timeline, end)
        if answer.slips:
            heading = f"With {kind}, {counted(len(answer.slips), 'order')} would slip:"
            titles = ["Order", "Due", "Ended", "Ends", "Shift"]
            notes.append(f"{heading}\n{_table(titles, list(_slips(timeline, answer, facts)))}")
    parts = [text_table(rows, "<<<>>>")]
    if len(orders) == 1:
        parts[0] = f"Order {words.printable(*orders)}\n\n{parts[0]}"
    elif orders:
        parts[0] = f"The last of {len(orders):,} new orders\n\n{parts[0]}"
        parts.append(_table(["Order", *_MEANINGS], [[name, *own] for name, own in orders.items()]))
    return "\n\n".join([*parts, *notes])


def _order_facts(timeline: Timeline) -> dict[str, tuple[int, int]]:
    """Each order's due date and lateness."""
    times, names = order_times(timeline), order_names(timeline)
    facts = zip(times.dues.tolist(), times.lateness.tolist(), strict=True)
    return dict(zip((names[order] for order in times.orders.tolist()), facts, strict=True))


def _slips(
    timeline: Timeline, answer: Answer, facts: dict[str, tuple[int, int]]
) -> Iterator[list[str]]:
    for slip in answer.slips:
        due = facts[slip.order][0]
        before, after = (
            timeline.columns.scaled_time(end, "end") for end in (slip.before, slip.after)
        )
        times = (
            "" if time == NEVER else words.moment(timeline, time) for time in (due, before, after)
        )
        yield [slip.order, *times, words.shift(timeline, after - before)]


def _moment(timeline: Timeline, time: float) -> str:
    return words.moment(timeline, timeline.columns.scaled_time(time, "end"))


def _table(titles: list[str], rows: list[list[str]]) -> str:
    text, hidden = (
        text_table([titles, *rows[:_MOST_LISTED]], "<" * len(titles)),
        len(rows) - _MOST_LISTED,
    )
    return f"{text}\n... and {hidden:,} more, in --json" if hidden > 0 else text
