"""From an instance and options to a result."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from .._base.errors import InputError, counted, listed
from .._base.files import PathLike
from .._base.garbage import collector_paused
from .._base.interrupts import CtrlC, held_interrupts
from .._base.warnings import warn_caller
from .._formats.plans import PlanSource, load_plan
from .._model.columns import NEVER
from .._model.findings import Findings
from .._model.goals import DUE_TERMS, Objective
from .._model.instance import Instance, columns_of
from .._model.numbers import Exact, Number, unscaled
from .._model.result import Result, relative_gap
from .blocks.orders import Orders, are_orders, plan_of_orders
from .callbacks import Callbacks, Progress, StopSignal
from .holding import hold
from .methods import run_method
from .options import merged_options, most_changes, settings_from
from .replan import Start, start_from
from .task import Task


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped `solve`. `result` holds the best schedule until then."""

    __module__ = "schedcore"

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"the best so far is in .result: {self.result!r}"


def solve(
    instance: Instance,
    *,
    objective: Objective | None = None,
    method: str | Callable[..., object] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    gap: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    initial: PlanSource | Orders | None = None,
    freeze_until: Number | datetime | str | None = None,
    max_changes: int | str | None = None,
    parameters: object = None,
    config: PathLike | None = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
    on_result: Callable[[Result], object] | None = None,
    stop: StopSignal | None = None,
) -> Result:
    """Find a good schedule and a bound on the best one.

    The same instance, seed, threads and iterations give the same schedule. Ctrl-C raises
    `Interrupted`, which carries the best schedule so far.

    Args:
        objective: Replaces the instance's. `result.instance` is then the instance with this one.
        method: "auto" unless given. Your own is a function, or its "package.module:function", and
            is called with the instance, a `search.Control` and the parameters.
        time_limit: Seconds. 10 when neither this nor `iterations` is given.
        iterations: Stop after this much work.
        gap: Stop once the certified gap is this small; 0.01 is 1 %.
        seed: 0 unless given.
        threads: All the cores that the process may use, unless given.
        initial: A plan to start from: a result, its dict, its file, or a list of jobs for each
            machine. It is matched by name, and repaired where it no longer fits.
        freeze_until: Keep the work of `initial` that started before this time in place, and
            start nothing else before it. Status and bound then refer to that problem.
        max_changes: Give at most so many jobs of `initial`, or a share such as "10%", another
            machine or turn. Status and bound then refer to such plans.
        parameters: The method's own, as its parameter object or a mapping.
        config: A TOML file of these options. Arguments win over it.
        on_progress: Called about ten times a second. Returning True ends the search.
        on_result: Called as often with the best schedule so far, if it is a new one, and then with
            the result that is returned, if that has a schedule.
        stop: A `threading.Event`. Once it is set, the best schedule so far is returned.
    """
    explicit = {
        "objective": objective,
        "method": method,
        "time_limit": time_limit,
        "iterations": iterations,
        "gap": gap,
        "seed": seed,
        "threads": threads,
        "initial": initial,
        "freeze_until": freeze_until,
        "max_changes": max_changes,
        "parameters": parameters,
    }
    callbacks = Callbacks(on_progress, on_result, stop)
    search = Search(instance, merged_options(explicit, config))
    for warning in search.warnings:
        warn_caller(warning)
    if initial is None and search.instance._columns.ignores_dues:  # a replan has heard it before
        warn_caller(*due_date_advice(search.instance))
    with held_interrupts() as ctrl_c:
        result = search.run(callbacks.progress, ctrl_c, callbacks.result if on_result else None)
        callbacks.finish(result)
    for warning in search.warnings_about(result):
        warn_caller(warning)
    if ctrl_c.presses or result.stopped_by == "interrupted":
        raise Interrupted(result)
    return result


def due_date_advice(instance: Instance) -> list[str]:
    """Where the objective and the due dates do not go together."""
    columns = columns_of(instance)
    if columns.ignores_dues:
        return [
            f"jobs have due dates, but the objective {columns.objective} ignores them; "
            "to keep them, use --objective weighted_tardiness"
        ]
    if columns.terms & DUE_TERMS and columns.dues.size and (columns.dues == NEVER).all():
        return ["no job has a due date, so no job can be late"]
    return []


