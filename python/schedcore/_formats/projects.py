"""PSPLIB's single-mode projects: activities with successors, and renewable resources."""

import re

from .._base.errors import InputError, counted, located, shown
from .._base.limits import MAX_MACHINES, require_at_most
from .._model.instance import Instance
from .job_shops import whole_numbers

_SECTIONS = ("PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "RESOURCEAVAILABILITIES")
_OTHER_RESOURCES = re.compile(r"(nonrenewable|doubly constrained)[ \t]*:[ \t]*[1-9]", re.IGNORECASE)
Lines = list[tuple[int, list[int]]]  # each one's number, and the numbers on it


def read_project(text: str, objective: str) -> Instance:
    """Each activity gets a machine of its own. The empty first and last ones are left out."""
    if found := _OTHER_RESOURCES.search(text):
        raise InputError(f"it has {found[1].lower()} resources; only renewable ones can be read")
    links, requests, availabilities = _sections(text)
    require_at_most(len(links) - 2, MAX_MACHINES, "activities")
    befores = _predecessors(links)
    if len(requests) != len(links):
        raise InputError(
            f"{counted(len(links), 'job')} in {_SECTIONS[0]}, but {len(requests):,} in the next"
        )
    counts = [count for _, numbers in availabilities for count in numbers]
    for job, (line, numbers) in enumerate(requests, 1):
        if numbers[:2] != [job, 1] or len(numbers) != 3 + len(counts):
            with located(f"line {line}"):
                raise InputError(
                    f"must hold job {job}, mode 1, a duration and {counted(len(counts), 'request')}"
                )
    is_loose = {1: not befores[1], len(links): not links[-1][1][2]}
    dummies = {
        job for job, loose in is_loose.items() if loose and not any(requests[job - 1][1][2:])
    }
    jobs = [
        {
            "name": f"J{job}",
            "duration": {f"M{job}": duration},
            "after": [f"J{before}" for before in befores[job] if before not in dummies],
            "needs": {f"R{at}": units for at, units in enumerate(needs, 1) if units},
        }
        for _, (job, _, duration, *needs) in requests
        if job not in dummies
    ]
    machines = [{"name": f"M{job}"} for job in befores if job not in dummies]
    resources = [{"name": f"R{at}", "count": count} for at, count in enumerate(counts, 1) if count]
    return Instance.from_dict(
        {"objective": objective, "machines": machines, "jobs": jobs, "resources": resources}
    )


def _sections(text: str) -> list[Lines]:
    sections: dict[str, Lines] = {}
    current: Lines | None = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if (title := " ".join(line.rstrip(":").upper().split())) in _SECTIONS:
            if title in sections:
                raise InputError(f"line {number}: {shown(line)} comes twice")
            current = sections[title] = []
        elif line.startswith("*"):
            current = None
        elif current is not None and line.strip("-") and (current or not line[0].isalpha()):
            with located(f"line {number}"):
                current.append((number, whole_numbers(line.split())))
    for title in _SECTIONS:
        if not sections.get(title):
            raise InputError(f"the section {title} is missing or empty; is the format right?")
    return [sections[title] for title in _SECTIONS]


def _predecessors(links: Lines) -> dict[int, list[int]]:
    befores: dict[int, list[int]] = {job: [] for job in range(1, len(links) + 1)}
    for job, (line, numbers) in enumerate(links, 1):
        with located(f"line {line}"):
            if len(numbers) < 3 or numbers[0] != job or numbers[2] != len(numbers) - 3:
                raise InputError(f"must hold job {job}, its modes, a count, and so many successors")
            if numbers[1] != 1:
                raise InputError(f"job {job} has {numbers[1]} modes; only one mode can be read")
            for successor in numbers[3:]:
                if successor not in befores:
                    raise InputError(f"there is no job {successor}")
                befores[successor].append(job)
    return befores
