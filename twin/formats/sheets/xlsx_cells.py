"""What an XLSX cell shows and the workbook library does not tell.

It gives 101 for a cell that the format `0000` shows as 0101. It gives nothing for `#REF!`, or for a
formula that was never calculated, and a time would silently be lost.
"""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from twin.errors import InputError, ProblemCode
from twin.formats.sheets.sheet import MAX_CELLS

_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>(.{0,9000}?)</(?:\w+:)?c>", re.DOTALL)
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})([1-9]\d{0,6})"')
_STYLE = re.compile(rb'\bs="(\d{1,9})"')
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^<>]*>([^<]*)")
_ZEROS = re.compile(r'0[0:"\\]*0')  # 0000, and 00":"00 for times typed as digits


class XlsxCells:
    """Corrects nothing in a workbook of another format."""

    def __init__(self, data: bytes) -> None:
        self._parts: dict[str, str] = {}
        self._digits: dict[int, int] = {}  # by style
        if not data.startswith(b"PK"):
            return
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        links = self._elements("xl/_rels/workbook.xml.rels", "{*}Relationship")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in self._elements("xl/workbook.xml", "{*}sheets/{*}sheet"):
            link = next((v for key, v in sheet.items() if key.endswith("}id")), None)
            target = targets.get(link, "")
            self._parts[sheet.get("name", "")] = target[1:] if target[:1] == "/" else f"xl/{target}"
        formats = self._elements("xl/styles.xml", "{*}numFmts/{*}numFmt")
        codes = {each.get("numFmtId"): each.get("formatCode", "") for each in formats}
        for index, style in enumerate(self._elements("xl/styles.xml", "{*}cellXfs/{*}xf")):
            if _ZEROS.fullmatch(code := codes.get(style.get("numFmtId"), "").partition(";")[0]):
                self._digits[index] = code.count("0")

    def correct(self, sheet: str, rows: list[list[str]]) -> None:
        width = max(map(len, rows), default=0)
        for row, column, text in self._shown(sheet):
            width = max(width, column + 1)
            if max(len(rows), row + 1) * width > MAX_CELLS:
                raise InputError.of(ProblemCode.TOO_MANY_CELLS, sheet, limit=MAX_CELLS)
            rows += ([] for _ in range(len(rows), row + 1))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text

    def _elements(self, part: str, path: str) -> list[ElementTree.Element]:
        if part not in self._zip.namelist():
            return []
        return ElementTree.fromstring(self._zip.read(part)).findall(path)

    def _shown(self, sheet: str) -> Iterator[tuple[int, int, str]]:
        if sheet not in self._parts or self._parts[sheet] not in self._zip.namelist():
            return
        xml = self._zip.read(self._parts[sheet])
        if not (self._digits or b't="e"' in xml or b"</f>" in xml or b":f>" in xml):
            return
        for cell in _CELL.finditer(xml):
            if (text := self._text(cell[1], cell[2])) and (address := _ADDRESS.search(cell[1])):
                column = sum((c - ord("@")) * 26**i for i, c in enumerate(reversed(address[1])))
                yield int(address[2]) - 1, column - 1, text

    def _text(self, attributes: bytes, content: bytes) -> str | None:
        value = _VALUE.search(content)
        if b't="e"' in attributes:
            return value[1].decode() if value else "#VALUE!"
        if b't="' in attributes and b't="n"' not in attributes:
            return None
        if not value:
            formula = _FORMULA.search(content)
            return f"={html.unescape(formula[1].decode())}" if formula else None
        style = _STYLE.search(attributes)
        digits = self._digits.get(int(style[1]) if style else 0)
        return value[1].decode().zfill(digits) if digits and value[1].isdigit() else None
