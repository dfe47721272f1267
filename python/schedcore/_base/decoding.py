"""From the bytes of a text file to its text."""

import codecs
import json
from collections.abc import Callable

from .errors import InputError, shown

_SAMPLE = 2**16
# On one or two accents the detector is in doubt. This tips it towards the most common code page,
# and rules out no other: its two accents also make a character of the East Asian ones.
_WESTERN_LETTERS = "çãe ".encode("cp1252")
# Python reads these names more narrowly than Windows writes them.
_WINDOWS_FORMS = {"Shift_JIS": "cp932", "EUC-KR": "cp949", "Big5": "cp950"}


def require_encoding(name: str) -> None:
    try:
        b"\n\n\n\n".decode(name, "ignore")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {shown(name)}; try cp1252, cp1250 or cp932") from None


def decode(
    data: bytes, encoding: str | None = None, warn: Callable[[str], None] | None = None
) -> str:
    """Unicode shows itself. Any other file is in `encoding`, or in a guess told to `warn`."""
    unicode, is_guess = json.detect_encoding(data), encoding is None
    try:
        return data.decode(unicode)
    except UnicodeDecodeError as error:
        if unicode != "utf-8" or not (encoding or warn):
            raise _refusal(error, unicode) from None
        first = data.rfind(b"\n", 0, error.start) + 1
    if encoding is None:
        from chardetng_py import detect  # type: ignore[import-untyped]

        lines = data[first : data.find(b"\n", first + _SAMPLE) + 1 or None]
        guess = detect(_WESTERN_LETTERS + lines)
        encoding = _WINDOWS_FORMS.get(guess, guess)
    try:
        text = data.decode(encoding)
        text.encode()  # some codecs let half characters through
    except UnicodeDecodeError as error:
        raise InputError(f"{_refusal(error, encoding)}, or give --encoding") from None
    except UnicodeError:
        raise InputError(f"is not {encoding} text") from None
    if warn and is_guess:
        example = lines.decode(encoding, "ignore").splitlines()[0]
        warn(
            f"is not UTF-8 and was read as {encoding}, which gives the line {shown(example)}; "
            "name its encoding with --encoding, or save it as UTF-8"
        )
    return text


def _refusal(error: UnicodeDecodeError, encoding: str) -> InputError:
    line = error.object.count(b"\n", 0, error.start) + 1
    name = codecs.lookup(encoding).name.upper().removesuffix("-SIG")
    return InputError(f"line {line}: not {name} text; save the file as UTF-8")
