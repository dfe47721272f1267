"""The stored parts of a batch folder. A field that is added later needs a default."""

from msgspec import Struct

FORMAT = "schedcore-batch/1"


class Options(Struct, frozen=True, omit_defaults=True):
    """Keyword arguments of `solve`. A run's file is named by them, so defaults are not stored."""

    method: str
    parameters: dict[str, bool | int | float | str]
    time_limit: float | None
    iterations: int | None
    gap: float
    threads: int
    # The fingerprint of the caller's own function. `method` is then only its name, never imported.
    code: str | None = None


class Subject(Struct, frozen=True):
    """An instance, by the SHA-256 of its JSON form."""

    hash: str
    objective: str
    jobs: int
    machines: int


class Plan(Struct, frozen=True, omit_defaults=True):
    """What one command asked for."""

    instances: dict[str, Subject]
    unreadable: dict[str, str]  # the error, by the instance's name
    methods: dict[str, Options]
    seeds: list[int]
    # By label: the fingerprint of a method whose runs were taken over under its first fingerprint.
    adopted: dict[str, str] = {}


class Key(Struct, frozen=True):
    """All that decides a run. Another key is another run."""

    instance: str
    instance_hash: str
    label: str
    options: Options
    seed: int


class LaterGoal(Struct, frozen=True):
    value: int | float
    scaled_value: int
    scaled_bound: int

    def __post_init__(self) -> None:
        if not (0 <= self.value < 2**64 and 0 <= self.scaled_bound <= self.scaled_value):
            raise ValueError("these are not the figures of a goal")


class Figures(Struct, frozen=True, omit_defaults=True):
    """The objective and the bounds are those of the first goal."""

    version: str
    status: str
    objective: int | float | None
    lower_bound: int | float | None
    starting_objective: int | float | None
    seconds: float
    iterations: int
    moves_evaluated: int
    stopped_by: str
    # In the core's whole numbers, which compare exactly where floats may not.
    scaled_objective: int | None
    scaled_bound: int | None
    later_goals: tuple[LaterGoal, ...] = ()
    processor: str | None = None
    python: str | None = None
    date: str | None = None
    parameters: dict[str, bool | int | float | str | None] | None = None  # defaults included

    def __post_init__(self) -> None:
        costs = self.objective, self.scaled_objective, self.lower_bound, self.scaled_bound
        in_range = all(
            value is None or value == 0 or 1e-30 < value < 2**64
            for value in (*costs, self.starting_objective, self.seconds)
        )
        has_schedule = self.status in ("optimal", "feasible")
        if not in_range or (None in costs if has_schedule else costs[:2] != (None, None)):
            raise ValueError("these are not the figures of a run")


class Record(Struct, frozen=True, omit_defaults=True):
    """A run that finished has figures, and one that failed an error."""

    run: Key
    figures: Figures | None = None
    error: str | None = None
