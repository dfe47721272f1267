"""What the tables of one reading share."""

from dataclasses import dataclass, field

from ...._model.notation import Notation
from .account import Account
from .problems import Problems

FIRST_FORMAT = "schedcore-tables/1"
FORMAT = "schedcore-tables/2"


@dataclass
class Context:
    problems: Problems
    notation: Notation = field(default_factory=Notation)
    renames: dict[str, str] = field(default_factory=dict)  # by folded title
    titles_seen: set[str] = field(default_factory=set)  # folded
    format: str | None = None  # with which a workbook is marked
    accounts: list[Account] = field(default_factory=list)
