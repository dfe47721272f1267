"""Why work that has begun cannot stay, in words."""

from ..._base.errors import shown
from ..._model.columns import Columns
from ..._model.numbers import Exact
from .pieces import FINISHED, SERVICE, Pieces


def maintenance_text(columns: Columns, rule: int) -> str:
    machine, name, *_ = columns.maintenance[rule]
    return f"maintenance {shown(name)} on {shown(columns.machine_names[machine])}"


def started_text(columns: Columns, is_service: bool, index: int, start: Exact) -> str:
    subject = maintenance_text(columns, index) if is_service else _job(columns, index)
    return f"{subject} started at {columns.time_text(start)}"


def planned_again(columns: Columns, text: str, until: Exact) -> str:
    return f"{text}; it is planned again, in full, from {columns.time_text(until)}"


def fault_text(columns: Columns, pieces: Pieces, piece: int, rule: str, other: int) -> str:
    """It reads on from the piece's name. `_core.freeze` lists the rules."""
    kind, index, machine, _, end = (column.item(piece) for column in pieces)
    at, machine_name = columns.time_text, shown(columns.machine_names[machine])
    match rule:
        case "release":
            release = 0 if kind == SERVICE else columns.releases.item(index)
            return f"starts before {f'its release at {at(release)}' if release else 'time 0'}"
        case "machine":
            return f"cannot run on {machine_name}"
        case "deadline":
            return f"ends at {at(end)}, after its deadline at {at(columns.deadlines.item(index))}"
        case "down" | "setup_down":
            name = shown(columns.resource_names[other - 1]) if other else machine_name
            return f"{'runs' if rule == 'down' else 'has its changeover'} while {name} is down"
        case "overlap":
            return f"overlaps {_ending(columns, pieces, other)}"
        case "no_room":
            return f"has no room for its changeover on {machine_name}"
        case "pin":
            return f"is in the way of the pinned {_job(columns, pieces.indices.item(other))}"
        case "wear":
            return f"is more work than {maintenance_text(columns, other)} allows without a service"
        case "still_to_do":
            return f"must come after {shown(columns.job_names[other])}, which is still to do"
        case "too_soon":
            return f"comes too soon after {_ending(columns, pieces, other)}"
        case "too_late":
            return f"waits too long after {_ending(columns, pieces, other)}"
        case "not_followed":
            return (
                f"cannot be followed by {shown(columns.job_names[other])} within the maximum wait"
            )
        case "resource":
            return f"finds too few of {shown(columns.resource_names[other])} free"
    raise AssertionError(f"no words for the fault {rule}")


def _job(columns: Columns, job: int) -> str:
    return f"job {shown(columns.job_names[job])}"


def _ending(columns: Columns, pieces: Pieces, piece: int) -> str:
    kind, index, _, _, end = (column.item(piece) for column in pieces)
    if kind == FINISHED:
        return "finished work"
    name = maintenance_text(columns, index) if kind == SERVICE else shown(columns.job_names[index])
    return f"{name}, which ends at {columns.time_text(end)}"
