"""Does the runs that a folder lacks."""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from numbers import Integral
from pathlib import Path
from typing import Any

from msgspec import structs

from .._base.errors import InputError, counted, listed, shown
from .._base.extras import import_extra
from .._base.files import PathLike, as_path
from .._base.interrupts import held_interrupts
from .._base.limits import MAX_BATCH_RUNS, require_at_most
from .._core import __version__
from .._model.instance import Instance
from .._solving.options import usable_cores
from .folder import Agenda, Folder
from .local import run_locally
from .progress import Bar, progress_bar
from .records import Key, Plan, Subject
from .request import labelled_methods, named_instances, seed_list
from .stored import Batch, failure_text
from .worker import Answer, Order


class Runner:
    """A batch whose request is checked, ready to run."""

    def __init__(
        self,
        instances: object,
        folder: PathLike,
        *,
        methods: object,
        seeds: object,
        options: Mapping[str, Any],
        workers: int | None,
        scheduler: str | None,
        read: Callable[[Path], Instance],
        warn: Callable[[str], None],
    ) -> None:
        self._sources = named_instances(instances)
        self._entries = labelled_methods(methods, options)
        self._methods = {label: entry.options for label, entry in self._entries.items()}
        self._seeds = seed_list(seeds)
        runs = len(self._sources) * len(self._methods) * len(self._seeds)
        require_at_most(runs, MAX_BATCH_RUNS, "runs")
        _require_one_place(workers, scheduler)
        self._workers, self._scheduler, self._read, self._warn = workers, scheduler, read, warn
        self._folder = Folder.create(as_path(folder))
        self.names: list[str] = []  # the instances that could be read
        self.found = self.finished = self.failed = 0

    def run(self, show_progress: bool) -> Batch:
        with progress_bar(show_progress) as bar:
            keys = self._missing(self._plan(bar))
            bar.begin("Solving", len(keys))
            if keys:
                with closing(self._answers(keys)) as answers:
                    for answer in answers:
                        self._store(answer)
                        bar.advance(self.failed)
            batch = Batch.read(self._folder.path)
            bar.begin("Picking the best", len(self.names))
            for name in self.names:
                batch._save_best(name)
                bar.advance(self.failed)
        return batch

    def _plan(self, bar: Bar) -> Plan:
        agenda = self._folder.agenda()
        subjects: dict[str, Subject] = {}
        unreadable = {}
        bar.begin("Reading", len(self._sources))
        for name, source in self._sources.items():
            try:
                instance = source if isinstance(source, Instance) else self._read(source)
            except InputError as error:
                unreadable[name] = str(error).encode(errors="backslashreplace").decode()
            else:
                subjects[name] = self._folder.add_instance(instance, agenda.instances.get(name))
            bar.advance(0)
        if not subjects:
            first, *others = unreadable.values()
            more = f"\n{counted(len(others), 'other instance')} cannot be read either"
            raise InputError(first + (more if others else ""))
        for cause in unreadable.values():
            self._warn(f"left out: {cause}")
        self.failed += len(unreadable) * len(self._methods) * len(self._seeds)
        self.names = list(subjects)
        adopted = self._adopt_runs(agenda)
        plan = Plan(subjects, unreadable, self._methods, self._seeds, adopted)
        instances, labels = agenda.add(plan)
        own = [label for label in labels if self._methods[label].code]
        for changed, what in (
            (instances, "the contents"),
            ([label for label in labels if label not in own], "the options"),
            (own, "the code or the options"),
        ):
            if changed:
                self._warn(f"{what} of {listed(changed)} changed: the earlier runs no longer count")
        self._folder.add_plan(plan)
        for name in instances:
            self._folder.remove_best(name)
        return plan

    def _adopt_runs(self, agenda: Agenda) -> dict[str, str]:
        """Goes on with the runs that the first releases made of the caller's own methods."""
        adopted = {}
        for label, (options, _, first_fingerprint, _) in self._entries.items():
            if options.code is None:
                continue
            as_stored = structs.replace(options, code=first_fingerprint)
            stored = (cells[label][0] for cells in agenda.cells.values() if label in cells)
            if label not in agenda.adopted and as_stored in stored:
                self._warn(
                    f"the runs of {shown(label)} are kept, but the release that made them missed "
                    "changes in classes and other modules; if there were any, use a new label"
                )
            elif agenda.adopted.get(label) != options.code:
                continue
            self._methods[label], adopted[label] = as_stored, options.code
        return adopted

    def _missing(self, plan: Plan) -> list[Key]:
        missing, versions, kept = [], set(), set()
        for name, subject in plan.instances.items():
            # Methods take turns, so that a change in a machine's speed meets them alike.
            for seed in plan.seeds:
                for label, options in plan.methods.items():
                    key = Key(name, subject.hash, label, options, seed)
                    if (record := self._folder.record(key)) and record.figures:
                        versions.add(record.figures.version)
                        kept.add(label)
                        self.found += 1
                    else:
                        missing.append(key)
        if others := sorted(versions - {__version__}):
            self._warn(f"runs made by schedcore {listed(others)} are kept; this is {__version__}")
        for label in sorted(kept):
            if doubts := self._entries[label].doubts:
                self._warn(
                    f"the runs of {shown(label)} are kept, but it uses {listed(doubts)}, and a "
                    "change in what it reads goes unnoticed; if there was one, use a new label"
                )
        return missing

    def _answers(self, keys: Sequence[Key]) -> Generator[Answer, None, None]:
        threads = max(key.options.threads for key in keys)
        if self._scheduler is not None:
            from .cluster import run_on_cluster

            return run_on_cluster(self._orders(keys), self._scheduler, threads, self._warn)
        cores = usable_cores()
        room = max(cores // threads, 1)
        workers = min(self._workers or room, room)
        if (self._workers or 1) * threads > cores:
            self._warn(
                f"there is room for {counted(cores, 'thread')} here, and a run takes {threads}: "
                f"using {counted(workers, 'worker')}"
            )
        return run_locally(self._orders(keys), workers)

    def _orders(self, keys: Sequence[Key]) -> Iterator[Order]:
        digest, stored = None, b""
        for key in keys:
            if key.instance_hash != digest:
                digest, stored = key.instance_hash, self._folder.instance_bytes(key.instance_hash)
            yield Order(key, stored, function=self._entries[key.label].function)

    def _store(self, answer: Answer) -> None:
        with held_interrupts() as ctrl_c:
            self._folder.add_record(answer.record, answer.result)
            if answer.record.figures:
                self.finished += 1
            else:
                self.failed += 1
                self._warn(f"failed: {failure_text(answer.record)}")
        if ctrl_c.presses:
            raise KeyboardInterrupt


def _require_one_place(workers: Any, scheduler: object) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("give either workers or a scheduler: a cluster has workers of its own")
    if workers is not None and not (isinstance(workers, Integral) and int(workers) >= 1):
        raise InputError(f"workers must be a whole number, 1 or more, not {shown(workers)}")
    if scheduler is not None:
        if not (scheduler and isinstance(scheduler, str)):
            raise InputError(f"scheduler must be an address, not {shown(scheduler)}")
        import_extra("distributed", extra="cluster", purpose="running on a cluster")
