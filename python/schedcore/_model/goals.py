"""What is minimised: goals in order of importance, each a sum of terms with factors."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple, TypeAlias

from .._base.errors import InputError, shown, unknown
from .._base.limits import MAX_GOALS, MAX_OBJECTIVE, require_at_most
from .numbers import Exact, Number, NumberColumn, exact, unscaled

Objective: TypeAlias = str | Mapping[str, Number] | Sequence[str | Mapping[str, Number]]

# Each term's unit, as powers of time and of weight.
_UNITS = {
    "weighted_completion": (1, 1),
    "makespan": (1, 0),
    "weighted_late": (0, 1),
    "weighted_tardiness": (1, 1),
    "total_setup": (1, 0),
    "max_tardiness": (1, 0),
    "changed_jobs": (0, 0),
    "weighted_earliness": (1, 1),
    "total_wait": (1, 0),
}
TERMS = tuple(_UNITS)
DUE_TERMS = frozenset(
    {"weighted_late", "weighted_tardiness", "max_tardiness", "weighted_earliness"}
)

_FACTOR = r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_TERM = re.compile(rf"(?:({_FACTOR})\s*+\*?\s*+)?([^\W\d][\w -]*+)(?:\*\s*+({_FACTOR}))?")
_LONGEST_TEXT = 10_000


class Goal(NamedTuple):
    terms: tuple[tuple[str, Exact], ...]  # (name, factor above 0)

    @property
    def text(self) -> str:
        return " + ".join(
            name if factor == 1 else f"{Decimal(str(unscaled(factor, 1))):f}*{name}"
            for name, factor in self.terms
        )

    @property
    def document(self) -> str | dict[str, float]:
        if self.text in TERMS:
            return self.text
        return {name: unscaled(factor, 1) for name, factor in self.terms}

    def scaled(self, time_scale: int, weight_scale: int) -> "ScaledGoal":
        """For terms that are measured in scaled times and weights."""
        factors = {
            name: Fraction(factor, time_scale ** _UNITS[name][0] * weight_scale ** _UNITS[name][1])
            for name, factor in self.terms
        }
        common = lcm(*(factor.denominator for factor in factors.values()))
        # Without a common divisor, "5*makespan" is plain makespan to the core.
        ratio = Fraction(common, gcd(*(int(factor * common) for factor in factors.values())))
        scale = ratio.numerator if ratio.denominator == 1 else ratio
        terms = [(name, int(factor * scale)) for name, factor in factors.items()]
        if max(factor for _, factor in terms) > MAX_OBJECTIVE:
            raise InputError(
                f"objective {shown(self.text)} could overflow; give its factors, "
                "the times or the weights fewer decimals"
            )
        return ScaledGoal(terms, scale)


class ScaledGoal(NamedTuple):
    """With these whole factors, the sum is the user's value x `scale`."""

    terms: list[tuple[str, int]]
    scale: Exact


def read_goals(objective: object) -> tuple[Goal, ...]:
    """From a name, a mapping of names to factors, a list of those, or text."""
    goals: list[Goal] = []
    for part in objective if isinstance(objective, list | tuple) else [objective]:
        if isinstance(part, str):
            require_at_most(len(part), _LONGEST_TEXT, "characters in the objective")
            goals += [_goal(_terms_in(text, part)) for text in part.split(",")]
        elif isinstance(part, Mapping):
            goals.append(_goal(list(part.items())))
        else:
            raise unknown("objective", part, TERMS)
    if not goals:
        raise InputError("objective: the list of goals is empty")
    require_at_most(len(goals), MAX_GOALS, "goals in the objective")
    return tuple(goals)


def goals_text(goals: Sequence[Goal]) -> str:
    """Which `read_goals` reads back. Goals that mean the same, term by term, have one text."""
    return ", ".join(goal.text for goal in goals)


def goals_document(goals: Sequence[Goal]) -> object:
    return [goal.document for goal in goals] if len(goals) > 1 else goals[0].document


def _terms_in(text: str, whole: str) -> list[tuple[Any, Any]]:
    terms = []
    for term in text.split("+"):
        found = _TERM.fullmatch(term.strip())
        if not found or (found[1] and found[3]):
            if not re.search("[+*,]", whole):
                raise unknown("objective", whole, TERMS)
            raise InputError(
                f"objective {shown(whole)}: cannot read {shown(term.strip())}; write it like "
                "'weighted_tardiness + 0.5*total_setup, makespan'"
            )
        terms.append((found[2].strip(), Decimal(found[1] or found[3] or 1)))
    return terms


def _goal(terms: list[tuple[Any, Any]]) -> Goal:
    names = [name for name, _ in terms]
    for index, name in enumerate(names):
        if name not in TERMS:
            raise unknown("objective", name, TERMS)
        if name in names[:index]:
            raise InputError(f"objective: {name} stands twice in one goal")
    factors = NumberColumn.of(
        [factor for _, factor in terms],
        lambda index: f"objective: {names[index]}: factor",
        optional=False,
    )
    factors.not_negative().finest()
    pairs = zip(names, factors.values.tolist(), strict=True)
    if not (kept := tuple((name, exact(factor, name)) for name, factor in pairs if factor)):
        raise InputError("objective: a goal needs a term with a factor above 0")
    return Goal(kept)
