"""Finds the tables in a file, among titles, cover sheets and repeated headers."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from wharfcast.core.messages import Message, either, joined, stock
from wharfcast.core.problems import Place, Problems
from wharfcast.sheets.accounts import NOT_READ, Account, enter
from wharfcast.sheets.cells import CACHED_CELLS, quoted, text_of
from wharfcast.sheets.delimited import read_delimited
from wharfcast.sheets.discovery import shown
from wharfcast.sheets.grid import MAX_FILE_BYTES, Cell, Row, Sheet, UnreadableError
from wharfcast.sheets.headers import COUNTS, GRADES, RIVAL, Header, Title, cell_at, read_header
from wharfcast.sheets.settings import Inputs
from wharfcast.sheets.table import Table
from wharfcast.sheets.titles import titles_in
from wharfcast.sheets.vocabulary import TICKS, Vocabulary, fold
from wharfcast.sheets.workbooks.reading import is_workbook, read_workbook

# Completes a header from its cells and the titles over it, and notes the columns that it lacks.
Complete = Callable[[Header, Sheet, list[Title]], Header]

RENAMING_ADVICE = Message(". Rename a column or list it under inputs.column_aliases in config.yaml")
_HEADER_SEARCH_ROWS = 200
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".ods")


def read_tables(
    folder: Path,
    name: str,
    words: Vocabulary,
    complete: Complete,
    inputs: Inputs,
    problems: Problems,
) -> list[Table]:
    """Every table in a file. Sheets with none are recorded as not read.

    The caller must call `Table.account` on each table, once it knows which columns it uses.
    """
    file = shown(name)
    # Excel saves "Unicode text" as .txt, but most such files are only notes.
    report_fault = problems.warn if name.lower().endswith(".txt") else problems.error
    try:
        every_sheet = _read_sheets(folder / name, words)
    except UnreadableError as error:
        report_fault(stock("unreadable file"), Place(file, row=error.row), error.message)
        return []
    ignored = set(map(fold, inputs.ignore_sheets))
    sheets = [sheet for sheet in every_sheet if not sheet.name or fold(sheet.name) not in ignored]
    headers = [_find_header(sheet, words, complete) for sheet in sheets]
    # A sheet for one span may leave the facility and the date to the workbook's other sheets.
    if any(map(_is_one_span_alone, headers)):
        shared = _shared_titles(sheets, words)
        headers = [
            _find_header(sheet, words, complete, shared) if _is_one_span_alone(first) else first
            for sheet, first in zip(sheets, headers, strict=True)
        ]
    # Beside a fuller table, a lone "Facility" is a label on a cover sheet.
    if any(header and not header.missing and header.size > 1 for header in headers):
        headers = [h if h and (h.missing or h.size > 1) else None for h in headers]
    has_table = any(header and not header.missing for header in headers)
    tables = []
    for sheet, header in zip(sheets, headers, strict=True):
        if header and not header.missing:
            whole = Table(file, sheet, header, header.end, len(sheet.rows), problems)
            tables += _split_at_headers(whole, words, complete)
        elif header:
            # A survey that lacks just one column is a faulty table, not a cover sheet or a legend.
            is_legend = header.titles and not (header.size > 1 and header.values)
            is_table = words.has_grades and len(header.missing) == 1 and not is_legend
            report = problems.warn if has_table and not is_table else report_fault
            place = Place(file, sheet.name, header.row + 1)
            report(stock("missing column"), place, _what_is_missing(header, sheet))
        elif not has_table or any(text_of(cell) for row in sheet.rows for cell in row):
            needed = joined(complete(Header(0, 0), sheet, []).missing)
            message = Message(
                "was not read: no header row with {needed} in its first {rows} rows"
            ).format(needed=needed, rows=_HEADER_SEARCH_ROWS)
            report = problems.warn if has_table else report_fault
            report(stock("no table"), Place(file, sheet.name), message)
    for table in tables:
        _check_columns(table, words)
        table.leave_out_struck()
    read = {table.sheet.name for table in tables}
    enter(problems, (Account(file, s.name, NOT_READ) for s in every_sheet if s.name not in read))
    return tables


def _read_sheets(path: Path, words: Vocabulary) -> list[Sheet]:
    """The sheets of a workbook, or a text file's one. Raises `UnreadableError`."""
    try:
        if (size := path.stat().st_size) > MAX_FILE_BYTES:
            raise UnreadableError(
                Message(
                    "is {size:,.0f} MiB, over the limit of {limit:,.0f} MiB; split the file"
                ).format(size=size / 2**20, limit=MAX_FILE_BYTES / 2**20)
            )
        raw = path.read_bytes()
    except OSError as error:
        raise UnreadableError(
            Message("cannot be opened: {strerror}").format(strerror=error.strerror)
        ) from None
    if not raw:
        raise UnreadableError(Message("is empty; it may not have been copied in full"))
    if is_workbook(raw) or path.suffix.lower() in _WORKBOOK_SUFFIXES:
        return read_workbook(raw)
    return [read_delimited(raw, words.is_header)]


