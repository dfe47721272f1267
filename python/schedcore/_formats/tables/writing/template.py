"""A filled-in workbook to start from."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path

from ..cells.grid import Cell
from ..reading.context import FORMAT
from ..reading.sheets import GUIDE
from .sheets import Sheet, write_xlsx

_GOALS_NOTE = (
    "The most important first. Also makespan, max_tardiness, weighted_late, weighted_completion."
)
_GUIDE = [
    ("orders", "order", "Its name. Each order has its own."),
    ("orders", "part, quantity", "What to make, and how many. The part has its steps in routings."),
    ("orders", "release", "Its earliest start."),
    ("orders", "due", "When it should be done. A deadline is when it must be."),
    ("orders", "weight", "How much the order matters: more is more. Empty is 1."),
    ("orders", "status", "An order that is done or cancelled is left out."),
    ("orders", "any other", "Your own, such as Customer. It is copied to the plan."),
    ("routings", "part, step", "A part's rows run in the order of their steps. Or: order, step."),
    ("routings", "machine", "Where the step may run: machines or groups, with commas."),
    ("routings", "time per piece", "Like 2, 90 s or 1.5 h. Or duration, for the whole step."),
    ("routings", "setup time", "Added once. With setup needs, it is a changeover of its own."),
    ("routings", "wait after", "A wait before the next step, as for drying."),
    ("routings", "family", "Its group in the setups sheet."),
    ("routings", "resumable", "yes if it may pause over breaks and nights."),
    ("routings", "needs", "Tools or people, like Crane, 2 Fitter. Counts go in a sheet resources."),
    ("routings", "qty done, actual start", "Progress, in routings by order. See now in settings."),
    ("machines", "machine", "Every machine of the plant."),
    ("machines", "group", "A name that stands for its machines wherever machines are listed."),
    ("machines", "count", "So many alike; or unlimited, as for work that is done outside."),
    ("machines", "starts as", "The family that it is set up for when the plan begins."),
    ("shifts", "machine", "A machine or a resource. Empty is every machine, as in downtime."),
    ("shifts", "days, from, to", "A night such as 22:00 to 06:00 belongs to the day it starts on."),
    ("shifts", "break from, break to", "A break within the shift."),
    ("shifts", "date", "In place of days: a shift on that day alone."),
    ("downtime", "start, end", "A stop. Write never as the end if the machine stays down."),
    ("downtime", "every", "Repeats the stop: 8 h, 1 day, 2 weeks. With daily, times will do."),
    ("holidays", "date, to", "A whole day, or the first and the last."),
    ("setups", "from, to, duration", "The changeover between two families. * is any other."),
    ("setups", "machine", "Empty is every machine. The most specific row counts."),
    ("all", "every column", "Delete what you do not use. Without steps, orders takes a duration."),
]


def sheet_of(name: str, titles: str, rows: Sequence[Sequence[Cell]]) -> Sheet:
    return Sheet(name, dict(zip(titles.split(","), zip(*rows, strict=True), strict=True)))


def write_template(path: Path, today: date) -> None:
    """A small plant, with a plan that begins on the next Monday."""
    monday = datetime.combine(today + timedelta(days=7 - today.weekday()), time())

    def at(day: int, hour: int) -> datetime:
        return monday + timedelta(days=day, hours=hour)

    orders: list[list[Cell]] = [
        ["W101", "Axle", 20, "", at(0, 17), 5, "", "North"],
        ["W102", "Cam", 30, "", at(1, 12), 2, "", "South"],
        ["W103", "Axle", 12, at(0, 13), at(1, 12), 1, "", "East"],
        ["W104", "Gear", 16, "", at(1, 17), 3, "", "North"],
    ]
    routings: list[list[Cell]] = [
        ["Axle", 10, "Turning", 15, 4, "", "steel", "yes"],
        ["Axle", 20, "Mill", 20, 3, "", "steel", "yes"],
        ["Cam", 10, "Mill", 20, 5, "1 h", "brass", "yes"],
        ["Cam", 20, "Lathe 2", 10, "90 s", "", "brass", "no"],
        ["Gear", 10, "Turning", 15, 6, "", "brass", "yes"],
        ["Gear", 20, "Mill", 30, 9, "", "brass", "yes"],
    ]
    machines: list[list[Cell]] = [
        ["Lathe 1", "Turning", "", "steel"],
        ["Lathe 2", "Turning", "", ""],
        ["Mill", "", "", ""],
    ]
    shifts: list[list[Cell]] = [
        ["", "Mon-Fri", "", time(8), time(17), time(12), time(13)],
        ["Mill", "Mon-Thu", "", time(22), time(6), "", ""],
    ]
    stops: list[list[Cell]] = [["Lathe 1", at(1, 14), at(1, 16), "1 week"]]
    setups: list[list[Cell]] = [["steel", "brass", 20, ""], ["*", "*", 10, ""]]
    settings: list[list[Cell]] = [
        ["objective", "weighted_tardiness, total_setup", _GOALS_NOTE],
        ["origin", at(0, 8), "When the plan begins."],
        ["now", "", "To plan again from a later time. Work that has begun goes on first."],
        ["unit", "min", "Of bare numbers: s, min, h or d."],
        ["timezone", "", "Such as Europe/Berlin, to make clock changes count."],
        ["due time", "24:00", "What a due date with no time of day means."],
        ["column", "Customer=extra", "What a title means. extra is a column of your own."],
        ["format", FORMAT, "The version of this layout."],
    ]
    sheets = [
        sheet_of("orders", "order,part,quantity,release,due,weight,status,Customer", orders),
        sheet_of(
            "routings",
            "part,step,machine,setup time,time per piece,wait after,family,resumable",
            routings,
        ),
        sheet_of("machines", "machine,group,count,starts as", machines),
        sheet_of("shifts", "machine,days,date,from,to,break from,break to", shifts),
        sheet_of("downtime", "machine,start,end,every", stops),
        sheet_of("holidays", "machine,date,to", [["", at(4, 0).date(), ""]]),
        sheet_of("setups", "from,to,duration,machine", setups),
        sheet_of("settings", "setting,value,note", settings),
        sheet_of(GUIDE, "column,meaning", [(f"{a}: {b}", text) for a, b, text in _GUIDE]),
    ]
    write_xlsx(sheets, path)
