"""The rules that a job must keep on its machine, each broken one put in words."""

from collections.abc import Iterator
from typing import NamedTuple

from .._base.errors import shown
from .._model.columns import CANNOT_RUN, NEVER, NOT_PINNED, Columns
from .._model.downtime import FOREVER, Downtime
from .._model.numbers import Exact

NO_JOB = -1


class Run(NamedTuple):
    """With NO_JOB, it stands for whatever else left the machine set up for `family`."""

    job: int
    start: Exact
    end: Exact  # FOREVER if the work is never done
    family: str | None

    @property
    def is_job(self) -> bool:
        return self.job != NO_JOB

    def span(self) -> tuple[Exact, Exact]:
        return self.start, self.end


class MachineRules:
    def __init__(self, columns: Columns, machine: int) -> None:
        self._columns = columns
        self._machine = machine
        self._downtime = Downtime(columns.calendars[machine])
        self._name = shown(columns.machine_names[machine])
        self._at = columns.time_text
        family = columns.starts_as[machine]
        self.at_first = None if family is None else Run(NO_JOB, 0, 0, family)

    def run(self, job: int, start: Exact) -> Run:
        """The job from `start` until its work is done."""
        work = max(self._columns.duration(job, self._machine), 0)
        pauses = self._columns.resumable.item(job)
        end = self._downtime.finish(start, work) if pauses else start + work
        return Run(job, start, end, self._columns.family(job))

    def changeover(self, before: Run | None, run: Run) -> int:
        if before is None or not self._columns.has_setups:
            return 0
        return self._columns.changeover(self._machine, before.family, run.family)

    def faults(self, run: Run, before: Run | None) -> Iterator[str]:
        """What is wrong with `run` when it follows `before`. Each reads on from the job's name."""
        yield from self._own_faults(run)
        yield from self._calendar_faults(run)
        if before is not None:
            yield from self.sequence_faults(run, before)

    def _own_faults(self, run: Run) -> Iterator[str]:
        columns, at, (job, start, end, _) = self._columns, self._at, run
        if start < (release := columns.releases.item(job)):
            limit = f"its release at {at(release)}" if release else "time 0"
            yield f"starts at {at(start)}, before {limit}"
        if NEVER != (deadline := columns.deadlines.item(job)) < end < FOREVER:
            yield f"ends at {at(end)}, after its deadline at {at(deadline)}"
        pin = columns.pinned_machines.item(job), columns.pinned_starts.item(job)
        if pin[0] != NOT_PINNED and pin != (self._machine, start):
            yield (
                f"is pinned to {shown(columns.machine_names[pin[0]])} at {at(pin[1])}, "
                f"but starts on {self._name} at {at(start)}"
            )

    def _calendar_faults(self, run: Run) -> Iterator[str]:
        job, start, end, _ = run
        work = self._columns.duration(job, self._machine)
        if work == CANNOT_RUN:
            yield f"cannot run on {self._name}"
            return
        needed = self.run(job, start).end
        if needed == FOREVER:
            yield f"never finishes, as {self._name} goes down for good"
        elif end != needed:
            yield (
                f"ends at {self._at(end)}, but its work of {self._columns.length_text(work)} "
                f"on {self._name} from {self._at(start)} is done at {self._at(needed)}"
            )
        if work and self._columns.resumable.item(job):
            if self._downtime.next_down(start) == start:
                yield f"starts while {self._down(start)}"
        elif (clash := self._downtime.first_clash(start, needed)) is not None:
            yield f"runs while {self._down(clash)}"

    def sequence_faults(self, run: Run, before: Run) -> Iterator[str]:
        setup, start = self.changeover(before, run), run.start
        if not before.is_job:
            if setup and start - setup < before.end:
                yield (
                    f"starts on {self._name} at {self._at(start)} and leaves no room for its "
                    f"changeover of {self._columns.length_text(setup)} from "
                    f"{shown(before.family)}, which may begin at {self._at(before.end)}"
                )
        elif start - setup < before.end:
            other = shown(self._columns.job_names[before.job])
            ends = "never ends" if before.end == FOREVER else f"ends at {self._at(before.end)}"
            clash = "overlaps"
            if start >= before.end:
                length = self._columns.length_text(setup)
                clash = f"leaves no room for its changeover of {length} after"
            yield f"starts on {self._name} at {self._at(start)} and {clash} {other}, which {ends}"
        if setup and (down := self._downtime.first_clash(start - setup, start)) is not None:
            yield f"has its changeover while {self._down(down)}"

    def _down(self, time: Exact) -> str:
        back = self._downtime.next_up(time)
        until = "for good" if back == FOREVER else f"until {self._at(back)}"
        return f"{self._name} is down, at {self._at(time)} and {until}"
