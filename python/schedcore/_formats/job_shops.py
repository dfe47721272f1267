"""The text layouts of job shops, flexible job shops and flow shops."""

import re
from collections.abc import Callable, Iterator
from itertools import dropwhile
from typing import TypeAlias

import numpy as np

from .._base.errors import InputError, counted, located, shown
from .._base.limits import MAX_CELLS, MAX_JOBS, MAX_MACHINES, require_at_most
from .._base.warnings import warn_caller
from .._model.draft import Draft
from .._model.instance import Instance
from .._model.machines import MachineDraft, machine_records
from .._model.numbers import NumberColumn
from .._model.routes import LinkDraft

Step: TypeAlias = list[int]  # machine, duration, machine, duration, ...
_WORD = re.compile(r"[^\W\d]{2}")
_WHOLE = re.compile(r"-?[0-9]{1,18}")
_DECIMAL = re.compile(r"[0-9]+(?:[.,][0-9]*)?")


def read_job_shop(text: str, objective: str) -> Instance:
    machines, routes = _routes(text, _fixed_steps, heading=2)
    return _instance(routes, machines, 0, objective)


def read_flexible_job_shop(text: str, objective: str) -> Instance:
    machines, routes = _routes(text, _flexible_steps, heading=3)
    from_zero = any(0 in step[::2] for route in routes.values() for step in route)
    return _instance(routes, machines, 0 if from_zero else 1, objective)


def read_flow_shop(text: str, objective: str, choice: str | None) -> Instance:
    """Taillard's files hold ten, each with a heading and then a line for each machine."""
    shops: list[list[tuple[int, list[int]]]] = [[]]
    for number, row in enumerate(text.split("\n"), 1):
        if row.strip().lower().startswith("number of jobs") and shops[-1]:
            shops.append([])
        elif row.strip() and not _WORD.search(row):
            with located(f"line {number}"):
                shops[-1].append((number, whole_numbers(row.split())))
    if choice is None and len(shops) > 1:
        warn_caller(
            f"the file has {len(shops)} flow shops, and the first is read; choose with --sheet 2"
        )
    chosen = "1" if choice is None else str(choice)
    if chosen not in (choices := [str(at + 1) for at in range(len(shops))]):
        raise InputError(f"--sheet must be a number from 1 to {len(shops)}, not {shown(choice)}")
    if not (lines := shops[choices.index(chosen)]):
        raise InputError("it has no numbers")
    (line, heading), times = lines[0], [(at, time) for at, row in lines[1:] for time in row]
    with located(f"line {line}"):
        if not 2 <= len(heading) <= 5 or min(heading[:2]) < 1:
            raise InputError(
                "must hold the counts of orders and machines, and up to 3 numbers more"
            )
        orders, machines = heading[:2]
        require_at_most(machines, MAX_MACHINES, "machines")
        require_at_most(orders * machines, MAX_JOBS, "jobs")
        require_at_most(orders * machines**2, MAX_CELLS, "durations (jobs x machines)")
        if len(times) != orders * machines or (
            len(lines) - 1 == orders != machines and len(lines[1][1]) == machines
        ):
            raise InputError(
                f"{counted(machines, 'line')} of {counted(orders, 'duration')} must follow, one "
                "for each machine; for a line per order with pairs, use the format 'jsp'"
            )
    for line, time in times:
        if time < 0:
            raise InputError(f"line {line}: the duration {time} is negative")
    routes = {
        f"order {order + 1}": [[at, time] for at, (_, time) in enumerate(times[order::orders])]
        for order in range(orders)
    }
    return _instance(routes, machines, 0, objective)