def _find_header(
    sheet: Sheet, words: Vocabulary, complete: Complete, shared: Iterable[Title] = ()
) -> Header | None:
    """The first complete header, or else the nearest thing to one.

    `shared` are titles from the workbook's other sheets.
    """
    best, best_merit, titles = None, (-math.inf, 0), list(shared)
    for index, row in enumerate(sheet.rows[:_HEADER_SEARCH_ROWS]):
        if _is_anchor(row, words):
            above = [title for title in titles if title.row < index]
            header = complete(read_header(sheet, index, words), sheet, above)
            merit = (-len(header.missing), header.size)
            if merit > best_merit and (not header.missing or header.size > 1 or header.advice):
                best, best_merit = header, merit
            # One header word, such as "Facility", may be only a title, so the search goes on.
            if not header.missing and header.size > 1:
                break
        if words.has_grades:
            titles += titles_in(sheet, index, words)
    return best


def _is_one_span_alone(header: Header | None) -> bool:
    return bool(header and header.missing and header.titles.keys() & {"block", "span"})


def _shared_titles(sheets: list[Sheet], words: Vocabulary) -> list[Title]:
    """The facility, port and date, where all the sheets that give one above a table agree."""
    by_field: dict[str, list[Title]] = {"facility": [], "port": [], "surveyed": []}
    for sheet in sheets:
        for index, row in enumerate(sheet.rows[:_HEADER_SEARCH_ROWS]):
            names_grades = any(h and h.field == "grade" for h in map(words.heading, row))
            if names_grades or words.heads_a_grid(row) or sum(map(words.is_grade, row)) > 1:
                break
            for title in titles_in(sheet, index, words):
                by_field.get(title.field, []).append(title._replace(row=-1))
    return [
        title
        for titles in by_field.values()
        if len({(t.label, text_of(t.cell)) for t in titles}) == len({t.label for t in titles})
        for title in titles
        if title.label
    ]


def _is_anchor(row: Row, words: Vocabulary) -> bool:
    """Whether a row could begin a header: it names a field, or several of a grid's columns."""
    if any(heading and heading.field for heading in map(words.heading, row)):
        return True
    return not any(map(words.is_grade, row)) and words.heads_a_grid(row)


def _split_at_headers(table: Table, words: Vocabulary, complete: Complete) -> list[Table]:
    """The table cut wherever a header or a title lower down starts a new one.

    A new table's columns may be in another order.
    """
    tables, sheet = [table], table.sheet
    # The titles met since the last row of data.
    new_titles: list[Title] = []
    telling_column = _telling_column(table.header)

    @lru_cache(CACHED_CELLS, typed=True)
    def is_data(cell: Cell) -> bool:
        return words.heading(cell) is None and bool(text_of(cell)) and not words.bare_title(cell)

    def completed(anchor: int, previous: Header) -> Header:
        titles = _carried_over(previous.titles.values(), new_titles)
        return complete(read_header(sheet, anchor, words), sheet, titles)

    for index in range(table.start, table.stop):
        current, row = tables[-1], sheet.rows[index]
        # A quick test, since it is made on every row.
        if not new_titles and telling_column is not None:
            cell = row[telling_column] if telling_column < len(row) else ""
            if is_data(cell):
                continue
        if index < current.start or index in current.left_out or not any(map(text_of, row)):
            continue
        header, start = None, index
        if _may_be_header(row, current.header, words):
            header = completed(index, current.header)
            header = None if header.missing or header.size < 2 else header
        if header:
            start, current.stop = header.end, index
            # Member types written over the next table's grades are not a row of this one.
            while current.stop > current.start and _is_upper_header(current, words):
                current.stop -= 1
        elif titles := _titles_between(current, index, words):
            new_titles += titles
            current.left_out |= {index, *(title.row for title in titles)}
        elif new_titles and _holds_data(current.header, row, words):
            header, current.stop = completed(current.header.row, current.header), index
        if header:
            tables.append(
                replace(table, header=header, start=start, left_out=set(), warned_columns=set())
            )
            tables[-1].stop, new_titles, telling_column = (
                len(sheet.rows),
                [],
                _telling_column(header),
            )
    return tables


