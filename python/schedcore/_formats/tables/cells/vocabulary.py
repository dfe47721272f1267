"""The kinds of table, and the names that people give to their sheets and columns."""

from dataclasses import dataclass, field
from functools import cached_property

from .spelling import key, words


@dataclass(frozen=True)
class Kind:
    """Lists of names are written with commas. The first of `sheets` names the kind."""

    sheets: str
    required: tuple[str, ...]
    titles: dict[str, str]  # by column, beside the column's own name
    loose_titles: dict[str, str] = field(default_factory=dict)  # only if no other title fits
    added: dict[str, str] = field(default_factory=dict)  # see `reading/adoption.py`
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

    @cached_property
    def added_meanings(self) -> dict[str, str]:
        """By a title's key, best first: its column."""
        return {
            key(title): column
            for column, titles in self.added.items()
            for title in f"{column},{titles}".split(",")
        }

    @cached_property
    def title_words(self) -> frozenset[str]:
        return frozenset(words(" ".join([*self.titles, *self.titles.values()])))


_JOB = (
    "jobs, job name, job id, job no, job number, order no, order number, order id, order,"
    "work order, task, task name, task id, operation"
)
_LOOSE_ORDER = (
    "production order, prod order, manufacturing order, shop order, works order, work order no,"
    "work order number, work order id, production order no, wo, wo no, mo, mo no, order name"
)
ORDER_KEYS = frozenset(key(title) for title in _JOB.split(",") if "order" in title) | frozenset(
    map(key, _LOOSE_ORDER.split(","))
)
_GROUP = "machine group, machine groups, machine type, resource group, work center group"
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
        "job": f"name, id, j, item, part, part no, part number, product, {_LOOSE_ORDER}",
        "duration": "p, pj, processing, time, hours, hrs, minutes, mins, run hours, run minutes",
        "weight": "w, wj",
        "release": "r, rj, arrival, arrival time",
        "due": "d, dj, delivery date, need by, required by",
    },
    added={
        "quantity": "qty, quantity pcs, qty pcs, quantity pieces, order quantity, order qty,"
        "quantity ordered, qty ordered, planned quantity, planned qty, lot size, batch size,"
        "pieces, number of pieces, no of pieces, pcs, units, parts, menge, st\xfcckzahl",
        "time per piece": "st\xfcckzeit",  # and see `headers.py`
        "setup time": "setup, setup duration, setup time per job, setup per job, setup per order,"
        "setup time per order, setup time per lot, setup time per batch, r\xfcstzeit",
        "status": "job status, order status, operation status, op status, step status,"
        "task status, work order status, wo status, production status, state",
        "done": "is done, completed, complete, finished, closed, cancelled, canceled",
        "remaining": "remaining time, time remaining, remaining work, work remaining, time left,"
        "work left, remaining duration, duration remaining, remaining run time, run time remaining",
        "remaining quantity": "remaining qty, quantity remaining, qty remaining, open quantity,"
        "open qty, quantity left, qty left, pieces left, remaining pieces, remaining pcs",
        "quantity done": "qty done, pieces done, quantity completed, qty completed,"
        "completed quantity, completed qty, quantity produced, qty produced",
        "step": "step no, step nr, step number, routing step, operation no, operation nr,"
        "operation number, op no, op nr, op number, op seq, operation sequence, operation, op,"
        "oper, sequence, sequence no, sequence number, seq, seq no",
        "after": "depends on, predecessor, predecessors, dependency, dependencies, depends,"
        "after job, after jobs, comes after, preceded by, follows, waits for, blocked by,"
        "prerequisite, prerequisites",
        "lag": "lag time, time lag, min lag, wait before, wait time before",
        "needs": "need, requires, resources needed, needed resources, required resources,"
        "resources required, resources",
        "machine group": _GROUP,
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
        "status": "status",
        "remaining": "remaining, progress, complete",
        "step": "step",
        "after": "predecessor, predecessors, depends, after",
        "lag": "lag, wait, waiting, delay, queue, cooling, drying, curing",
        "needs": "needs, tool, tools, tooling, mould, mold, fixture, operator, operators, crew",
    },
    unsupported="setup, changeover, teardown, successor, successors, overlap, efficiency",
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
    added={"days": "day, weekday, weekdays, day of week", "machine group": f"group, {_GROUP}"},
    hints={"machine": "machine, name", "every": "every, repeat, recurring, weekly, daily, days"},
    unsupported="status, cancelled, canceled, active",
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
    added={  # each may carry a number, as in "break 2 from"
        "break from": "break start, break begin, break starts, break start time, break at",
        "break to": "break end, break until, break ends, break end time",
        "break length": "break duration",
        "break": "breaks, break time, break times",
        "machine group": f"group, {_GROUP}",
    },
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
    added={"machine group": f"group, {_GROUP}"},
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
    added={"machine": f"{_MACHINE}, {_GROUP}, {_LOOSE_MACHINE}, group"},
    hints={"machine": "machine"},
)
MACHINES = Kind(
    "machines, machine list",
    required=("machine",),
    titles={"machine": _MACHINE},
    loose_titles={"machine": f"name, id, {_LOOSE_MACHINE}"},
    added={
        "group": f"groups, {_GROUP}, work center, work centre",
        "starts as": "start as, starts with, starting family, start family, initial family,"
        "current family, last family, initial setup, current setup, set up for",
    },
    hints={"group": "group", "starts as": "family, setup"},
    unsupported="speed, efficiency, count, quantity, capacity, available, shifts, status, active",
)
RESOURCES = Kind(
    "resources, resource, resource list",
    required=("resource",),
    titles={
        "resource": "resources, resource name",
        "count": "quantity, qty, units, capacity, available, headcount, how many",
    },
    loose_titles={"resource": "name, tool, operator, role, skill, id", "count": "number, amount"},
    hints={"count": "count, quantity, qty, units, capacity, available, number"},
    unsupported="shift, shifts, days, from, to, start, end, calendar, machine, machines",
)
SETTINGS = Kind("settings", required=(), titles={})
PLAN = Kind(
    "plan, schedule",
    required=("job", "machine", "start"),
    titles={"job": _JOB, "machine": _MACHINE, "start": _START, "end": _END, "family": "family"}
    | {"exact start": "exact start", "exact end": "exact end"},
    loose_titles={"job": "name, id, item, part", "machine": _LOOSE_MACHINE},
)
SIDE_TABLES = (DOWNTIME, SHIFTS, HOLIDAYS, SETUPS, RESOURCES)
