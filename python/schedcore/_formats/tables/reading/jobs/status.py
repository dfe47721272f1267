"""Which jobs are done or cancelled, and so are not planned."""

from collections.abc import Callable
from functools import partial

from ....._base.errors import InputError, counted, listed
from ...cells.grid import Cell, cell_text, cell_texts, folded
from ...cells.spelling import words
from ..adoption import adopt, is_meant
from ..column import Column
from ..table import Table

_YES = "yes y true t 1 1.0 x \u2713 \u2714 ja j wahr oui vrai si s\xed"
_NO = "no n false f 0 0.0 nein falsch non faux"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_WORDS = {
    "closed": """done complete completed finished ended closed cancel cancelled canceled void voided
        deleted scrapped shipped delivered invoiced archived teco clsd cnf dlv dlfl erledigt fertig
        abgeschlossen beendet storniert geliefert termin\xe9 termin\xe9e annul\xe9 annul\xe9e fini
        terminado completado finalizado cancelado completato annullato gereed klaar geannuleerd""",
    "held": "hold held blocked suspended stopped gesperrt",
    "open": """open opened new created draft entered planned unplanned plan firm firmed scheduled
        unscheduled released unreleased confirmed approved accepted ready queued queue backlog todo
        do pending waiting awaiting wait started progress process processing ongoing running active
        working wip production setup paused interrupted late overdue delayed urgent rush rework
        incomplete unfinished outstanding ordered assigned reopened crtd rel pcnf offen neu geplant
        freigegeben arbeit bearbeitung begonnen gestartet wartend ouvert cours attente planifi\xe9
        abierto pendiente curso proceso aperto corso gepland bezig""",
    "partly": "not un partly partially partial part nearly almost half to nicht teilweise",
    "filler": "job order work is all fully technically by customer and rel 100",
}
_CLOSED, _HELD, _OPEN, _PARTLY, _FILLER = (frozenset(text.split()) for text in _WORDS.values())


def flag_in(cell: Cell) -> bool:
    flag = _FLAGS.get(folded(cell_text(cell)).rstrip("."))
    if flag is None:
        raise InputError("is not yes or no")
    return flag


def closed_rows(table: Table) -> set[int]:
    closed: set[int] = set()
    readers: dict[str, Callable[[Table, Column], list[bool | None]]] = {
        "status": _read_status,
        "done": lambda table, column: table.read(column, flag_in),
    }
    for name, read in readers.items():
        for column in table.offered.get(name, ()):
            flags = adopt(table, {name: column}, partial(read, table, column)) or []
            if rows := [row for row, flag in enumerate(flags) if flag]:
                names = cell_texts([table.columns["job"].cells[row] for row in rows])
                table.problems.note(
                    f"{table.grid.name}: {column.name(table.grid)} leaves out "
                    f"{counted(len(rows), 'job')} whose status is done or cancelled: "
                    + listed(names, most=5)
                )
                closed.update(rows)
    return closed


def _read_status(table: Table, column: Column) -> list[bool | None]:
    def is_closed(cell: Cell) -> bool:
        state = _state(cell_text(cell))
        if state is None and not is_meant(table, column):
            raise InputError(
                "is no status like open, in progress, done or cancelled "
                f"({column.option('status')} takes any other for open)"
            )
        if state in (None, "held"):
            table.warn(
                column.cells.index(cell), column, "is not done or cancelled, so it is planned"
            )
        return state == "closed"

    return table.read(column, is_closed)


def _state(text: str) -> str | None:
    parts = set(words(text[:100]))
    # A code may come first, as in "90 - Done".
    numbers = {part for part in parts if part.isdigit()}
    parts -= numbers
    if text in ("\u2713", "\u2714"):
        return "closed"
    if "%" in text and numbers and parts <= _CLOSED:
        return "closed" if numbers in ({"100"}, {"100", "0"}, {"100", "00"}) else "open"
    if parts & _CLOSED:
        if parts <= _CLOSED | _FILLER and not (len(numbers) > 1 and "/" in text):
            return "closed"
        return "open" if parts & _PARTLY else None
    if parts & _HELD:
        return "held"
    return "open" if parts & _OPEN or parts & {"partial", "partly"} else None
