"""Records how each sheet was read, for `wharfcast check` and reading.csv."""

from collections.abc import Iterable
from typing import NamedTuple

from wharfcast.core.messages import Message, joined, stock, term
from wharfcast.core.problems import Place, Problems

NOT_READ = stock("not read")


class Account(NamedTuple):
    """How one table was read: its shape, its number of filled rows, and its columns' headers."""

    file: str
    sheet: str
    shape: str
    rows: int = 0
    used: tuple[str, ...] = ()
    ignored: tuple[str, ...] = ()

    def as_message(self) -> Message:
        parts: list[Message] = [term(self.shape)]
        if self.used:
            parts.append(Message("rows: {rows:,}").format(rows=self.rows))
            parts.append(Message("used: {columns}").format(columns=", ".join(self.used)))
        if self.ignored:
            parts.append(Message("ignored: {columns}").format(columns=", ".join(self.ignored)))
        return joined([Place(self.file, self.sheet).as_message(), joined(parts, "; ")], ": ")


class Ledger(Problems):
    """A list of problems that also collects accounts, so that readers need no further argument."""

    def __init__(self) -> None:
        super().__init__()
        self.accounts: list[Account] = []


def enter(problems: Problems, accounts: Iterable[Account]) -> None:
    """Record the accounts if `problems` is a `Ledger`, and otherwise drop them."""
    if isinstance(problems, Ledger):
        problems.accounts += accounts


def by_sheet(accounts: Iterable[Account]) -> list[Account]:
    """One account for each sheet, however many tables it holds."""
    sheets: dict[tuple[str, str], list[Account]] = {}
    for account in accounts:
        sheets.setdefault((account.file, account.sheet), []).append(account)
    return [
        Account(
            file,
            sheet,
            " + ".join(dict.fromkeys(part.shape for part in parts)),
            sum(part.rows for part in parts),
            tuple(dict.fromkeys(name for part in parts for name in part.used)),
            tuple(dict.fromkeys(name for part in parts for name in part.ignored)),
        )
        for (file, sheet), parts in sorted(sheets.items())
    ]
