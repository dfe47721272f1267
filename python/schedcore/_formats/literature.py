"""The text layouts of published benchmark sets."""

import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path

import numpy as np

from .._base.decoding import decode
from .._base.errors import InputError, counted, located, shown
from .._base.files import read_bytes
from .._base.limits import MAX_CELLS, MAX_JOBS, MAX_MACHINES, MAX_TABLE_BYTES, require_at_most
from .._model.instance import Instance
from .._model.numbers import Ints
from .._model.parts import Machine
from .job_shops import read_flexible_job_shop, read_flow_shop, read_job_shop
from .projects import read_project
from .read_options import ReadOptions
from .tables.reading.settings import machines_of, notation_of

_COMMENT = re.compile(r"^[ \t]*(?:#|c[ \t]).*", re.MULTILINE)
_PCMAX_MARK = re.compile(r"^[ \t]*p[ \t]+p_cmax\b", re.MULTILINE)
_FOREIGN = re.compile(r"[^\s0-9-]|-(?![0-9])|[0-9]-|[0-9]{19}", re.ASCII)


class _Numbers:
    def __init__(self, text: str) -> None:
        self._text, self._taken = text, 0
        if found := _FOREIGN.search(text):
            line_start = text.rfind("\n", 0, found.start()) + 1
            line = text[max(line_start, found.start() - 20) : found.end() + 20].partition("\n")[0]
            raise InputError(
                f"line {text.count(chr(10), 0, line_start) + 1}: only whole numbers of up to 18 "
                f"digits may stand here, not {shown(line.strip())}"
            )
        self._values = np.fromstring(text, np.int64, sep=" ") if text.strip() else np.zeros(0, int)

    def take(self, count: int, what: str) -> Ints:
        part = self._values[self._taken : self._taken + count]
        if len(part) < count:
            raise InputError(
                f"ends after {len(part):,} of the {counted(count, 'number')} for {what}"
            )
        self._taken += count
        return part

    def count(self, things: str, limit: int, least: int = 0) -> int:
        value = int(self.take(1, f"the count of {things}")[0])
        if value < least:
            raise self.fault(-1, f"the count of {things} is {value}")
        require_at_most(value, limit, things)
        return value

    def finish(self, *, optional_zero: bool = False) -> None:
        rest = self._values[self._taken :]
        if len(rest) > (optional_zero and not rest.any()):
            raise self.fault(0, f"{counted(len(rest), 'number')} too many; is the format right?")

    def fault(self, offset: int, cause: str) -> InputError:
        """About the number that is `offset` from the next one."""
        token = next(islice(re.finditer(r"\S+", self._text), self._taken + offset, None))
        return InputError(f"line {self._text.count(chr(10), 0, token.start()) + 1}: {cause}")


def _fanjul(text: str, options: ReadOptions) -> Instance:
    numbers = _Numbers(text)
    jobs, machines = numbers.count("jobs", MAX_JOBS), numbers.count("machines", MAX_MACHINES, 1)
    require_at_most(jobs * machines, MAX_CELLS, "durations (jobs x machines)")
    if numbers.take(2, "the heading").tolist() != [1, machines]:
        raise numbers.fault(-1, "the heading must be 'n m 1', and then m again")
    pairs = numbers.take(2 * jobs * machines, "the jobs").reshape(jobs, machines, 2)
    numbers.finish()
    order = np.argsort(pairs[:, :, 0], axis=1)
    wrong = (np.take_along_axis(pairs[:, :, 0], order, 1) != np.arange(machines)).any(axis=1)
    if wrong.any():
        job = int(wrong.argmax())
        cause = f"job {job + 1} must list each machine from 0 to {machines - 1} once"
        raise numbers.fault(2 * machines * (job - jobs), cause)
    durations = np.take_along_axis(pairs[:, :, 1], order, 1)
    return Instance.from_arrays(durations, machines=machines, objective=_objective(options))


def _pcmax(text: str, options: ReadOptions) -> Instance:
    text, marks = _PCMAX_MARK.subn("", text, 1)
    if not marks:
        raise InputError("must begin with 'p p_cmax n m'")
    numbers = _Numbers(text)
    jobs, machines = numbers.count("jobs", MAX_JOBS), numbers.count("machines", MAX_MACHINES, 1)
    durations = numbers.take(jobs, "the durations")
    numbers.finish(optional_zero=True)
    return Instance.from_arrays(durations, machines=machines, objective=_objective(options))


def _bpp(text: str, options: ReadOptions) -> Instance:
    numbers = _Numbers(text)
    jobs, capacity = numbers.count("items", MAX_JOBS), int(numbers.take(1, "the capacity")[0])
    if capacity < 1:
        raise numbers.fault(-1, f"the capacity is {capacity}")
    sizes = numbers.take(jobs, "the sizes")
    numbers.finish()
    bins = Machine("M1", periodic=[(capacity, capacity + 1, 1)])
    return Instance.from_arrays(sizes, machines=[bins], objective=_objective(options))


def _prdw(text: str, options: ReadOptions) -> Instance:
    numbers = _Numbers(text)
    jobs = numbers.count("jobs", MAX_JOBS)
    durations, releases, dues, weights = numbers.take(4 * jobs, "the jobs").reshape(jobs, 4).T
    numbers.finish()
    return Instance.from_arrays(
        durations,
        machines=1 if options.machines is None else machines_of(options.machines),
        objective=_objective(options, "weighted_late"),
        weights=weights,
        releases=releases,
        dues=dues,
    )


def _objective(options: ReadOptions, default: str = "makespan") -> str:
    return default if options.objective is None else options.objective


_LAYOUTS: dict[str, Callable[[str, ReadOptions], Instance]] = {
    "fanjul": _fanjul,
    "pcmax": _pcmax,
    "bpp": _bpp,
    "prdw": _prdw,
    "jsp": lambda text, options: read_job_shop(text, _objective(options)),
    "fjsp": lambda text, options: read_flexible_job_shop(text, _objective(options)),
    "taillard": lambda text, options: read_flow_shop(text, _objective(options), options.sheet),
    "psplib": lambda text, options: read_project(text, _objective(options)),
}
_USABLE_OPTIONS = {"prdw": ["machines"], "taillard": ["sheet"]}


def _ignore(guess: str) -> None:
    """Only comments depend on the encoding."""


def read_layout(path: Path, layout: str, options: ReadOptions) -> Instance:
    with located(path):
        options.require_only(layout, *_USABLE_OPTIONS.get(layout, ()))
        try:
            text = decode(read_bytes(path, MAX_TABLE_BYTES), notation_of(options).encoding, _ignore)
            text = text.rstrip("\x1a").replace("\xa0", " ")
            text = _COMMENT.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
            return _LAYOUTS[layout](text, options)
        except MemoryError:
            raise InputError("there is not enough memory to read it") from None
