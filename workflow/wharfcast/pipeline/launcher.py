"""Runs the workflow in this process, so that killing it also frees the project's lock."""

import contextlib
import gc
import io
import os
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from snakemake.cli import get_argument_parser, main
from snakemake.logging import logger

from wharfcast.audit.history import History
from wharfcast.core.locations import BUNDLE, LOG, RECEIPTS
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.pipeline.job_logs import failure
from wharfcast.pipeline.receipts import Receipt
from wharfcast.pipeline.refusal import Refusal, relayed
from wharfcast.pipeline.runs import PLAN, Run, lock_project
from wharfcast.pipeline.start import started_run
from wharfcast.pipeline.watcher import Watcher
from wharfcast.pipeline.windows import path_too_long
from wharfcast.pipeline.workers import COLLECTION_THRESHOLD, LEAN_MEMORY, ONE_THREAD


@dataclass(frozen=True)
class Outcome:
    """How a run ended. `status` is the exit status, and `cause` or `problems` say why it failed.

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
    """Run the workflow on the project in `folder`, under its lock, and say how it ended.

    `extra` arguments go to Snakemake. Without any, Snakemake's output goes to the project's log.
    """
    arguments = ["--snakefile", str(BUNDLE / "Snakefile"), "--cores", str(cores or "all"), *extra]
    if cause := path_too_long(folder) or (extra and _wrong_arguments(arguments)):
        return Outcome(1, cause)
    gc.set_threshold(COLLECTION_THRESHOLD)
    # The user's own values win.
    os.environ.update(LEAN_MEMORY | ONE_THREAD | dict(os.environ))
    with contextlib.ExitStack() as stack:
        stack.callback(lock_project(folder).release, force=True)
        if sys.platform == "linux":
            _find_room_for_caches(folder)
        history, watcher = History(folder), Watcher(logger, None if extra else language)
        earlier_assessment = history.current_identity()
        with contextlib.chdir(folder), _streams(not extra, keep_stdout_clear):
            outcome = _snakemake(arguments, watcher)
        run, current = Run.read(folder), history.current_identity()
        has_started = run is not None and run.id == started_run(folder)
        if run is None or (outcome.status and not has_started):
            return outcome  # It was refused outright.
        all_receipts = map(Receipt.read, (folder / RECEIPTS).glob("*.json"))
        receipts = [receipt for receipt in all_receipts if receipt and receipt.run == run.id]
        # A user's own rule leaves no receipt.
        users_jobs = (job for job in watcher.finished if RECEIPTS not in str(job["output"]))
        stages = {
            *(receipt.rule for receipt in receipts),
            *(job["rule_name"] for job in users_jobs),
        }
        outcome = replace(outcome, stages=sorted(stages))
        if outcome.status:
            cause = Message("the run failed, so results/ is not up to date. {cause}").format(
                cause=failure(folder, run.id) or outcome.cause
            )
            return replace(outcome, cause=cause)
        if has_started or not extra:  # It was no dry run.
            history.protect_from_git()
        warnings = history.warnings(current) if current else Problems()
        for name in (name for receipt in receipts for name in receipt.held):
            message = Message(
                "was NOT updated, because another program, perhaps Excel, holds it open. The other"
                " results are up to date. Close it and run again."
            )
            warnings.warn("file held open", Place(name), message)
        return replace(outcome, is_new=current != earlier_assessment, warnings=warnings)


def _find_room_for_caches(folder: Path) -> None:
    """Move Snakemake's and Matplotlib's caches into the project if need be.

    They are usually in the home folder, which a service account may not have.
    """
    for variable, usual, program, setting in (
        ("XDG_CACHE_HOME", "~/.cache", "snakemake", "XDG_CACHE_HOME"),
        ("XDG_CONFIG_HOME", "~/.config", "matplotlib", "MPLCONFIGDIR"),
    ):
        try:
            cache = Path(os.getenv(variable) or usual).expanduser() / program
            cache.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=cache).close()
        except (OSError, RuntimeError):
            os.environ[setting] = str(folder.resolve() / PLAN / "caches")


def _wrong_arguments(arguments: list[str]) -> Message | None:
    """Why Snakemake rejects these arguments, or None. It would print pages of usage."""
    errors = io.StringIO()
    try:
        with contextlib.redirect_stderr(errors), contextlib.redirect_stdout(io.StringIO()):
            get_argument_parser().parse_args(arguments)
    except SystemExit as ending:
        if ending.code:
            return Message(
                "Snakemake does not accept what follows `--`: {cause}. Nothing was changed."
            ).format(cause=errors.getvalue().rpartition(": error: ")[2].strip())
    return None


def _snakemake(arguments: list[str], watcher: Watcher) -> Outcome:
    """Run Snakemake in this process, and turn its exit or a refusal into an `Outcome`."""
    logger.addFilter(watcher)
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
def _streams(to_log: bool, keep_stdout_clear: bool) -> Iterator[None]:
    """Send stdout to stderr if `keep_stdout_clear`, and stderr to the log if `to_log`."""
    with contextlib.ExitStack() as stack:
        if keep_stdout_clear:
            # At the level of the system too, so that what an executor starts follows.
            sys.stdout.flush()
            stack.callback(os.close, saved := os.dup(1))
            stack.callback(os.dup2, saved, 1)
            os.dup2(sys.stderr.fileno(), 1)
            stack.enter_context(contextlib.redirect_stdout(sys.stderr))
        if to_log:
            Path(LOG).parent.mkdir(exist_ok=True)
            log = Path(LOG).open("w", 1, "utf-8", "backslashreplace")  # noqa: SIM115
            stack.enter_context(contextlib.redirect_stderr(stack.enter_context(log)))
        yield
