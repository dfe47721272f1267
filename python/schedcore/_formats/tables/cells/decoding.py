"""From the bytes of a text file to its text."""

import codecs
import json
import re
from collections.abc import Callable

from ...._base.errors import InputError, shown

_CODE_PAGES = "cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 cp850 cp866 cp874"
_FAR_EASTERN = "cp932 cp949 gb18030 big5"
_SAMPLE = 2**16
_FOREIGN_WORD = re.compile(r"[^\s,;|\"]{0,20}[^\0-\x7f][^\s,;|\"]{0,20}")
# Windows-1252 as it never is in Western text: long runs of accents, or signs inside words.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f\xa0]{4}|[\u0192\u2020\u2021\u02c6\u2030\xa4\xa6\xa8\xac\xaf\xb8]"
    r"|[a-z][\u0160\u017d\u0178\u0152]|[^\W\d][\xa3\xa5\xb3\xb9\xbf\u201a\u201e][^\W\d]"
)
_UTF8_IN_A_WORD = re.compile(
    rb"(?<![\x80-\xff])[a-zA-Z](?:\xc3|\xe2\x80)[\x80-\xbf]|\xc3[\x80-\xbf][a-z]{2}"
)
_CYRILLIC_WORDS = re.compile(r"(?:[\0-\x7f]|[\u0410-\u044f][\u0430-\u045f]*+(?![^\0-\x7f]))*+")


def require_encoding(name: str) -> None:
    try:
        b"\n\n\n\n".decode(name, "ignore")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {shown(name)}; try cp1252, cp1250 or cp932") from None


def decode(data: bytes, encoding: str | None, warn: Callable[[str], None]) -> str:
    """Unicode shows itself. Any other file is in `encoding`, or else in a guess that is told."""
    marked = json.detect_encoding(data)
    if marked != "utf-8":
        return _strictly(data, marked)
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        if encoding:
            return _strictly(data, encoding)
        lines = data[max(error.start - _SAMPLE, 0) : error.start + _SAMPLE].splitlines()
    sample = [line for line in lines if not line.isascii()]
    if any(_UTF8_IN_A_WORD.search(line) for line in sample):
        return _strictly(data, "utf-8")  # a mixture, which no one encoding reads
    guess = _guess(b"\n".join(sample))
    text = _strictly(data, guess)
    example = _FOREIGN_WORD.search(b"\n".join(sample).decode(guess, "ignore"))
    warn(
        f"is not UTF-8 and was read as {guess}, which gives {shown(example and example[0])}; "
        "name its encoding with --encoding, or save it as UTF-8"
    )
    return text


def _guess(sample: bytes) -> str:
    # On a few names, statistics do worse than the most common code page.
    if _decodes(sample, "cp1252") and not _NOT_WESTERN.search(sample.decode("cp1252")):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=f"{_CODE_PAGES} mac_roman {_FAR_EASTERN}".split()).best()
    is_far_eastern = best is None or best.encoding in _FAR_EASTERN.split()
    if is_far_eastern and _CYRILLIC_WORDS.fullmatch(sample.decode("cp1251", "replace")):
        return "cp1251"
    if best is None:
        raise InputError("is not text in a known encoding; give --encoding, or save it as UTF-8")
    return best.encoding


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _strictly(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # some codecs let half characters through
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        name = codecs.lookup(encoding).name.upper().removesuffix("-SIG")
        raise InputError(
            f"line {line}: is not {name} text; save the file as UTF-8, or give --encoding"
        ) from None
    except UnicodeError:
        raise InputError(f"is not {encoding} text") from None
    return text
