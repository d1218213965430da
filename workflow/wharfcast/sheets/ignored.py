"""Reports columns that were not read, but whose contents could change the meaning of their rows.

Each kind of table lists the *signs* to look for in such columns, such as sums of money.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

from wharfcast.core.messages import Message, joined, stock
from wharfcast.sheets.cells import CellError, is_blank, quoted, text_of
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.headers import Column, cell_at
from wharfcast.sheets.numbers import parse_number
from wharfcast.sheets.table import Table
from wharfcast.sheets.units import Unit, is_unit, parse_unit, stated_unit
from wharfcast.sheets.vocabulary import IGNORED, fold
from wharfcast.sheets.years import YEAR_IN_TEXT, is_year

Verdict = Literal["", "warning", "error"]

REMARKS = re.compile(r"備考|摘要|所見|特記|メモ|コメント|注記|remark|note|comment")
PHOTOS = re.compile(r"写真|画像|図|頁|ページ|photo|picture|image|figure|drawing|page")
NUMBERING = re.compile(r"番号|連番|通し|コード|記号|電話|(no|id|number|code|ref)$|^項?番?$")
_MONEY = re.compile(r"額|費|価|予算|料金|cost|amount|price|budget|sum$|value$")
_LEAST_SUM = 1000
_EVENTS = "補修|修繕|修理|対策|施工|工事|改良|補強|更新|被災|地震|変更|修正|事"
# Words that set a row in time: the previous or the current survey, or before or after some work.
_STAGES = {
    "previous": "前々回|前回|前年度?|過年度|旧|previous|prev|prior|last|old",
    "current": "今回|今年度?|本年度?|最新|現況|現在|新|current|latest|present|this|new",
    "before": f"({_EVENTS})前|当初|before[a-z]{{0,12}}|pre",
    "after": f"({_EVENTS})後|after[a-z]{{0,12}}|post",
}
_STAGE_FILLER = re.compile(
    r"点検|調査|判定|結果|劣化度|分$|時$|の|survey|inspection|grade|year|time|repair"
)


class Sign(NamedTuple):
    """A kind of content, such as sums of money, that is suspicious in a column that is not read.

    Attributes:
        holds: The content's name in the message.
        field: The field under which it belongs, or "" if there is none.
        judge: Takes the column, one of its cells, and the same row's cell for `field`.
        needs_most: Whether half of the column's distinct values must show the content.
        remedy: Advice in place of the usual, which is to add an alias.
    """

    holds: Message
    field: str
    judge: Callable[[Column, Cell, Cell], Verdict]
    needs_most: bool = False
    remedy: Message | None = None


class _Finding(NamedTuple):
    sign: Sign
    verdict: Verdict
    row: int


def check_ignored(
    table: Table, used: Iterable[Column], signs: Sequence[Sign], indices: Sequence[int]
) -> None:
    """Report each column that is not `used`, by its gravest sign on the rows `indices`."""
    for column in table.unused(list(used)):
        if column.heading.field == IGNORED or PHOTOS.search(fold(column.label)):
            continue
        filled = [n for n in indices if not is_blank(cell_at(table.sheet.rows[n], column.index))]
        findings = [finding for sign in signs if (finding := _find(table, column, sign, filled))]
        errors = [finding for finding in findings if finding.verdict == "error"]
        if errors:
            _report(table, column, errors[0])
        # A misspelt or a repeated header has had its warning.
        elif findings and column.index not in table.warned_columns:
            _report(table, column, findings[0])


def _find(table: Table, column: Column, sign: Sign, filled: list[int]) -> _Finding | None:
    """The gravest verdict of `sign` on the rows `filled`, with the first row that earns it."""
    # Each distinct pair of this column's cell and the field's cell is judged once.
    first_row: dict[tuple[Cell, Cell], int] = {}
    for index in filled:
        cell, field_cell = table.sheet.rows[index][column.index], table.given(index, sign.field)
        first_row.setdefault((cell, "" if is_blank(field_cell) else field_cell), index)
    findings = [
        _Finding(sign, verdict, index)
        for cells, index in first_row.items()
        if (verdict := sign.judge(column, *cells))
    ]
    if not findings or (sign.needs_most and 2 * len(findings) < len(first_row)):
        return None
    return next((finding for finding in findings if finding.verdict == "error"), findings[0])


def _report(table: Table, column: Column, finding: _Finding) -> None:
    """Say what the unread column holds, and how to have it read or left out."""
    sign, verdict, index = finding
    cell, field_column = table.sheet.rows[index][column.index], table.header.fields.get(sign.field)
    if sign.remedy:
        remedy = sign.remedy
    elif field_column:
        remedy = Message("What it says of a row belongs under {label}").format(
            label=quoted(field_column.name)
        )
    elif column.label:
        remedy = Message("To read it, add {alias} to inputs.column_aliases").format(
            alias=alias(column, sign.field)
        )
    else:
        remedy = Message("To read it, head it {field}").format(field=sign.field)
    message = Message("holds {what}, such as {found}, and is not read. {remedy}.").format(
        what=sign.holds, found=quoted(cell), remedy=remedy
    )
    report = table.problems.error if verdict == "error" else table.problems.warn
    report(
        stock("column not understood"),
        table.place(index, column),
        with_ignore_advice(message, column),
    )


def alias(column: Column, to: str) -> str:
    """The entry `{header: to}` for column_aliases, quoted if YAML needs that."""
    is_plain = re.fullmatch(r"(?!\d)[\w()/ .]+", column.name)
    name = column.name if is_plain else "'" + column.name.replace("'", "''") + "'"
    return f"{{{name}: {to}}}"


def with_ignore_advice(message: Message, column: Column) -> Message:
    advice = Message(
        " To leave it out without this message, map it to ignore under inputs.column_aliases"
    )
    return joined([message, advice], "") if column.label else message


def stage_of(cell: Cell) -> str:
    """Which of "previous", "current", "before" or "after" a cell such as 前回(H30) means; or ""."""
    word = _STAGE_FILLER.sub("", fold(YEAR_IN_TEXT.sub("", text_of(cell).lower()[:60])))
    return next((stage for stage, words in _STAGES.items() if re.fullmatch(words, word)), "")


def unit_in_header(column: Column) -> Unit:
    """The unit in the brackets of a column's header, or an empty one."""
    remarks = re.split(r"[()\[\]【】]", column.label.lower())[1:]
    return (remarks and parse_unit(stated_unit(remarks))) or Unit()


