"""Runs the workflow in this process, so that killing it also frees the project's lock."""

import contextlib
import gc
import io
import logging
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TextIO

from snakemake.cli import get_argument_parser, main
from snakemake.logging import logger

from wharfcast.audit.history import History
from wharfcast.core.locations import BUNDLE, CACHE, LOG, RECEIPTS
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.pipeline.job_logs import failure
from wharfcast.pipeline.locking import latest_run, lock_project
from wharfcast.pipeline.progress import PROGRESS_VARIABLE
from wharfcast.pipeline.receipts import Receipt
from wharfcast.pipeline.refusal import Refusal, relayed
from wharfcast.pipeline.scripts import LEAN_MEMORY, ONE_THREAD
from wharfcast.pipeline.windows import path_too_long
from wharfcast.pipeline.workers import COLLECTION_THRESHOLD

# Enough of Snakemake's error to tell what happened, without its list of every affected file.
_QUOTED_CHARACTERS = 400


@dataclass(frozen=True)
class Outcome:
    """`cause` says why it failed, unless `problems` with the input do.

    `stages` names the rules that ran. `is_new` says that another assessment became the current one.
    `warnings` are about the history, and about a workbook that was left as it was.
    """

    status: int
    cause: Message | None = None
    problems: Problems = field(default_factory=Problems)
    stages: list[str] = field(default_factory=list)
    is_new: bool = False
    warnings: Problems = field(default_factory=Problems)


def launch(
    folder: Path, cores: int | None, extra: list[str], keep_stdout_clear: bool, language: str = "en"
) -> Outcome:
    """Snakemake writes to the project's log, unless `extra` arguments ask something of it."""
    arguments = ["--snakefile", str(BUNDLE / "Snakefile"), "--cores", str(cores or "all"), *extra]
    if cause := path_too_long(folder) or (extra and _wrong_arguments(arguments)):
        return Outcome(1, cause)
    gc.set_threshold(COLLECTION_THRESHOLD)
    os.environ.update(LEAN_MEMORY | ONE_THREAD | dict(os.environ))
    with contextlib.ExitStack() as stack:
        # A dry run leaves a new project empty. If it is a real run, the workflow takes the lock.
        if not extra or (folder / CACHE).is_dir():
            stack.callback(lock_project(folder).release, force=True)
        history = History(folder)
        earlier_run, earlier_assessment = latest_run(folder), history.current_identity()
        with contextlib.chdir(folder), _streams(not extra, keep_stdout_clear, language):
            outcome = _snakemake(arguments)
        run, current = latest_run(folder), history.current_identity()
        if run == earlier_run:  # It was refused outright, or only showed something.
            return outcome
        found = map(Receipt.read, (folder / RECEIPTS).glob("*.json"))
        receipts = [receipt for receipt in found if receipt and receipt.run == run]
        outcome = replace(outcome, stages=sorted({receipt.rule for receipt in receipts}))
        if outcome.status:
            cause = Message("the run failed, so results/ is not up to date. {cause}").format(
                cause=failure(folder, run) or outcome.cause
            )
            return replace(outcome, cause=cause)
        warnings = history.warnings(current) if current else Problems()
        for name in (name for receipt in receipts for name in receipt.held):
            message = Message(
                "was NOT updated, because another program, perhaps Excel, holds it open. The other"
                " results are up to date. Close it and run again."
            )
            warnings.warn("file held open", Place(name), message)
        return replace(outcome, is_new=current != earlier_assessment, warnings=warnings)


def _wrong_arguments(arguments: list[str]) -> Message | None:
    """Snakemake would bury the cause under pages of usage."""
    said = io.StringIO()
    try:
        with contextlib.redirect_stderr(said), contextlib.redirect_stdout(io.StringIO()):
            get_argument_parser().parse_args(arguments)
    except SystemExit as ending:
        if ending.code:
            return Message(
                "Snakemake does not accept what follows `--`: {cause}. Nothing was changed."
            ).format(cause=said.getvalue().rpartition(": error: ")[2].strip())
    return None


class _Watcher(logging.Filter):
    """Keeps Snakemake's first error, and has it write its own log in UTF-8."""

    error = ""

    def filter(self, record: logging.LogRecord) -> bool:
        for handler in logger.handlers:
            stream = handler.stream if isinstance(handler, logging.FileHandler) else None
            if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        if record.levelno >= logging.ERROR and not self.error:
            # A traceback's frames say nothing to a user.
            text = re.sub(
                r"(?s)Traceback \(most recent call last\):.*?\n(?=\S)", "", str(record.msg)
            )
            self.error = " ".join(text.split())[:_QUOTED_CHARACTERS]
        return True


def _snakemake(arguments: list[str]) -> Outcome:
    logger.addFilter(watcher := _Watcher())
    try:
        with relayed():
            main(arguments)
    except Refusal as refusal:
        return Outcome(refusal.status, refusal.cause, refusal.problems)
    except SystemExit as ending:
        if ending.code:
            return Outcome(
                1,
                Message("Snakemake says: {error}").format(error=watcher.error)
                if watcher.error
                else Message("Snakemake ended with status {status}.").format(status=ending.code),
            )
    finally:
        logger.removeFilter(watcher)
    return Outcome(0)


@contextlib.contextmanager
def _streams(to_log: bool, keep_stdout_clear: bool, language: str) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if keep_stdout_clear:
            stack.enter_context(_redirected(1, sys.stderr))
            stack.enter_context(contextlib.redirect_stdout(sys.stderr))
        if to_log:
            os.environ[PROGRESS_VARIABLE] = language
            stack.callback(os.environ.pop, PROGRESS_VARIABLE)
            log = Path(LOG).open("w", 1, "utf-8", "backslashreplace")  # noqa: SIM115
            stack.enter_context(contextlib.redirect_stderr(stack.enter_context(log)))
        yield


@contextlib.contextmanager
def _redirected(descriptor: int, target: TextIO) -> Iterator[None]:
    """At the level of the system, so that what an executor starts follows."""
    saved = os.dup(descriptor)
    sys.stdout.flush()
    os.dup2(target.fileno(), descriptor)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        os.dup2(saved, descriptor)
        os.close(saved)
