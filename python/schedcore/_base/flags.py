"""Messages name options by their flags. A caller in Python reads them as keyword arguments."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)
_QUOTED = r"""(?<!\w)'[^'\n]*'(?!\w)"""  # a user's own text, which stays as it is
_MAPPING = r'--(?P<mapping>column|sheets) "(?P<title>[^\n]*?)=(?P<meaning>[^"=\n]*)"'
_VALUE = r"[dmy]{3}|point|comma|s|min|h|d|weighted_\w+|makespan|\d[\dT:-]*(?<!:)"
_FLAG = rf"(?<![\w/\\.-])--(?P<name>[a-z]+(?:-[a-z]+)*)(?![\w/\\]|\.\w)(?: (?P<value>{_VALUE})\b)?"
_OF_OTHER_PROGRAMS = ("nthreads",)


@contextmanager
def on_command_line() -> Iterator[None]:
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


def in_callers_words(message: str) -> str:
    if "--" not in message or _ON_COMMAND_LINE.get():
        return message
    return re.sub(f"{_QUOTED}|{_MAPPING}|{_FLAG}", _as_keyword, message)


def _as_keyword(found: re.Match[str]) -> str:
    name, value = found["mapping"] or found["name"], found["value"] or ""
    if name is None or name in _OF_OTHER_PROGRAMS:
        return found[0]
    keyword = "columns" if name == "column" else name.replace("-", "_")
    if found["mapping"]:
        return f'{keyword}={{"{found["title"]}": "{found["meaning"]}"}}'
    return f'{keyword}="{value}"' if value and not value.isdigit() else f"{keyword}={value}"
