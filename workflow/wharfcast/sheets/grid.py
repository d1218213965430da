"""A grid of cells as a user sees it, whichever kind of file it came from."""

from dataclasses import dataclass, field

from wharfcast.core.messages import Message, MessageError

MAX_FILE_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 2**30
MAX_ROWS = 3_000_000
MAX_CELLS = 40_000_000
# What a cell of a workbook can hold, in UTF-16 units.
MAX_CELL_TEXT = 32_767

# Text, a number, a date or a BadCell. An empty cell is "".
Cell = object
Row = list[Cell]


@dataclass(frozen=True)
class BadCell:
    """An error value or an uncalculated formula, which must not be taken for an empty cell."""

    cause: Message


UNCALCULATED = BadCell(
    Message(
        "holds a formula with no stored value; open the workbook in Excel, let it calculate,"
        " and save it"
    )
)


def error_cell(text: str) -> BadCell:
    return BadCell(
        Message("holds the error value {text}; mend the formula or type the value").format(
            text=text
        )
    )


class UnreadableError(MessageError):
    """A whole file cannot be read. The message says why, and what to do."""

    def __init__(self, message: Message, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


@dataclass
class Sheet:
    """`rows[0]` is Excel's row 1. `merged` holds the cells that show another cell's value.

    `struck` gives, by row and column, the whole text of each cell that is struck out in whole or
    in part. A cell that was corrected in place holds only the part that still stands.
    """

    name: str
    rows: list[Row]
    delimiter: str = ""
    merged: set[tuple[int, int]] = field(default_factory=set)
    struck: dict[int, dict[int, Cell]] = field(default_factory=dict)

    def put(self, row: int, column: int, value: Cell) -> None:
        self.rows.extend([] for _ in range(row + 1 - len(self.rows)))
        self.rows[row].extend([""] * (column + 1 - len(self.rows[row])))
        self.rows[row][column] = value

    def strike(self, row: int, column: int, standing: str) -> None:
        """Record a struck cell. `standing` is the part of its text that is not struck out."""
        if row < len(self.rows) and column < len(self.rows[row]):
            self.struck.setdefault(row, {})[column] = self.rows[row][column]
            self.rows[row][column] = standing.strip(" \u3000\n→⇒") or self.rows[row][column]

    def is_struck(self, row: int, column: int) -> bool:
        """Whether the whole of a cell is struck out."""
        struck = self.struck.get(row, {})
        return column in struck and struck[column] == self.rows[row][column]

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        """Show the top left value in all of a merged range, given by its corner cells."""
        if top >= len(self.rows) or left >= len(self.rows[top]):
            return
        for row in range(top, min(bottom + 1, len(self.rows))):
            for column in range(left, min(right + 1, len(self.rows[top]))):
                if (row, column) != (top, left):
                    self.put(row, column, self.rows[top][left])
                    self.merged.add((row, column))


def check_extent(rows: int, columns: int) -> None:
    """Raise `UnreadableError` if a sheet of this size would take too much memory."""
    if rows > MAX_ROWS:
        raise UnreadableError(
            Message("has more than the limit of {max_rows:,} rows; split the file").format(
                max_rows=MAX_ROWS
            )
        )
    if rows * columns > MAX_CELLS:
        raise UnreadableError(
            Message(
                "spans {rows:,} rows by {columns:,} columns, over the limit of {max_cells:,}"
                " cells; delete stray cells far from the table, or split the file"
            ).format(rows=rows, columns=columns, max_cells=MAX_CELLS)
        )
