"""The tables of the plant and the plan, and the names of their sheets and columns."""

from dataclasses import replace

from .catalogue import Field, Kind, Type, by_name
from .job_columns import GROUP_TITLES, JOB_TITLES, MACHINE_TITLES

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_LOOSE_MACHINE = "line, station, equipment, asset"
_START = "from, begin, begins, starts, start time, start date, start at"
_END = "to, until, till, ends, finish, end time, end date, end at, finish time, finish date"
_DAYS = "day, weekday, weekdays, day of week"
_EVERY = "repeat, repeats, repeat every, period, interval, frequency, recurrence"

_MACHINE = Field("machine", titles=MACHINE_TITLES, loose=_LOOSE_MACHINE, hints="machine")
_WHOSE = (
    replace(_MACHINE, yields=("resource", "person")),
    Field("machine group", titles=f"group, {GROUP_TITLES}", since=2),
    Field("person", titles="employee, worker, operator, who", since=3),
)

DOWNTIME = Kind(
    "downtime, downtimes, maintenance, stops, breaks, outages",
    required=("start",),
    fields=by_name(
        (
            *_WHOSE,
            replace(_WHOSE[0], hints="machine, name"),
            Field("start", Type.START, _START, later="down from, from date, date from"),
            Field("end", Type.END, _END, later="down until, down to, to date, date to"),
            Field("duration", Type.LENGTH, "length"),
            Field(
                "every", Type.LENGTH, _EVERY, hints="every, repeat, recurring, weekly, daily, days"
            ),
            Field("days", titles=_DAYS, since=2),
        )
    ),
    unsupported="status, cancelled, canceled, active",
)
SHIFTS = Kind(
    "shifts, shift, shift pattern, shift plan, working hours",
    required=("days", "from", "to"),
    fields=by_name(
        (
            *_WHOSE,
            Field("days", titles=_DAYS),
            Field(
                "from",
                titles=f"start, shift start, {_START}",
                later="from time, time from",
                yields=("start date", "valid from"),
            ),
            Field(
                "to",
                titles=f"end, shift end, {_END}",
                later="to time, time to",
                yields=("end date", "valid until"),
            ),
            # Each title of a break may carry a number, as in "break 2 from".
            Field(
                "break from",
                titles="break start, break begin, break starts, break start time, break at",
                since=2,
                repeats=True,
            ),
            Field(
                "break to",
                titles="break end, break until, break ends, break end time",
                since=2,
                repeats=True,
            ),
            Field("break length", Type.LENGTH, "break duration", since=2, repeats=True),
            Field("break", Type.LENGTH, "breaks, break time, break times", since=2, repeats=True),
            Field(
                "date", Type.DAY, "shift date, work date, calendar date", since=3, stands_for="days"
            ),
            Field(
                "valid from",
                Type.DAY,
                "effective from, effective date, starting date, from date, date from, first day",
                since=3,
            ),
            Field(
                "valid until",
                Type.DAY,
                "valid to, valid till, valid through, effective to, effective until, ending date,"
                "to date, date to, last day",
                since=3,
            ),
            Field("working day", Type.FLAG, "is working day, workday, working, active", since=3),
            *(Field(day, Type.FLAG, day[:3], since=3, stands_for="days") for day in WEEKDAYS),
            Field(
                "count",
                Type.COUNT,
                "headcount, how many, number of people, number of operators, people, staff",
                since=3,
                hints="count, capacity, crew, operators, quantity, number",
            ),
        )
    ),
    unsupported="break, breaks, lunch, pause, valid, week, weeks, date",
)
HOLIDAYS = Kind(
    "holidays, holiday, public holidays, bank holidays, closures",
    required=("date",),
    fields=by_name(
        (
            *_WHOSE,
            Field(
                "date",
                Type.DAY,
                f"dates, start, first day, {_START}",
                loose="day, holiday, holidays",
            ),
            Field("to", Type.DAY, f"end, last day, {_END}", hints="days, duration, last"),
        )
    ),
)
SETUPS = Kind(
    "setups, setup, setup times, changeovers, changeover, changeover times",
    required=("from", "to", "duration"),
    fields=by_name(
        (
            Field("from", titles="from family, family from, previous", later="from job"),
            Field("to", titles="to family, family to, next", later="to job"),
            Field(
                "duration",
                Type.LENGTH,
                "setup, setup time, changeover, changeover time",
                loose="time, minutes, mins, hours",
            ),
            Field(
                "machine",
                titles=f"{MACHINE_TITLES}, {GROUP_TITLES}, {_LOOSE_MACHINE}, group",
                since=2,
                hints="machine",
            ),
        )
    ),
)
MACHINES = Kind(
    "machines, machine list",
    required=("machine",),
    fields=by_name(
        (
            Field("machine", titles=MACHINE_TITLES, loose=f"name, id, {_LOOSE_MACHINE}"),
            Field(
                "group",
                titles=f"groups, {GROUP_TITLES}, work center, work centre",
                since=2,
                hints="group",
            ),
            Field(
                "starts as",
                titles="start as, starts with, starting family, start family, initial family,"
                "current family, last family, initial setup, current setup, set up for",
                since=2,
                hints="family, setup",
            ),
            Field(
                "count",
                titles="number of machines, no of machines, machine count, num machines, how many,"
                "quantity, qty, units, number of units, parallel machines",
                since=3,
                hints="count, quantity, capacity, number",
            ),
            Field(
                "efficiency",
                Type.SHARE,
                "efficiency percent, percent efficiency, efficiency factor, time efficiency,"
                "speed factor, relative speed",
                since=3,
                hints="efficiency, speed, oee",
            ),
            Field("resumable setups", Type.FLAG, "resumable setup, setups may pause", since=3),
        )
    ),
    unsupported="available, shifts, status, active",
)
RESOURCES = Kind(
    "resources, resource, resource list",
    required=("resource",),
    fields=by_name(
        (
            Field(
                "resource",
                titles="resources, resource name",
                loose="name, tool, operator, role, skill, id",
                later="person, employee, worker",
                yields=("skill", "skills"),
            ),
            Field(
                "count",
                Type.COUNT,
                "quantity, qty, units, capacity, available, headcount, how many",
                loose="number, amount",
                hints="count, quantity, qty, units, capacity, available, number",
            ),
            Field(
                "skills",
                titles="groups, group, qualifications, roles, pool, pools",
                since=3,
                hints="skills, skill",
            ),
        )
    ),
    unsupported="shift, shifts, days, from, to, start, end, calendar, machine, machines",
)
MAINTENANCE = Kind(
    "maintenance, maintenance plan, services",
    required=("duration",),
    fields=by_name(
        (
            _MACHINE,
            Field("name", titles="service, task, maintenance, activity", loose="description"),
            Field("duration", Type.LENGTH, "length", loose="time, hours, minutes"),
            Field("earliest", Type.START, "earliest start, not before, window start, window from"),
            Field("latest", Type.END, "latest end, latest finish, window end, window to, done by"),
            Field("every", Type.LENGTH, _EVERY, hints="every, repeat"),
            Field(
                "after work",
                Type.LENGTH,
                "after run time, after running time, after running, after operating time",
                hints="after",
            ),
            Field("worked", Type.LENGTH, "already worked, worked so far, since last service"),
            Field("needs", titles="need, requires, resources", hints="needs, fitter, crew"),
        )
    ),
)
SETTINGS = Kind("settings", required=(), fields={})
PLAN = Kind(
    "plan, schedule",
    required=("job", "machine", "start"),
    fields=by_name(
        (
            Field("job", titles=JOB_TITLES, loose="name, id, item, part", is_ranked=True),
            Field("machine", titles=MACHINE_TITLES, loose=_LOOSE_MACHINE, is_ranked=True),
            Field("start", Type.START, _START, is_ranked=True),
            Field("end", Type.END, _END, is_ranked=True),
            Field("setup start", Type.START),
            *map(Field, ("exact start", "exact end", "exact setup start")),
            *map(Field, ("family", "maintenance", "held")),
        )
    ),
    is_strict=False,
)
SIDE_TABLES = (DOWNTIME, SHIFTS, HOLIDAYS, SETUPS, RESOURCES, MAINTENANCE)
