"""Errors and warnings, each tied to the place where a user can mend it."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from wharfcast.core.messages import Message, facility_label, joined

# Faults of one kind beyond this many are counted, not listed.
LISTED_PER_KIND = 20
_LISTED_SHEETS, _LISTED_RUNS = 3, 10


@dataclass(frozen=True)
class Place:
    """A spot in an input. `row` is the number that Excel shows, or the line in a YAML file."""

    file: str = ""
    sheet: str = ""
    row: int | None = None
    column: str = ""

    def as_source(self) -> dict[str, object]:
        """The columns by which a table's row points back here."""
        return {"source_file": self.file, "source_sheet": self.sheet, "source_row": self.row}

    def as_message(self) -> Message:
        parts: list[Message | str] = [
            self.file,
            self.sheet and Message("sheet '{sheet}'").format(sheet=self.sheet),
            Message("row {n}").format(n=self.row) if self.row else "",
            self.column and Message("column '{column}'").format(column=self.column),
        ]
        return joined(part for part in parts if part)

    def __str__(self) -> str:
        return str(self.as_message())


@dataclass(frozen=True)
class Problem:
    """An error, which stops the run, or a warning. `kind` groups the problems that are alike."""

    severity: Literal["error", "warning"]
    kind: str
    place: Place
    text: Message
    facility: str = ""

    @property
    def message(self) -> str:
        return str(self.text)

    def as_plain(self) -> dict[str, Any]:
        return vars(self) | {"place": vars(self.place), "text": self.text.as_plain()}

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> Self:
        place, text = Place(**plain["place"]), Message.from_plain(plain["text"])
        return replace(cls(**plain), place=place, text=text)

    def as_message(self, name: str = "") -> Message:
        """The whole line for a user. `name` is the facility's name in the register."""
        severity = Message("error") if self.severity == "error" else Message("warning")
        place = [self.place.as_message()] if self.place != Place() else []
        named = [facility_label(self.facility, name)] if name else []
        return joined([severity, *place, *named, self.text], ": ")

    def __str__(self) -> str:
        return str(self.as_message())


class Problems(list[Problem]):
    """Collects everything that is wrong, so that it can be listed in one go."""

    def error(self, kind: str, place: Place, message: Message) -> None:
        self.append(Problem("error", kind, place, message))

    def warn(self, kind: str, place: Place, message: Message, facility: str = "") -> None:
        self.append(Problem("warning", kind, place, message, facility))

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self if problem.severity == "error"]

    def raise_errors(self) -> None:
        if self.errors:
            raise BadInputError(self)


class BadInputError(Exception):
    """The settings or inputs cannot be used. `problems` holds the warnings as well."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = Problems(problems)
        super().__init__("\n".join(map(str, summarise(self.problems.errors))))


def fold_repeats(problems: Iterable[Problem]) -> Problems:
    """Join problems that differ only in their row into one, which lists the rows.

    Errors are joined over all files, and warnings within each file.
    """
    repeats: dict[Hashable, list[Problem]] = {}
    for number, problem in enumerate(problems):
        place, is_error = problem.place, problem.severity == "error"
        file = None if is_error else place.file
        same = problem.kind, problem.text, problem.facility, place.column, file
        # A problem with no row is keyed by its own number, and so stays by itself.
        repeats.setdefault(same if place.row else number, []).append(problem)
    return Problems(
        replace(first, text=first.text + _rows_of([first, *others])) if others else first
        for first, *others in repeats.values()
    )


def _rows_of(problems: list[Problem]) -> Message:
    """Where the problems are, as in " [4 times: rows 2-4, 9]"."""
    sheets: dict[tuple[str, str], set[int]] = {}
    for place in (problem.place for problem in problems):
        sheets.setdefault((place.file, place.sheet), set()).add(place.row or 0)
    parts: list[Message | str] = []
    for sheet, rows in list(sheets.items())[:_LISTED_SHEETS]:
        # The first and the last row of each run of consecutive rows.
        firsts, lasts = (sorted(row for row in rows if row + step not in rows) for step in (-1, 1))
        runs = [f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True)]
        listed = ", ".join(runs if len(runs) <= _LISTED_RUNS else [*runs[:_LISTED_RUNS], "…"])
        named = Message("rows {rows}") if len(rows) > 1 else Message("row {rows}")
        parts.append(
            joined([*([Place(*sheet).as_message()] if parts else []), named.format(rows=listed)])
        )
    if len(sheets) > _LISTED_SHEETS:
        parts.append(Message("other sheets: {n:,}").format(n=len(sheets) - _LISTED_SHEETS))
    return Message(" [{count:,} times: {places}]").format(
        count=len(problems), places=joined(parts, "; ")
    )


def summarise(
    problems: Iterable[Problem],
    limit: int = LISTED_PER_KIND,
    alike: Callable[[Problem], Hashable] = lambda problem: problem.kind,
) -> list[Problem]:
    """The first `limit` problems of each kind. The last of them says how many more there are."""
    problems = list(problems)
    totals = Counter(map(alike, problems))
    seen: Counter[Hashable] = Counter()
    kept = []
    for problem in problems:
        kind = alike(problem)
        seen[kind] += 1
        rest = totals[kind] - seen[kind]
        if seen[kind] < limit or (seen[kind] == limit and not rest):
            kept.append(problem)
        elif seen[kind] == limit:
            more = Message(" [and {rest:,} more of this kind, {total:,} in all]").format(
                rest=rest, total=totals[kind]
            )
            kept.append(replace(problem, text=problem.text + more))
    return kept
