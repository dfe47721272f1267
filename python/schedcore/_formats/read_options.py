"""What a file may leave open."""

from collections.abc import Iterable, Mapping
from datetime import date, time
from typing import Any, NamedTuple, Protocol, TypeAlias

from .._base.errors import InputError
from .._base.files import PathLike
from .._model.notation import Notation


class Frame(Protocol):
    """A pandas or polars data frame."""

    @property
    def columns(self) -> Any: ...
    @property
    def shape(self) -> Any: ...


TableSource: TypeAlias = PathLike | Frame
CONFIG_FORMAT = "schedcore-config/1"  # of the file that may hold them
TABLE_OPTIONS = ("routings", "downtime", "shifts", "holidays", "setups", "resources", "maintenance")


class ReadOptions(NamedTuple):
    """The keyword arguments of `read`, not yet checked."""

    objective: str | None = None
    machines: int | Iterable[str] | TableSource | None = None
    downtime: TableSource | None = None
    shifts: TableSource | None = None
    holidays: TableSource | None = None
    setups: TableSource | None = None
    origin: date | str | None = None
    unit: str | None = None
    timezone: str | None = None
    due_time: time | str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str | Mapping[str, str]] | None = None
    sheet: str | None = None
    resources: TableSource | None = None
    routings: TableSource | None = None
    maintenance: TableSource | None = None
    now: date | str | float | None = None
    sheets: Mapping[str, str] | None = None

    def require_only(self, format: str, *usable: str) -> None:
        """Refuse what would have no effect. Notation always has one: on plans that are tables."""
        for name, value in self._asdict().items():
            if value is not None and name not in ("objective", *Notation._fields, *usable):
                flag = flag_of(name)
                raise InputError(f"{flag} is for tables, and does not apply to the {format} format")


def flag_of(option: str) -> str:
    """The command line's name for it."""
    return "--column" if option == "columns" else f"--{option.replace('_', '-')}"
