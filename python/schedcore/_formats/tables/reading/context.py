"""What the tables of one reading share."""

from dataclasses import dataclass, field

from ...._model.notation import Notation
from ..cells.catalogue import LATEST_FORMAT, Kind
from ..cells.headers import EXTRA, added_meaning_of, meaning_of
from .account import Account
from .problems import Problems

FORMATS = {f"schedcore-tables/{number}": number for number in range(1, LATEST_FORMAT + 1)}
FORMAT = [*FORMATS][-1]


@dataclass
class Context:
    problems: Problems
    notation: Notation = field(default_factory=Notation)
    renames: dict[str, str] = field(default_factory=dict)  # by folded title
    own_renames: dict[str, dict[str, str]] = field(default_factory=dict)  # the same, by table
    sheets: dict[str, str] = field(default_factory=dict)  # kinds of table, by folded name
    titles_seen: set[str] = field(default_factory=set)  # folded
    format: int | None = None  # with which a workbook is marked
    has_dates: bool = False  # whether there is an origin
    accounts: list[Account] = field(default_factory=list)

    def knows(self, format: int) -> bool:
        """Whether what that format brought holds. A marked workbook keeps its meaning."""
        return self.format is None or self.format >= format

    def renames_for(self, kind: Kind) -> dict[str, str]:
        """A meaning that this kind of table does not have is for another one."""
        fitting = {title: name for title, name in self.renames.items() if is_known(name, kind)}
        return fitting | self.own_renames.get(kind.name, {})


def is_known(meaning: str, kind: Kind) -> bool:
    return meaning == EXTRA or bool(meaning_of(meaning, kind) or added_meaning_of(meaning, kind))
