"""The rules that a job must keep on its machine, each broken one put in words."""

from collections.abc import Iterator
from typing import NamedTuple

from .._base.errors import shown
from .._model.columns import CANNOT_RUN, NEVER, NOT_PINNED, Columns
from .._model.downtime import FOREVER, Downtime, JointDowntimes
from .._model.numbers import Exact
from .people import Held

NO_JOB = -1


class Run(NamedTuple):
    """With NO_JOB, it stands for whatever else left the machine set up for `family`."""

    job: int
    start: Exact
    end: Exact  # FOREVER if the work is never done
    family: str | None
    held: Held = ()
    setup_held: Held = ()
    setup_start: Exact | None = None  # as the plan states it

    @property
    def is_job(self) -> bool:
        return self.job != NO_JOB


class MachineRules:
    def __init__(self, columns: Columns, machine: int, downtimes: JointDowntimes) -> None:
        self._columns = columns
        self._machine = machine
        self._downtimes = downtimes
        self._downtime = self._downtimes.of(machine)
        self._name = shown(columns.machine_names[machine])
        self._at = columns.time_text
        family = columns.starts_as[machine]
        self.at_first = None if family is None else Run(NO_JOB, 0, 0, family)

    def run(self, job: int, start: Exact, held: Held = ()) -> Run:
        """The job from `start` until its work is done."""
        work = max(self._columns.duration(job, self._machine), 0)
        return Run(job, start, self._end(job, start, work, held), self._columns.family(job), held)

    def _end(self, job: int, start: Exact, work: int, held: Held) -> Exact:
        pauses = self._columns.resumable.item(job)
        return self._joint(held).finish(start, work) if pauses else start + work

    def changeover(self, before: Run | None, run: Run) -> int:
        columns = self._columns
        if not columns.has_setups:
            return 0
        between = columns.changeover(self._machine, before.family, run.family) if before else 0
        return between + columns.own_setups.item(run.job)

    def begin(self, run: Run, setup: int) -> Exact:
        """When the changeover begins."""
        if setup and run.setup_start is not None and self._columns.resumable_setups[self._machine]:
            return run.setup_start
        return run.start - setup

    def faults(self, run: Run, before: Run | None) -> Iterator[str]:
        """What is wrong with `run` when it follows `before`. Each reads on from the job's name."""
        yield from self._own_faults(run)
        yield from self._calendar_faults(run)
        yield from self.sequence_faults(run, before)

    def _own_faults(self, run: Run) -> Iterator[str]:
        columns, at, (job, start, end) = self._columns, self._at, run[:3]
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
        job, start, end = run[:3]
        work = self._columns.duration(job, self._machine)
        if work == CANNOT_RUN:
            yield f"cannot run on {self._name}"
            return
        needed = self._end(job, start, work, run.held)
        if needed == FOREVER:
            gone = self._name
            if self._downtime.finish(start, work) < FOREVER:
                gone = f"what it needs on {self._name}"
            yield f"never finishes, as {gone} goes down for good"
        elif end != needed:
            yield (
                f"ends at {self._at(end)}, but its work of {self._columns.length_text(work)} "
                f"on {self._name} from {self._at(start)} is done at {self._at(needed)}"
            )
        if work and self._columns.resumable.item(job):
            if self._joint(run.held).next_down(start) == start:
                yield f"starts while {self._down(start, run.held)}"
        elif down := self.stop_within(start, needed, run.held if work else ()):
            yield f"runs while {down}"

    def sequence_faults(self, run: Run, before: Run | None) -> Iterator[str]:
        setup, start = self.changeover(before, run), run.start
        begin, length = self.begin(run, setup), self._columns.length_text
        if before is None or not before.is_job:
            if setup and begin < (free := before.end if before else 0):
                origin = f" from {shown(before.family)}" if before and before.family else ""
                yield (
                    f"starts on {self._name} at {self._at(start)} and leaves no room for its "
                    f"changeover of {length(setup)}{origin}, which may begin at {self._at(free)}"
                )
        elif begin < before.end:
            other = shown(self._columns.job_names[before.job])
            ends = "never ends" if before.end == FOREVER else f"ends at {self._at(before.end)}"
            clash = "overlaps"
            if start >= before.end:
                clash = f"leaves no room for its changeover of {length(setup)} after"
            yield f"starts on {self._name} at {self._at(start)} and {clash} {other}, which {ends}"
        if setup:
            yield from self._changeover_faults(run, begin, setup)

    def _changeover_faults(self, run: Run, begin: Exact, setup: int) -> Iterator[str]:
        start, held = run.start, run.setup_held
        if begin == start - setup:
            if down := self.stop_within(begin, start, held):
                yield f"has its changeover while {down}"
            return
        downtime = self._joint(held)
        if downtime.next_down(begin) == begin:
            yield f"begins its changeover while {self._down(begin, held)}"
        elif (done := downtime.finish(begin, setup)) > start or downtime.next_up(done) < start:
            yield (
                f"starts at {self._at(start)}, but its changeover of "
                f"{self._columns.length_text(setup)} from {self._at(begin)} is "
                + ("never done" if done == FOREVER else f"done at {self._at(done)}")
            )

    def stop_within(self, start: Exact, end: Exact, held: Held) -> str | None:
        """The first stop that the span meets, of the machine or of what is held, in words."""
        clash = self._joint(held).first_clash(start, end)
        return None if clash is None else self._down(clash, held)

    def _joint(self, held: Held) -> Downtime:
        if not (held and self._columns.special_rules):
            return self._downtime
        return self._downtimes.of(self._machine, (resource for resource, _ in held))

    def _down(self, time: Exact, held: Held) -> str:
        name, back = self._name, self._downtime.next_up(time)
        for resource, _ in held:
            if back == time:
                name = shown(self._columns.resource_names[resource])
                back = self._downtimes.of_resource(resource).next_up(time)
        until = "for good" if back == FOREVER else f"until {self._at(back)}"
        return f"{name} is down, at {self._at(time)} and {until}"
