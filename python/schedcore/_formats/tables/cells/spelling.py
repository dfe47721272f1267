"""Titles and names as words, and slips of the hand in them."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from .grid import folded

MOST_COMPARED = 200  # names, each with every other
_WORD = re.compile(r"[^\W_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
# Words in their own right that are one letter away from a word of a known title.
_REAL_WORDS = """
    began begun cab cap car case cause cue dare data dated dates die dry dude duel duo dye eight
    enter ever fate filed fired first fixer fixes form freight gate grout hand headline heat height
    hue internal last late latent lease least line list mixed mate mill near nest net note ping pine
    passable past paused pin pit plan planned produce produced prod queue rate read reheat released
    rum send shaft share sift smart source stars stat state stats swift tend test text tier tile
    timed timer tin tire toll use very way weigh word worn yard
"""
REAL_WORDS = frozenset(_REAL_WORDS.split())


def words(title: str) -> list[str]:
    return _WORD.findall(_CAMEL_HUMP.sub(" ", unicodedata.normalize("NFKC", title)).casefold())


def key(title: str) -> str:
    """The same for "Due date", "DUE_DATE" and "dueDate"."""
    return "".join(words(title))


def is_one_letter_off(typed: str, meant: str) -> bool:
    """Whether one letter is wrong, missing, extra or out of place."""
    if typed == meant or abs(len(typed) - len(meant)) > 1:
        return False
    pairs = enumerate(zip(typed, meant, strict=False))
    first = next((at for at, (x, y) in pairs if x != y), min(len(typed), len(meant)))
    a, b = typed[first:], meant[first:]
    return a[1:] in (b, b[1:]) or a == b[1:] or a[1::-1] + a[2:] == b


def is_slip(typed: str, meant: str) -> bool:
    """Whether it is one letter off; or two, in a long word."""
    if typed == meant or abs(len(typed) - len(meant)) > 2:
        return False
    if is_one_letter_off(typed, meant):
        return True
    return len(meant) > 7 and difflib.SequenceMatcher(None, typed, meant).ratio() >= 0.85


def look_alikes(names: Sequence[str]) -> list[tuple[str, str]]:
    """Mill 1 and Mill 2, or Mill A and Mill B, differ on purpose."""
    names = names[:MOST_COMPARED]
    by_digits: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for name in names:
        form = bare_form(name)
        by_digits[re.sub(r"\D", "", form)].append((name, form))
    pairs = [
        (first, second)
        for alike in by_digits.values()
        for (first, a), (second, b) in combinations(alike, 2)
        if a == b or (max(len(a), len(b)) > 3 and a[:-1] != b[:-1] and is_slip(a, b))
    ]
    spelling = {folded(name): name for name in names}
    for whole in names:  # which may list others, as Lathe/Mill does, or M1-M3
        pieces = [folded(piece) for piece in re.split(r"[/+&]|(?<=\d) ?-", whole[:100])]
        pairs += [(spelling[part], whole) for part in pieces if pieces[1:] and part in spelling]
    return pairs


def near_misses(names: Sequence[str]) -> list[tuple[str, str]]:
    """The look-alikes among the first, and among any number those that differ only in marks."""
    first: dict[str, str] = {}
    pairs = ((first.setdefault(bare_form(name), name), name) for name in names)
    return list(dict.fromkeys([*((a, b) for a, b in pairs if a != b), *look_alikes(names)]))


def bare_form(name: str) -> str:
    """The same for "W-01" and "w 1"."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", key(name[:100]))
