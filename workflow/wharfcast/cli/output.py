"""Printing, and the ways in which a command ends badly."""

import io
import json
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NoReturn

import typer
from rich.console import Console, RenderableType

from wharfcast.core.messages import Message, joined
from wharfcast.core.problems import Problem

BAD_INPUT, FAILED = 2, 1
JSON_FORMAT_VERSION = 1


def tolerate_any_terminal() -> None:
    """A Japanese name must not crash a run whose output goes to a Western code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(items: Iterable[RenderableType]) -> None:
    terminal = sys.stdout.isatty()
    console = Console(
        force_terminal=terminal, width=None if terminal else 200, highlight=False, soft_wrap=True
    )
    for item in items:
        console.print(item)


def show_json(status: str, exit_status: int, **details: Any) -> None:
    print(
        json.dumps(
            {
                "format_version": JSON_FORMAT_VERSION,
                "status": status,
                "exit_status": exit_status,
                **details,
            },
            indent=2,
        )
    )


def as_records(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [{**vars(problem.place), "message": problem.message} for problem in problems]


@dataclass(frozen=True)
class Terminal:
    """A person reads `language`. What a program reads, the JSON, is always in English."""

    language: str
    as_json: bool = False

    def say(self, message: Message) -> None:
        print(message.words(self.language))

    def note(self, message: Message) -> None:
        """Print on the error stream, after whatever `say` has printed."""
        sys.stdout.flush()
        print(message.words(self.language), file=sys.stderr)

    def fail(self, message: Message, exit_status: int, status: str = "") -> NoReturn:
        """Print the error and end the command. `status` replaces the usual one in the JSON."""
        self.note(joined([Message("error"), message], ": "))
        if self.as_json:
            status = status or ("bad_input" if exit_status == BAD_INPUT else "failed")
            show_json(status, exit_status, message=str(message))
        raise typer.Exit(exit_status)

    def reject(self, problems: list[Problem], closing: Message) -> NoReturn:
        """List summarised problems, with the errors last where they stay in view."""
        for problem in sorted(problems, key=lambda problem: problem.severity == "error"):
            self.note(problem.as_message())
        self.note(closing)
        if self.as_json:
            errors = as_records(problem for problem in problems if problem.severity == "error")
            show_json("bad_input", BAD_INPUT, message=str(closing), errors=errors)
        raise typer.Exit(BAD_INPUT)
