"""How a table or sheet was understood: for `inspect`, and for the notes that end a reading."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...._base.errors import listed, shown
from ..cells.headers import EXTRA
from .problems import Problems

_MOST_NAMED = 200  # columns of one table


class Heading(NamedTuple):
    name: str  # such as "column B 'Qty'"
    title: str
    told: str | None = None  # what --column says that it is
    is_empty: bool = False
    offered: str | None = None  # the column that its title may mean


class Use(NamedTuple):
    column: str
    words: str  # such as "duration on 'Lathe', in hours"
    spelling: str | None  # a meaning for --column that reads it in the same way
    is_news: bool  # an earlier release only carried it along


@dataclass
class Account:
    name: str
    kind: str | None = None  # None if it is not read
    sheet: str | None = None
    rows: int | None = None
    carries: bool = False
    is_matrix: bool = False  # its titles are names
    is_set_aside: bool = False  # on request
    headings: dict[int, Heading] = field(default_factory=dict)  # by the column's index
    uses: dict[int, Use] = field(default_factory=dict)

    @property
    def columns(self) -> dict[str, str]:
        return {heading.name: self._words(index) for index, heading in self.headings.items()}

    def _words(self, index: int) -> str:
        if index in self.uses:
            return self.uses[index].words
        if self.headings[index].is_empty:
            return "empty"
        return "carried along" if self.carries else "not read"

    @property
    def offered(self) -> dict[str, str]:
        """What the columns without a meaning could be."""
        unused = (heading for heading in self._unused() if not heading.is_empty)
        return {heading.name: heading.offered for heading in unused if heading.offered}

    def _unused(self) -> list[Heading]:
        return [heading for index, heading in self.headings.items() if index not in self.uses]

    def without_effect(self) -> list[str]:
        """Titles, but for those that the user has set aside."""
        unused = (heading for heading in self._unused() if not heading.is_empty)
        return [heading.title or heading.name for heading in unused if heading.told != EXTRA]


def note_meanings(accounts: Sequence[Account], problems: Problems) -> None:
    for account in accounts:
        news = [
            f"{shown(account.headings[index].title)} as {use.column}"
            for index, use in sorted(account.uses.items())
            if use.is_news
        ]
        if news:
            problems.note(
                f"{account.name}: reading {', '.join(news)}; "
                f'--column "TITLE={EXTRA}" would only carry a column along',
                always=True,
            )
    idle = [
        f"{account.name}: {listed(titles, _MOST_NAMED)}" if account.kind else account.name
        for account in accounts
        if (titles := account.without_effect()) or not (account.kind or account.is_set_aside)
    ]
    if idle:
        problems.note(f"no effect on the plan: {'; '.join(idle)}", always=True)
