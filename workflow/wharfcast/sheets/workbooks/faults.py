"""Looks inside xlsx and ods files for what the workbook library does not report.

Calamine shows error cells and uncalculated formulas as empty, which would read as "no members in
this grade". It also allocates a sheet's whole extent, so that is measured first.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

from wharfcast.sheets.grid import UNCALCULATED, BadCell, check_extent, error_cell
from wharfcast.sheets.workbooks.struck_cells import OdsStrikes, XlsxStrikes

# The indices of a cell's row and column.
Spot = tuple[int, int]


@dataclass
class Findings:
    """What one sheet's XML shows. `struck` holds the text that still stands in a struck cell."""

    bad_cells: dict[Spot, BadCell] = field(default_factory=dict)
    merged: list[tuple[Spot, Spot]] = field(default_factory=list)
    struck: dict[Spot, str] = field(default_factory=dict)


_CELL = rb"<(?:\w+:)?c\s([^>]*)(?<!/)>\s*"
_FORMULA = rb"<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)\s*"
_VALUE = rb"(?:<(?:\w+:)?v(?:\s[^>/]*)?>([^<]*))?"
_FORMULA_CELL = re.compile(_CELL + _FORMULA + _VALUE)
_ANY_CELL = re.compile(_CELL + rb"(?:" + _FORMULA + rb")?" + _VALUE)
_ADDRESS = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,})\d+"[^>]*(?<!/)>')
_LOW_ROW = re.compile(rb' r="[A-Z]+(\d{4,})"[^>]*(?<!/)>')


def scan_xlsx(archive: ZipFile) -> dict[str, Findings]:
    """The findings by sheet name. Raises `UnreadableError` for a sheet that is too large."""
    book = archive.read("xl/workbook.xml")
    # Programs that cannot calculate store 0 for each formula, and ask Excel to do it on opening.
    placeholders = (b"", b"0") if re.search(rb'fullCalcOnLoad="(1|true)"', book) else (b"",)
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    findings, strikes = {}, XlsxStrikes(archive)
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        path = posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
        xml = archive.read(path)
        of_sheet = findings[sheet.attrib["name"]] = _scan_worksheet(xml, placeholders)
        of_sheet.struck = {
            _spot(attributes): standing_text for attributes, standing_text in strikes.cells(xml)
        }
    return findings


def _scan_worksheet(xml: bytes, placeholders: tuple[bytes, ...]) -> Findings:
    """One sheet's error cells, and formulas whose stored value is among the `placeholders`."""
    # Up to column Z, even the last row that the format allows is within the limit.
    if far_columns := {match[1] for match in _FAR_COLUMN.finditer(xml)}:
        rows = max((int(match[1]) for match in _LOW_ROW.finditer(xml)), default=1000)
        check_extent(rows, max(map(_column_number, far_columns)))
    findings = Findings()
    if b"<f" in xml or b":f" in xml:
        for attributes, value in _FORMULA_CELL.findall(xml):
            is_text = re.search(rb"""\bt=["'](str|inlineStr)""", attributes)
            if value in placeholders and not is_text:
                findings.bad_cells[_spot(attributes)] = UNCALCULATED
    if b't="e"' in xml or b"t='e'" in xml:
        for attributes, value in _ANY_CELL.findall(xml):
            if re.search(rb"""\bt=["']e["']""", attributes):
                findings.bad_cells[_spot(attributes)] = error_cell(value.decode())
    return findings


def _spot(attributes: bytes) -> Spot:
    address = _ADDRESS.search(attributes)
    if address is None:
        raise ValueError("a faulty or struck cell has no address")
    return int(address[2]) - 1, _column_number(address[1]) - 1


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_COLUMNS, _DEFAULT = f"{_TABLE}number-columns-repeated", f"{_TABLE}default-cell-style-name"
_MOST_COLUMNS = 16_384
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def scan_ods(archive: ZipFile) -> dict[str, Findings]:
    """The findings by sheet name. Raises `UnreadableError` for a sheet that is too large."""
    findings, of_sheet, row = {}, Findings(), 0
    width, strikes, column_styles = 0, OdsStrikes(archive), dict[int, str | None]()
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                rows = range(row, row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                width, row = _scan_ods_row(element, rows, width, of_sheet), rows.stop
                for cell, columns in _filled_cells(element) if any(strikes.styles.values()) else ():
                    for column in columns:
                        # A cell with no style has its row's, or else its column's.
                        default = element.get(_DEFAULT) or column_styles.get(column)
                        standing_text = strikes.of_cell(
                            cell, cell.get(f"{_TABLE}style-name", default)
                        )
                        of_sheet.struck |= {
                            (r, column): standing_text for r in rows if standing_text is not None
                        }
                element.clear()
            elif element.tag == f"{_TABLE}table-column":
                end = min(len(column_styles) + int(element.get(_COLUMNS, 1)), _MOST_COLUMNS)
                column_styles |= dict.fromkeys(
                    range(len(column_styles), end), element.get(_DEFAULT)
                )
            elif element.tag == strikes.STYLE:
                strikes.learn(element)
            elif element.tag == f"{_TABLE}table":
                findings[element.attrib[f"{_TABLE}name"]] = of_sheet
                of_sheet, row, width, column_styles = Findings(), 0, 0, {}
    return findings


def _filled_cells(row: ElementTree.Element) -> Iterator[tuple[ElementTree.Element, range]]:
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + int(cell.get(_COLUMNS, 1)))
        if f"{_TABLE}formula" in cell.attrib or _VALUE_TYPE in cell.attrib or len(cell):
            yield cell, columns


def _scan_ods_row(element: ElementTree.Element, rows: range, width: int, findings: Findings) -> int:
    """Note one row's faults and merged ranges, and return the sheet's width so far."""
    for cell, columns in _filled_cells(element):
        is_formula, width = f"{_TABLE}formula" in cell.attrib, max(width, columns.stop)
        check_extent(rows.stop, width)
        text = "".join(cell.itertext())
        fault = None
        if cell.get(_CALC_TYPE) == "error" or (is_formula and text.startswith(("#", "Err:"))):
            fault = error_cell(text)
        elif is_formula and _VALUE_TYPE not in cell.attrib and not len(cell):
            fault = UNCALCULATED
        if fault:
            findings.bad_cells.update({(r, c): fault for r in rows for c in columns})
        down = int(cell.get(f"{_TABLE}number-rows-spanned", 1)) - 1
        across = int(cell.get(f"{_TABLE}number-columns-spanned", 1)) - 1
        if down or across:
            findings.merged.append(((rows[0], columns[0]), (rows[0] + down, columns[0] + across)))
    return width
