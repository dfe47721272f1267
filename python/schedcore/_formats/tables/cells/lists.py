"""Cells that list names, and names that a spreadsheet has changed."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from functools import cache

from .grid import folded

NOTHING = ("none", "n/a", "na", "no")
_PART = re.compile(r'\s*("(?:[^"]|"")*+"[^,;|\r\n]*|[^,;|\r\n]+)')
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"(.*)', re.DOTALL)


def list_parts(text: str) -> list[str]:
    """Between commas, semicolons, bars or line breaks, except those in a name in quotes."""
    return [part.strip() for part in _PART.findall(text) if part.strip()]


def in_quotes(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def quoted_name(part: str) -> tuple[str, str] | None:
    """The name in quotes with which it begins, and what follows."""
    found = _QUOTED.fullmatch(part)
    return (found[1].replace('""', '"'), found[2].strip()) if found else None


def matcher(names: Collection[str]) -> Callable[[str], str]:
    """Finds the name that a text stands for, such as 007 for 7, where only one fits."""

    @cache
    def by_loose_form() -> dict[str, str]:
        forms = list(map(loose_form, names))
        counts = Counter(forms)
        return {form: name for form, name in zip(forms, names, strict=True) if counts[form] == 1}

    return lambda text: text if text in names else by_loose_form().get(loose_form(text), text)


def loose_form(name: str) -> str:
    text = folded(name).lstrip("'")
    return text.removesuffix(".0").lstrip("0") if text.removesuffix(".0").isdigit() else text