def _routes(
    text: str, steps_of: Callable[[list[int]], Iterator[Step]], heading: int
) -> tuple[int, dict[str, list[Step]]]:
    """The count of machines, and each order's steps by their place in the file."""
    numbered = enumerate(text.split("\n"), 1)
    lines = [(number, line) for number, line in numbered if line.strip().strip("+")]
    if not lines:
        raise InputError("the file is empty")
    # The OR-Library describes each instance in words above its heading.
    lines = list(dropwhile(lambda line: _WORD.search(line[1]), lines)) or lines
    words = lines[0][1].split()
    with located(f"line {lines[0][0]}"):
        if not 2 <= len(words) <= heading or not all(map(_DECIMAL.fullmatch, words)):
            raise InputError(
                f"must hold the counts of orders and machines, not {shown(lines[0][1].strip())}"
            )
        orders, machines = whole_numbers(words[:2])
        if not machines:
            raise InputError("the count of machines is 0")
        require_at_most(machines, MAX_MACHINES, "machines")
    if len(lines) - 1 != orders:
        raise InputError(
            f"the heading promises {counted(orders, 'order')}, one on each line, but it is "
            f"followed by {counted(len(lines) - 1, 'line')}"
        )
    routes, jobs = {}, 0
    for number, line in lines[1:]:
        with located(place := f"line {number}"):
            routes[place] = list(steps_of(whole_numbers(line.split())))
            jobs += len(routes[place])
            require_at_most(jobs, MAX_JOBS, "jobs")
    require_at_most(jobs * machines, MAX_CELLS, "durations (jobs x machines)")
    return machines, routes


def whole_numbers(words: list[str]) -> list[int]:
    for word in words:
        if not _WHOLE.fullmatch(word):
            raise InputError(
                f"only whole numbers of up to 18 digits may stand here, not {shown(word)}"
            )
    return list(map(int, words))


def _fixed_steps(numbers: list[int]) -> Iterator[Step]:
    if len(numbers) % 2:
        raise InputError(
            f"{counted(len(numbers), 'number')} do not make pairs of a machine and a duration; "
            "is the format right?"
        )
    while numbers[-2:] == [-1, -1]:
        del numbers[-2:]
    return (numbers[first : first + 2] for first in range(0, len(numbers), 2))


def _flexible_steps(numbers: list[int]) -> Iterator[Step]:
    if numbers[0] < 0:
        raise InputError(f"the count of steps is {numbers[0]}")
    at = 1
    for step in range(1, numbers[0] + 1):
        if at == len(numbers) or at + 2 * numbers[at] >= len(numbers):
            raise InputError(f"ends within step {step} of {numbers[0]}; is the format right?")
        if numbers[at] < 1:
            raise InputError(f"step {step} has {numbers[at]} machines; is the format right?")
        yield numbers[at + 1 : at + 1 + 2 * numbers[at]]
        at += 1 + 2 * numbers[at]
    if at < len(numbers):
        raise InputError(f"{counted(len(numbers) - at, 'number')} too many; is the format right?")


def _instance(routes: dict[str, list[Step]], machines: int, first: int, objective: str) -> Instance:
    """`first` is the number of the first machine. Only an order's last step has a weight."""
    names: list[str] = []
    places: list[str] = []
    cells: list[int] = []
    times: list[int] = []
    is_last: list[bool] = []
    for order, (where, route) in enumerate(routes.items(), 1):
        for position, step in enumerate(route, 1):
            place, able = f"{where}: step {position}", step[::2]
            if strays := [machine for machine in able if not 0 <= machine - first < machines]:
                last = first + machines - 1
                raise InputError(f"{place}: machine {strays[0]} is not from {first} to {last}")
            if len(set(able)) < len(able):
                raise InputError(f"{place} lists a machine twice")
            cells += [len(names) * machines + machine - first for machine in able]
            times += step[1::2]
            names.append(f"O{order}.{position}")
            places.append(f"{place}: duration")
            is_last.append(position == len(route))
    given = NumberColumn.of(times, lambda at: places[cells[at] // machines])
    durations = given.spread(
        np.array(cells, np.int64), len(names) * machines, lambda cell: places[cell // machines]
    )
    weights = np.array(is_last, np.int64)
    before = np.flatnonzero(weights == 0)
    draft = Draft(
        objective=objective,
        machines=MachineDraft(machine_records(machines)),
        job_names=tuple(names),
        durations=durations,
        weights=NumberColumn.of_array(weights, places.__getitem__, optional=False),
        links=LinkDraft(before, before + 1),
    )
    return Instance._of(draft.finish())
