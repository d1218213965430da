"""Reads xlsx, ods and xls workbooks."""

import io
import re
import zipfile
from itertools import pairwise

import xlrd
from python_calamine import CalamineWorkbook

from wharfcast.core.messages import Message
from wharfcast.sheets.grid import (
    MAX_UNPACKED_BYTES,
    UNCALCULATED,
    BadCell,
    Cell,
    Sheet,
    UnreadableError,
    error_cell,
)
from wharfcast.sheets.workbooks.faults import Findings, scan_ods, scan_xlsx
from wharfcast.sheets.workbooks.struck_cells import Runs, standing

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FAULTY_EXTENT = re.compile(rb'(dimension ref=)"(?!(?:[A-Z]{1,3}[1-9]\d*:?){1,2}")[^"]*"')
_HEAD_BYTES = 4096
# The record that a spreadsheet program writes to say which version calculated the formulas.
_CALCULATED = b"\xc1\x01\x08\x00\xc1\x01"


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _OLE))


def read_workbook(raw: bytes) -> list[Sheet]:
    """All of a workbook's sheets. Raises `UnreadableError`."""
    try:
        return _read_zipped(raw) if raw.startswith(_ZIP) else _read_xls(raw)
    except (UnreadableError, MemoryError):
        raise
    except Exception as error:  # Four parsers, each with its own errors for a damaged file.
        raise UnreadableError(
            Message(
                "cannot be opened as a workbook: it is damaged, only partly copied, or"
                " protected by a password. Open it in Excel and save it again without one"
                " ({error})"
            ).format(error=error)
        ) from None


def _read_zipped(raw: bytes) -> list[Sheet]:
    """The sheets of an xlsx or ods file: calamine's values, with what a scan of the XML adds."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise UnreadableError(
                Message(
                    "unpacks to {unpacked:,.0f} MiB, over the limit of {limit:,.0f} MiB; split"
                    " it or save it as CSV"
                ).format(unpacked=unpacked / 2**20, limit=MAX_UNPACKED_BYTES / 2**20)
            )
        scan = scan_ods if "content.xml" in archive.namelist() else scan_xlsx
        findings = scan(archive)
        raw = _without_faulty_extents(archive) or raw
    sheets = []
    with CalamineWorkbook.from_filelike(io.BytesIO(raw)) as workbook:
        for name in workbook.sheet_names:
            source, of_sheet = workbook.get_sheet_by_name(name), findings.get(name, Findings())
            sheet = Sheet(name, source.to_python(skip_empty_area=False))  # type: ignore[arg-type]
            for (row, column), fault in of_sheet.bad_cells.items():
                sheet.put(row, column, fault)
            for (row, column), standing_text in of_sheet.struck.items():
                sheet.strike(row, column, standing_text)
            for first, last in of_sheet.merged or source.merged_cell_ranges or []:
                sheet.merge(*first, *last)
            sheets.append(sheet)
    return sheets


def _without_faulty_extents(archive: zipfile.ZipFile) -> bytes | None:
    """A copy of the file with wrongly stated extents, such as A0:G2, mended; None if it has none.

    Some programs write them. Excel ignores them, but calamine stops.
    """
    names = archive.namelist()
    heads = (archive.open(name).read(_HEAD_BYTES) for name in names if "worksheets/" in name)
    if not any(map(_FAULTY_EXTENT.search, heads)):
        return None
    with zipfile.ZipFile(mended := io.BytesIO(), "w") as copy:
        for name in names:
            copy.writestr(name, _FAULTY_EXTENT.sub(rb'\1"A1"', archive.read(name), 1))
    return mended.getvalue()


def _read_xls(raw: bytes) -> list[Sheet]:
    """The sheets of an old binary workbook, with their faulty, struck and merged cells."""
    # Calamine shows an error cell as empty, and this binary format cannot be scanned for them.
    book = xlrd.open_workbook(file_contents=raw, formatting_info=True, logfile=io.StringIO())
    # Programs that write formulas without calculating them store empty text, and no author.
    never_calculated = book.user_name.strip() in ("", "None") and _CALCULATED not in raw

    def value(cell: xlrd.sheet.Cell) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _xls_date(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and never_calculated:
            return UNCALCULATED
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    struck_fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    sheets = []
    for source in book.sheets():
        sheet = Sheet(source.name, [[value(cell) for cell in row] for row in source.get_rows()])
        for row, cells in enumerate(source.get_rows() if struck_fonts else ()):
            for column, cell in enumerate(cells):
                font_at = {0: book.xf_list[cell.xf_index].font_index}
                font_at |= dict(source.rich_text_runlist_map.get((row, column), ()))
                text = str(cell.value)
                runs: Runs = [
                    (text[a:b], font_at[a] in struck_fonts)
                    for a, b in pairwise([*font_at, len(text)])
                ]
                if text and (standing_text := standing(runs, False)) is not None:
                    sheet.strike(row, column, standing_text)
        for top, below, left, beyond in source.merged_cells:
            sheet.merge(top, left, below - 1, beyond - 1)
        sheets.append(sheet)
    return sheets


def _xls_date(days: float, datemode: int) -> Cell:
    """The date that a cell's serial number means, or a `BadCell` if it is out of range."""
    try:
        return xlrd.xldate_as_datetime(days, datemode)
    except (OverflowError, ValueError):
        return BadCell(
            Message(
                "holds {number:.15g} in a date format, which is no date; type the date again, or"
                " set the cell's format to General"
            ).format(number=days)
        )