def _telling_column(header: Header) -> int | None:
    """The index of the column that tells data rows from headers, or None for a grid with titles.

    Years are preferred to names, because they repeat and so are found in the cache.
    """
    if "facility" not in header.fields and header.values:
        return None
    preferred = ("surveyed", "built", "facility", *header.fields)
    return next(header.fields[name].index for name in preferred if name in header.fields)


def _may_be_header(row: Row, current: Header, words: Vocabulary) -> bool:
    """Whether `row` repeats the header of the facility's column, or else of the first field.

    If titles give the facility, any row that could begin a header will do.
    """
    if _telling_column(current) is None:
        return _is_anchor(row, words)
    leading = "facility" if "facility" in current.fields else next(iter(current.fields))
    return any(heading and heading.field == leading for heading in map(words.heading, row))


def _holds_data(header: Header, row: Row, words: Vocabulary) -> bool:
    counts = (text_of(cell_at(row, column.index)) for column in header.having(COUNTS))
    grades = (cell_at(row, column.index) for column in header.having(GRADES))
    return any(t[:1].isdigit() or t in TICKS for t in counts) or any(map(words.is_grade, grades))


def _titles_between(table: Table, index: int, words: Vocabulary) -> list[Title]:
    """The titles on the row `index` inside a table, if they give a field that has no column."""
    row, fields = table.sheet.rows[index], set(table.header.fields)
    first = next(cell for cell in row if text_of(cell))
    is_labelled = "facility" not in fields and words.title_field(first)
    if not words.has_grades or (_holds_data(table.header, row, words) and not is_labelled):
        return []
    titles = titles_in(table.sheet, index, words)
    fields_with_columns = fields | ({"block", "span"} if {"block", "span"} & fields else set())
    return titles if any(title.field not in fields_with_columns for title in titles) else []


def _carried_over(previous: Iterable[Title], new_titles: list[Title]) -> list[Title]:
    """The next table's titles. New ones win, and a new facility ends a block or span."""
    replaced = {title.field for title in new_titles}
    replaced |= {"block", "span"} if "facility" in replaced else set()
    return [
        *(t for t in previous if t.field not in replaced and (t.label or t.row >= 0)),
        *new_titles,
    ]


def _is_upper_header(table: Table, words: Vocabulary) -> bool:
    """Whether the table's last row has only header words, and so belongs to the next table."""
    row = table.sheet.rows[table.stop - 1]
    return not _holds_data(table.header, row, words) and all(
        words.member(cell) or words.is_header(cell) or words.subheader(cell)
        for cell in row
        if text_of(cell)
    )


def _what_is_missing(header: Header, sheet: Sheet) -> Message:
    """The message for a header that lacks a required column, with advice on mending it."""
    message = Message("was not read: the header has no column for {missing}").format(
        missing=either(header.missing)
    )
    if header.unknown:
        message += Message(" (not recognised: {listed})").format(
            listed=", ".join(quoted(c.label) for c in header.unknown[:8])
        )
    message += header.advice or RENAMING_ADVICE
    if sheet.name:
        message += Message("; a sheet can be left out with inputs.ignore_sheets")
    return message


def _check_columns(table: Table, words: Vocabulary) -> None:
    """Report second columns for one field, and headers that look like a misspelt field."""
    header = table.header
    for rival in header.having(RIVAL):
        name, place = rival.heading.field, table.place(header.row, rival)
        used = header.fields.get(name) or header.values[0]
        if name == "members":
            continue
        if rival.heading.rank == used.heading.rank and name not in words.lenient:
            message = Message(
                "columns {first} and {second} both mean {name}; remove or rename one, or map it"
                " to ignore under inputs.column_aliases"
            ).format(first=used.index + 1, second=rival.index + 1, name=name)
            table.problems.error("repeated column", place, message)
        elif name != "facility":  # Beside its number, a facility may have its name.
            table.warned_columns.add(rival.index)
            table.problems.warn(
                "rival column",
                place,
                Message("was not used; {name} is read from '{label}'").format(
                    name=name, label=used.label
                ),
            )
    for column in header.unknown:
        absent = words.names - {*header.fields, *header.titles, *words.lenient}
        absent -= {"grade"} if header.having(GRADES) else set()
        if name_meant := words.near_miss(column.label, absent):
            message = Message(
                "was not recognised and is not used; if it means {name_meant}, rename it"
            ).format(name_meant=name_meant)
            table.warned_columns.add(column.index)
            table.problems.warn("unknown column", table.place(header.row, column), message)
