"""A filled-in workbook to start from."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path

from ..cells.grid import Cell
from ..reading.context import FORMAT
from .sheets import Sheet, write_xlsx

_GOALS_NOTE = (
    "The most important first. Also makespan, max_tardiness, weighted_late, weighted_completion."
)
_GUIDE = [
    ("jobs", "job", "Its name. Each job has its own."),
    ("jobs", "duration", "Like 90, 1:30 or 1.5 h. Or one column per machine: duration Lathe, ..."),
    ("jobs", "weight", "How much the job matters: more is more. Empty is 1."),
    ("jobs", "release", "Its earliest start."),
    ("jobs", "due", "When it should be done."),
    ("jobs", "deadline", "When it must be done."),
    ("jobs", "family", "Its group in the setups sheet."),
    ("jobs", "resumable", "yes if it may pause over breaks and nights."),
    ("jobs", "machines", "Where it may run, with commas. Empty is anywhere."),
    ("jobs", "pinned machine", "With pinned start: the job runs exactly there."),
    ("jobs", "status", "A job that is done or cancelled is left out."),
    ("jobs", "remaining", "The work that is left, in place of the duration."),
    ("jobs", "quantity, time per piece", "In place of duration. A setup time is added once."),
    ("jobs", "order, step", "In place of job: an order's rows run in the order of their steps."),
    ("jobs", "after, lag", "The jobs that must end first, with commas, and the wait after them."),
    ("jobs", "needs", "Tools or people, like Crane, 2 Fitter. Counts go in a sheet resources."),
    ("jobs", "any other", "Your own, such as Customer. It is copied to the plan."),
    ("machines", "machine", "Every machine of the plant."),
    ("machines", "group", "A name that stands for its machines wherever machines are listed."),
    ("machines", "starts as", "The family that it is set up for when the plan begins."),
    ("shifts", "machine", "Empty is every machine, as in downtime and holidays."),
    ("shifts", "days, from, to", "A night such as 22:00 to 06:00 belongs to the day it starts on."),
    ("shifts", "break from, break to", "A break within the shift."),
    ("downtime", "start, end", "A stop. Write never as the end if the machine stays down."),
    (
        "downtime",
        "every",
        "Repeats the stop: 8 h, 1 day, 2 weeks. With daily, times of day will do.",
    ),
    ("holidays", "date, to", "A whole day, or the first and the last."),
    ("setups", "from, to, duration", "The changeover between two families. * is any other."),
    ("setups", "machine", "Empty is every machine. The most specific row counts."),
    ("all", "every column", "Only job and duration are needed. Delete what you do not use."),
]


def sheet_of(name: str, titles: str, rows: Sequence[Sequence[Cell]]) -> Sheet:
    return Sheet(name, dict(zip(titles.split(","), zip(*rows, strict=True), strict=True)))


def write_template(path: Path, today: date) -> None:
    """A small plant, with a plan that begins on the next Monday."""
    monday = datetime.combine(today + timedelta(days=7 - today.weekday()), time())

    def at(day: int, hour: int) -> datetime:
        return monday + timedelta(days=day, hours=hour)

    jobs: list[list[Cell]] = [
        ["Axle", 180, 5, "", at(0, 12), "", "steel", "no", "Lathe", "", "", "North"],
        ["Boom", "6:30", 2, "", at(1, 12), "", "steel", "yes", "", "", "", "North"],
        ["Cam", "1.5 h", 8, "", at(0, 11), at(0, 17), "brass", "no", "", "", "", "South"],
        ["Drum", 200, 4, at(0, 13), at(0, 17), "", "steel", "no", "Mill", "", "", "East"],
        ["Eye", 60, 1, "", at(1, 10), "", "brass", "no", "", "Mill", at(1, 8), "South"],
        ["Fork", 300, 6, "", at(1, 10), "", "steel", "yes", "Lathe, Mill", "", "", "West"],
        ["Gear", 150, 3, "", at(0, 15), "", "brass", "no", "", "", "", "East"],
    ]
    titles = "job,duration,weight,release,due,deadline,family,resumable,machines"
    shifts: list[list[Cell]] = [
        ["", "Mon-Fri", time(8), time(17), time(12), time(13)],
        ["Mill", "Mon-Thu", time(22), time(6), "", ""],
    ]
    stops: list[list[Cell]] = [["Lathe", at(1, 14), at(1, 16), "1 week"]]
    setups: list[list[Cell]] = [["steel", "brass", 20, ""], ["*", "*", 10, ""]]
    settings: list[list[Cell]] = [
        ["objective", "weighted_tardiness, total_setup", _GOALS_NOTE],
        ["origin", at(0, 8), "When the plan begins."],
        ["unit", "min", "Of bare numbers: s, min, h or d."],
        ["timezone", "", "Such as Europe/Berlin, to make clock changes count."],
        ["due time", "24:00", "What a due date with no time of day means."],
        ["format", FORMAT, "The version of this layout."],
    ]
    sheets = [
        sheet_of(
            "jobs",
            f"{titles},pinned machine,pinned start,Customer,status,remaining",
            [[*job, "", ""] for job in jobs],
        ),
        sheet_of("machines", "machine,group,starts as", [["Lathe", "", "steel"], ["Mill", "", ""]]),
        sheet_of("shifts", "machine,days,from,to,break from,break to", shifts),
        sheet_of("downtime", "machine,start,end,every", stops),
        sheet_of("holidays", "machine,date,to", [["", at(4, 0).date(), ""]]),
        sheet_of("setups", "from,to,duration,machine", setups),
        sheet_of("settings", "setting,value,note", settings),
        sheet_of("guide", "column,meaning", [(f"{a}: {b}", text) for a, b, text in _GUIDE]),
    ]
    write_xlsx(sheets, path)