def _judge_money(column: Column, cell: Cell, field_cell: Cell) -> Verdict:
    """An error for a sum of money in an unread column; a warning if the row has its own sum.

    On a row without one, a large bare number is suspect too.
    """
    try:
        number = parse_number(cell, ".")
    except CellError:
        number = None
    word, unit = fold(column.label), unit_in_header(column)
    has_money_header = unit.is_money or _MONEY.search(word)
    if number is None:
        is_sum = bool(has_money_header and re.search(r"\d", text_of(cell)) and not is_year(cell))
    else:
        is_sum = bool(has_money_header) or (parse_unit(number.unit) or Unit()).is_money
        is_bare = not (number.unit or unit.name or NUMBERING.search(word) or is_year(cell))
        if not (is_sum or field_cell) and is_bare and number.value >= _LEAST_SUM:
            return "warning" if re.search("数量|面積|延長|area|length|quantity", word) else "error"
    return ("warning" if field_cell else "error") if is_sum else ""


def sums_of_money(field: str) -> Sign:
    return Sign(Message("sums of money"), field, _judge_money)


def units(are_money: bool) -> Sign:
    """The sign of a column that holds only units, as 単位 (unit) does beside 金額 (sum)."""

    def judge(_column: Column, cell: Cell, _field_cell: Cell) -> Verdict:
        text = text_of(cell).lower()
        is_bare = is_unit(text) and not text[0].isdigit() and (len(text) > 1 or text in "m円")
        return "error" if is_bare and (parse_unit(text) or Unit()).is_money == are_money else ""

    remedy = Message("Write the unit in the brackets of its number's header, or after the number")
    return Sign(Message("units"), "", judge, True, remedy)


def words_in(pattern: str, holds: Message) -> Sign:
    """The sign of cells that match `pattern`, such as 中止 (cancelled): rows that do not count."""

    def judge(_column: Column, cell: Cell, _field_cell: Cell) -> Verdict:
        return "error" if re.fullmatch(pattern, _STAGE_FILLER.sub("", fold(cell))) else ""

    return Sign(holds, "", judge, remedy=Message("Delete the rows that do not count"))


SUPERSEDED = words_in(
    f"{_STAGES['previous']}|{_STAGES['before']}|中止|取り?消し?|削除|cancell?ed|void",
    Message("marks of an earlier or a cancelled version"),
)