class Search:
    """A solve whose options are checked and whose start is read, ready to run."""

    def __init__(self, instance: Instance, options: Mapping[str, Any]) -> None:
        self._began = time.perf_counter()
        columns_of(instance)
        if "objective" in options:
            instance = instance._with_objective(options["objective"])
        self.instance = instance
        self._settings = settings_from(options)
        self._start = Start(instance._columns)
        self._until: Exact | None = None
        self._held: list[str] = []
        if "initial" in options:
            with collector_paused():
                self._start_from(options)
        elif "freeze_until" in options:
            raise InputError("freeze_until needs the plan to freeze: give initial too")
        elif "max_changes" in options:
            raise InputError("max_changes needs the plan to compare with: give initial too")
        elif "changed_jobs" in instance._columns.terms:
            raise InputError("changed_jobs needs the plan to compare with: give initial too")
        self.warnings = list(self._start.warnings)

    def _start_from(self, options: Mapping[str, Any]) -> None:
        columns, given = self.instance._columns, options["initial"]
        if "freeze_until" in options:
            if are_orders(given):
                raise InputError(
                    "freeze_until needs a plan with times, and initial has only orders"
                )
            self._until = columns.scaled_time(options["freeze_until"], "freeze_until")
        plan = plan_of_orders(given, columns) if are_orders(given) else load_plan(given, columns)
        start = start_from(columns, plan, self._until)
        columns, self._held, let_go = hold(start.columns, plan)
        if "max_changes" in options and start.initial:
            if self._settings.method != "auto":
                raise InputError("max_changes needs the method 'auto'")
            most = most_changes(options["max_changes"], len(start.initial.jobs))
            self._settings = self._settings._replace(most_changes=most)
            columns = replace(columns, earlier=(start.initial.jobs, start.initial.machines))
        self._start = start._replace(columns=columns, warnings=[*start.warnings, *let_go])

    def run(
        self,
        on_progress: Callable[[Progress], object] | None,
        ctrl_c: CtrlC,
        on_better: Callable[[Result], object] | None = None,
    ) -> Result:
        (columns, hint, *_), settings = self._start, self._settings
        scale = columns.objective_scale

        def report(seconds: float, best: int | None, bound: int, done: int, used: float) -> bool:
            if on_progress:
                objective = None if best is None else unscaled(best, scale)
                gap = relative_gap(best, bound)
                if on_progress(
                    Progress(seconds, objective, unscaled(bound, scale), gap, done, used)
                ):
                    return True
            return ctrl_c.presses > 0

        def show(findings: Findings) -> None:
            if on_better:
                on_better(self._result(replace(findings, stopped_by="running")))

        if settings.time_limit is not None:  # reading the start has used some of it
            settings = settings._replace(time_limit=max(settings.time_limit - self._seconds(), 0))
        findings = run_method(Task(columns, settings, hint, report, on_better and show))
        if ctrl_c.presses and findings.stopped_by == "cancelled":
            findings = replace(findings, stopped_by="interrupted")
        return self._result(findings)

    def _result(self, findings: Findings) -> Result:
        columns, settings, until = self._start.columns, self._settings, self._until
        findings = self._start.restored(findings)
        if self._held:
            findings = replace(findings, held=self._held)
        if self._held and findings.reason:
            held = f"with {listed(self._held, 3)} held as moved by hand"
            findings = replace(findings, reason=f"{held}, {findings.reason}")
        if until is not None and findings.reason:
            frozen = f"with the plan frozen until {columns.time_text(until)}"
            findings = replace(findings, reason=f"{frozen}, {findings.reason}")
        return Result(
            self.instance,
            findings,
            method=settings.method,
            seed=settings.seed,
            seconds=round(self._seconds(), 6),
            freeze_until=None if until is None else unscaled(until, columns.time_scale),
            max_changes=self._changes_allowed(findings),
        )

    def _changes_allowed(self, findings: Findings) -> int | None:
        """As many as were asked for, or more if those could not be avoided."""
        if self._settings.most_changes is None or findings.initial is None:
            return None
        jobs, machines, *_ = findings.placements
        changed = findings.initial.changed(jobs, machines, len(self._start.columns.job_names))
        return max(self._settings.most_changes, int(changed.sum()) if len(jobs) else 0)

    def warnings_about(self, result: Result) -> list[str]:
        if (asked := self._settings.most_changes) == result.max_changes:
            return []
        return [
            f"no plan was found that changes at most {counted(asked or 0, 'job')}; "
            f"this one changes {result.max_changes:,}, the fewest found"
        ]

    def _seconds(self) -> float:
        return time.perf_counter() - self._began
