"""Help and usage errors in the reader's language. Typer's own are in English only."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from wharfcast.cli.output import BAD_INPUT, Terminal, tolerate_any_terminal
from wharfcast.core.messages import LANGUAGES, Message, translator
from wharfcast.settings.language import language_for

# Typer does not export it, and has it from another module in each version.
_UsageError: Any = typer.BadParameter.__base__


def _language() -> str:
    """The language for help, taken from the raw arguments since none has been parsed yet."""
    asked = re.search(f"--language[ =]({'|'.join(LANGUAGES)})", " ".join(sys.argv))
    return language_for(Path(), asked[1] if asked else None)


def _write_help(command: Any, context: Any, formatter: Any) -> None:
    """Write a command's help in Typer's layout, with every text translated."""
    t = translator(_language())
    pieces = " ".join(command.collect_usage_pieces(context))
    formatter.write_usage(context.command_path, pieces, t("Usage: "))
    formatter.write_paragraph()
    with formatter.indentation():
        formatter.write_text(t(command.help))
    rows: dict[str, list[tuple[str, str]]] = {"argument": [], "option": []}
    for parameter in command.get_params(context):
        text = t("Show this help.") if parameter.name == "help" else t(parameter.help)
        rows[parameter.param_type_name].append((parameter.get_help_record(context)[0], text))
    commands = [
        (name, t(subcommand.help)) for name, subcommand in getattr(command, "commands", {}).items()
    ]
    for title, listed in (
        (t("Arguments"), rows["argument"]),
        (t("Options"), rows["option"]),
        (t("Commands"), commands),
    ):
        if listed:
            with formatter.section(title):
                formatter.write_dl(listed)


@contextmanager
def _worded_errors(context: Any, word: str = "") -> Iterator[None]:
    """Outside English, replace Typer's usage error. `word` is blamed if it names no option."""
    try:
        yield
    except _UsageError as error:
        if (language := _language()) == "en":
            raise
        parameter = getattr(error, "param", None)
        word = parameter.opts[0] if parameter else getattr(error, "option_name", word)
        print(context.get_help(), file=sys.stderr)
        message = Message("something is missing or not accepted: {word}. See the help above.")
        Terminal(language).fail(message.format(word=word), BAD_INPUT)


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(self, ctx, formatter)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with _worded_errors(ctx, " ".join(args)):
            return super().parse_args(ctx, args)


class Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(self, ctx, formatter)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        tolerate_any_terminal()
        if not args:  # Typer answers with the help.
            return super().parse_args(ctx, args)
        with _worded_errors(ctx):
            return super().parse_args(ctx, args)

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        with _worded_errors(ctx, args[0]):
            return super().resolve_command(ctx, args)
