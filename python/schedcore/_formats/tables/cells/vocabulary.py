"""The kinds of table, and the names that people give to their sheets and columns."""

import difflib
import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property

_WORD = re.compile(r"[^\W_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")


def words(title: str) -> list[str]:
    return _WORD.findall(_CAMEL_HUMP.sub(" ", unicodedata.normalize("NFKC", title)).casefold())


def key(title: str) -> str:
    """The same for "Due date", "DUE_DATE" and "dueDate"."""
    return "".join(words(title))


def is_slip(typed: str, meant: str) -> bool:
    """Whether one letter is wrong, missing, extra or out of place; or two, in a long word."""
    if typed == meant or abs(len(typed) - len(meant)) > 2:
        return False
    pairs = enumerate(zip(typed, meant, strict=False))
    first = next((at for at, (x, y) in pairs if x != y), min(len(typed), len(meant)))
    a, b = typed[first:], meant[first:]
    if a[1:] in (b, b[1:]) or a == b[1:] or a[1::-1] + a[2:] == b:
        return True
    return len(meant) > 7 and difflib.SequenceMatcher(None, typed, meant).ratio() >= 0.85


@dataclass(frozen=True)
class Kind:
    """Lists of names are written with commas. The first of `sheets` names the kind."""

    sheets: str
    required: tuple[str, ...]
    titles: dict[str, str]  # by column, beside the column's own name
    loose_titles: dict[str, str] = field(default_factory=dict)  # only if no other title fits
    hints: dict[str, str] = field(default_factory=dict)  # words that are not read, but may be meant
    unsupported: str = ""  # words for what a user may expect to count, though it does not

    @property
    def name(self) -> str:
        return self.sheets.partition(",")[0]

    @cached_property
    def sheet_keys(self) -> list[str]:
        return [key(name) for name in self.sheets.split(",")]

    @cached_property
    def meanings(self) -> dict[str, tuple[str, bool]]:
        """By a title's key, best first: its column, and whether the title is a loose one."""
        own = {column: f"{column},{titles}" for column, titles in self.titles.items()}
        return {
            key(title): (column, loose)
            for loose, table in ((False, own), (True, self.loose_titles))
            for column, titles in table.items()
            for title in titles.split(",")
        }


_JOB = (
    "jobs, job name, job id, job no, job number, order no, order number, order id, order,"
    "work order, task, task name, task id, operation"
)
_MACHINE = "machines, machine name, machine id, resource, work center, work centre, workstation"
_LOOSE_MACHINE = "line, station, equipment, asset"
_START = "from, begin, begins, starts, start time, start date, start at"
_END = "to, until, till, ends, finish, end time, end date, end at, finish time, finish date"

JOBS = Kind(
    "jobs, job, orders, work orders, tasks, job list, order list",
    required=("job", "duration"),
    titles={
        "job": _JOB,
        "duration": "durations, processing time, process time, proc time, run time, job duration",
        "weight": "weights, job weight, priority weight, importance",
        "release": "release date, release time, earliest start, ready time, ready date,"
        "available from, not before",
        "due": "due date, due dates, due time, due by, due at, due on, date due",
        "deadline": "deadlines, hard deadline, deadline date, deadline time, latest end,"
        "latest finish",
        "family": "families, setup family, job family, product family, setup group",
        "resumable": "pausable, can pause, may pause, interruptible",
        "machines": f"machine, eligible machines, allowed machines, eligible, {_MACHINE}",
        "pinned machine": "pin machine, pinned to, pinned on, fixed machine",
        "pinned start": "pin start, pinned at, fixed start, pinned start date, pinned start time",
    },
    loose_titles={
        "job": "name, id, j, item, part, part no, part number, product",
        "duration": "p, pj, processing, time, hours, hrs, minutes, mins, run hours, run minutes",
        "weight": "w, wj",
        "release": "r, rj, arrival, arrival time",
        "due": "d, dj, delivery date, need by, required by",
    },
    hints={
        "weight": "weight, priority, prio, penalty, urgency",
        "release": "release, earliest, start",
        "due": "due, delivery, promised, ship, finish, end",
        "deadline": "deadline, latest",
        "family": "family",
        "resumable": "resumable, preemptive, preemptible, splittable",
        "machines": "machine, machines",
        "pinned start": "pinned, pin, fixed, locked",
    },
    unsupported="setup, changeover, predecessor, predecessors",
)
DOWNTIME = Kind(
    "downtime, downtimes, maintenance, stops, breaks, outages",
    required=("start",),
    titles={
        "machine": _MACHINE,
        "start": _START,
        "end": _END,
        "duration": "length",
        "every": "repeat, repeats, repeat every, period, interval, frequency, recurrence",
    },
    loose_titles={"machine": _LOOSE_MACHINE},
    hints={"machine": "machine, name", "every": "every, repeat, recurring, weekly, daily, days"},
)
SHIFTS = Kind(
    "shifts, shift, shift pattern, shift plan, working hours",
    required=("days", "from", "to"),
    titles={
        "machine": _MACHINE,
        "days": "day, weekday, weekdays, day of week",
        "from": f"start, shift start, {_START}",
        "to": f"end, shift end, {_END}",
    },
    loose_titles={"machine": _LOOSE_MACHINE},
    hints={"machine": "machine"},
    unsupported="break, breaks, lunch, pause, valid, week, weeks, date",
)
HOLIDAYS = Kind(
    "holidays, holiday, public holidays, bank holidays, closures",
    required=("date",),
    titles={
        "machine": _MACHINE,
        "date": f"dates, start, first day, {_START}",
        "to": f"end, last day, {_END}",
    },
    loose_titles={"machine": _LOOSE_MACHINE, "date": "day, holiday, holidays"},
    hints={"machine": "machine", "to": "days, duration, last"},
)
SETUPS = Kind(
    "setups, setup, setup times, changeovers, changeover, changeover times",
    required=("from", "to", "duration"),
    titles={
        "from": "from family, family from, previous",
        "to": "to family, family to, next",
        "duration": "setup, setup time, changeover, changeover time",
    },
    loose_titles={"duration": "time, minutes, mins, hours"},
)
MACHINES = Kind(
    "machines, machine list",
    required=("machine",),
    titles={"machine": _MACHINE},
    loose_titles={"machine": f"name, id, {_LOOSE_MACHINE}"},
    unsupported="speed, efficiency, count, quantity, capacity, available, shifts",
)
SETTINGS = Kind("settings", required=(), titles={})
PLAN = Kind(
    "plan, schedule",
    required=("job", "machine", "start"),
    titles={"job": _JOB, "machine": _MACHINE, "start": _START, "end": _END}
    | {"exact start": "exact start", "exact end": "exact end"},
    loose_titles={"job": "name, id, item, part", "machine": _LOOSE_MACHINE},
)
SIDE_TABLES = (DOWNTIME, SHIFTS, HOLIDAYS, SETUPS)
