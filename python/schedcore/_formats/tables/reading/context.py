"""What the tables of one reading share."""

from dataclasses import dataclass, field

from ...._model.notation import Notation
from .problems import Problems


@dataclass
class Context:
    problems: Problems
    notation: Notation
    renames: dict[str, str] = field(default_factory=dict)  # by folded title
    titles_seen: set[str] = field(default_factory=set)  # folded
