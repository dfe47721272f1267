"""Texts that XlsxWriter would change: it takes <r>...</r> for markup, and misses some _x0041_.

Each is written as a placeholder, which is replaced in the finished file.
"""

import io
import re
import secrets
import zipfile
from html import escape

_STRINGS = "xl/sharedStrings.xml"
_LIKE_AN_ESCAPE = re.compile(r"_x[0-9a-fA-F]{4}")
_NEEDS_ESCAPE = re.compile(r"_(?=x[0-9a-fA-F]{4})|[\x00-\x08\x0b-\x1f\ufffe\uffff]")


class AwkwardTexts:
    def __init__(self) -> None:
        self._mark = secrets.token_hex(16)
        self._texts: list[str] = []

    def stand_in(self, text: str) -> str:
        if not (text.startswith("<r>") or ("_x" in text and _LIKE_AN_ESCAPE.search(text))):
            return text
        self._texts.append(text)
        return f" {self._mark}{len(self._texts) - 1}"  # the space marks it as keeping its spaces

    def restored(self, workbook: io.BytesIO) -> io.BytesIO:
        def original(found: re.Match[str]) -> str:
            text = escape(self._texts[int(found[1])], quote=False)
            return _NEEDS_ESCAPE.sub(lambda letter: f"_x{ord(letter[0]):04X}_", text)

        if not self._texts:
            return workbook
        copy = io.BytesIO()
        with zipfile.ZipFile(workbook) as source, zipfile.ZipFile(copy, "w") as target:
            for part in source.infolist():
                data = source.read(part)
                if part.filename == _STRINGS:
                    data = re.sub(rf" {self._mark}(\d+)", original, data.decode()).encode()
                target.writestr(part, data)
        return copy
