"""Ends the workflow before any job, and carries the reason to whoever started it."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NoReturn

from wharfcast.core.messages import Message, MessageError, joined
from wharfcast.core.problems import BadInputError, Problems, summarise
from wharfcast.settings.language import language_for

_IS_RELAYED = ContextVar("is_relayed", default=False)


class Refusal(SystemExit):
    """An exit, so that Snakemake lets it pass and prints no traceback."""

    def __init__(self, status: int, cause: Message | None, problems: Problems) -> None:
        super().__init__(status)
        self.status, self.cause, self.problems = status, cause, problems


@contextmanager
def relayed() -> Iterator[None]:
    """For a caller that catches the `Refusal`, and tells the user itself."""
    token = _IS_RELAYED.set(True)
    try:
        yield
    finally:
        _IS_RELAYED.reset(token)


def refuse(folder: Path, cause: Message) -> NoReturn:
    _tell(folder, [joined([Message("error"), cause], ": ")])
    raise Refusal(1, cause, Problems())


@contextmanager
def refusing(folder: Path) -> Iterator[None]:
    """Turns the errors that a user should read into refusals."""
    try:
        yield
    except BadInputError as error:
        _tell(folder, (problem.as_message() for problem in summarise(error.problems.errors)))
        raise Refusal(2, None, Problems(summarise(error.problems))) from None
    except MessageError as error:
        refuse(folder, error.message)


def _tell(folder: Path, lines: Iterable[Message]) -> None:
    if not _IS_RELAYED.get():
        language = language_for(folder, None)
        print(*(line.words(language) for line in lines), sep="\n", file=sys.stderr)
