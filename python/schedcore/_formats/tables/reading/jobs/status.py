"""What the words of a status say of a job."""

from enum import IntEnum
from functools import partial

from ....._base.errors import InputError
from ...cells.grid import Cell, cell_text
from ...cells.spelling import key, words
from ..adoption import adopt
from ..column import Column
from ..table import Table
from ..values import flag_in


class State(IntEnum):
    """Where columns differ, the later state holds."""

    UNSAID = 0
    OPEN = 1  # which may include running
    NOT_BEGUN = 2
    RUNNING = 3
    DONE = 4
    CANCELLED = 5


CLOSED = (State.DONE, State.CANCELLED)
_MOST_DOUBTS = 10
_WORDS = {
    "done": """done complete completed finished ended closed shipped delivered invoiced archived
        teco clsd cnf dlv erledigt fertig abgeschlossen beendet geliefert termin\xe9 termin\xe9e
        fini terminado completado finalizado completato gereed klaar""",
    "cancelled": """cancel cancelled canceled void voided deleted scrapped dlfl storniert annul\xe9
        annul\xe9e cancelado annullato geannuleerd""",
    "held": "hold held blocked suspended stopped gesperrt",
    "running": """started begun progress inprogress process inprocess processing ongoing underway
        running working wip production paused interrupted pcnf partial partly partially arbeit
        bearbeitung begonnen gestartet cours curso proceso corso bezig""",
    "open": """open opened new created draft entered proposed planned unplanned plan firm firmed
        scheduled unscheduled released unreleased confirmed approved accepted ready queued queue
        backlog todo do pending waiting awaiting wait active setup late overdue delayed urgent rush
        rework incomplete unfinished unstarted outstanding ordered assigned reopened crtd rel offen
        neu geplant freigegeben wartend ouvert attente planifi\xe9 abierto pendiente aperto
        gepland""",
    "not yet": "not non un to for before ready waiting awaiting pending released nicht",
    "partly": "partly partially partial part nearly almost half teilweise",
    "filler": "job order work is all fully technically by customer and rel 100",
}
_DONE, _CANCELLED, _HELD, _RUNNING, _OPEN, _NOT_YET, _PARTLY, _FILLER = (
    frozenset(text.split()) for text in _WORDS.values()
)


def read_states(table: Table) -> list[State]:
    """By row. That an order is running says nothing of its steps."""
    states = [State.UNSAID] * len(table)
    for name, read in (("status", _statuses), ("done", _flags)):
        for column in table.offered.get(name, ()):
            own = adopt(table, {name: column}, partial(read, table, column))
            if own and (column.source is not table.source or key(column.title) == "orderstatus"):
                own = [state if state in CLOSED else None for state in own]
            if own:
                states = [max(a, b) if b else a for a, b in zip(states, own, strict=True)]
    return states


def rows_in(states: list[State], *wanted: State) -> list[int]:
    is_any = not set(states).isdisjoint(wanted)
    return [row for row, state in enumerate(states) if state in wanted] if is_any else []


def _flags(table: Table, column: Column) -> list[State | None]:
    closed = State.CANCELLED if key(column.title).startswith("cancel") else State.DONE
    return table.read(column, lambda cell: closed if flag_in(cell) else State.UNSAID)


def _statuses(table: Table, column: Column) -> list[State | None]:
    """A word that is not known is no reason to plan what is done: it is taken for open."""

    def state(cell: Cell) -> State:
        text = cell_text(cell)
        found = _state(text)
        if not (found or column.is_meant or is_understood):
            raise InputError(
                "is no status like open, in progress, done or cancelled "
                f"({column.option('status')} takes any other for open)"
            )
        if not found or not _HELD.isdisjoint(words(text[:100])):
            doubted.append(cell)
        return found or State.OPEN

    doubted: list[Cell] = []
    is_understood = any(_state(cell_text(cell)) for cell in column.distinct)
    states = table.read(column, state)
    for cell in doubted[:_MOST_DOUBTS]:
        table.warn(column.cells.index(cell), column, "is not done or cancelled, so it is planned")
    return states


def _state(text: str) -> State | None:
    parts = set(words(text[:100]))
    # A code may come first, as in "90 - Done".
    numbers = {part for part in parts if part.isdigit()}
    parts -= numbers
    closed = _DONE | _CANCELLED
    if text in ("\u2713", "\u2714"):
        return State.DONE
    if "%" in text and numbers and parts <= closed:
        if numbers - {"0", "00"} == {"100"}:
            return State.DONE
        return State.RUNNING if numbers - {"0", "00"} else State.NOT_BEGUN
    if parts & closed:
        if parts <= closed | _FILLER and not (len(numbers) > 1 and "/" in text):
            return State.CANCELLED if parts & _CANCELLED else State.DONE
        return State.RUNNING if parts & _PARTLY else State.OPEN if parts & _NOT_YET else None
    if parts & _RUNNING:
        return State.NOT_BEGUN if parts & _NOT_YET else State.RUNNING
    return State.OPEN if parts & (_OPEN | _HELD) else None
