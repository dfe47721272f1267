"""Frozen dataclasses whose fields state what they may hold, and are checked when made."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Self

import numpy as np

from .errors import InputError, shown, unknown


def whole(default: int | None, lowest: int, highest: int, *words: str) -> Any:
    """A whole number, or one of `words`."""
    rule = {"kind": int, "range": (lowest, highest), "choices": words}
    return field(default=default, metadata=rule)


def number(default: float | None, lowest: float, highest: float) -> Any:
    return field(default=default, metadata={"kind": float, "range": (lowest, highest)})


def one_of(default: str | None, *choices: str) -> Any:
    return field(default=default, metadata={"kind": str, "choices": choices})


def flag(default: bool | None) -> Any:
    return field(default=default, metadata={"kind": bool})


@dataclass(frozen=True)
class Tunable:
    """A field may be None only if that is its default. Subclasses check fields without a rule."""

    def __post_init__(self) -> None:
        for part in fields(self):
            value = getattr(self, part.name)
            if part.metadata and (value is not None or part.default is not None):
                object.__setattr__(self, part.name, _checked(part.name, value, part.metadata))

    @classmethod
    def _from_mapping(cls, given: Mapping[str, Any]) -> Self:
        known = [part.name for part in fields(cls)]
        for key in given:
            if key not in known:
                raise unknown("parameter", key, known)
        return cls(**given)

    def _require_order(self, lower: str, upper: str) -> None:
        low, high = getattr(self, lower), getattr(self, upper)
        if low is not None and high is not None and low > high:
            raise InputError(f"{lower} ({low}) must not be above {upper} ({high})")


def _checked(name: str, value: Any, rule: Mapping[str, Any]) -> Any:
    kind, is_flag = rule["kind"], isinstance(value, bool | np.bool_)
    choices = rule.get("choices", ())
    if isinstance(value, str) and value in choices:
        return str(value)
    if kind is str:
        raise unknown(name, value, choices)
    if kind is bool:
        if not is_flag:
            raise InputError(f"{name} must be true or false, not {shown(value)}")
    else:
        lowest, highest = rule["range"]
        is_number = isinstance(value, Integral if kind is int else Real) and not is_flag
        if not (is_number and lowest <= value <= highest):
            words = "a whole number" if kind is int else "a number"
            others = "".join(f" or {word!r}" for word in choices)
            raise InputError(
                f"{name} must be {words} from {lowest:,} to {highest:,}{others}, not {shown(value)}"
            )
    return kind(value)
