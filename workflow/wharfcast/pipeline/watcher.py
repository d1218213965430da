"""Follows a run through the events that Snakemake logs, which its logger plugins also get."""

import io
import logging
import re
from contextlib import suppress
from typing import Any

from wharfcast.core.messages import Message, joined, term
from wharfcast.pipeline.stages import GATHER

# Enough of Snakemake's error to tell what happened, without its list of every affected file.
_QUOTED_CHARACTERS = 400
_TARGET = "all"


class Watcher(logging.Filter):
    """Keeps the first `error` and the `finished` jobs. Given a `language`, it names each job."""

    def __init__(self, logger: logging.Logger, language: str | None) -> None:
        super().__init__()
        self._logger, self._language, self._jobs_left = logger, language, 0
        self._begun: dict[int, dict[str, Any]] = {}
        self.error = ""
        self.finished: list[dict[str, Any]] = []

    def filter(self, record: logging.LogRecord) -> bool:
        """Note what the record tells of the run. Every record is let through."""
        self._log_in_utf8()
        fields = vars(record)
        event = str(fields.get("event"))
        if event == "run_info" and "stats" in fields:
            self._jobs_left = fields["stats"]["total"] - fields["stats"].get(_TARGET, 0)
        elif event == "job_info" and fields["rule_name"] != _TARGET:
            self._begun[fields["jobid"]], self._jobs_left = fields, max(self._jobs_left - 1, 0)
            if self._language:
                with suppress(OSError):  # A reader that has gone away must not stop the run.
                    print(" ", self._running(fields).words(self._language), flush=True)
        elif event == "job_finished" and fields["job_id"] in self._begun:
            self.finished.append(self._begun[fields["job_id"]])
        if record.levelno >= logging.ERROR and not self.error:
            # A traceback's frames say nothing to a user.
            frames = r"(?s)Traceback \(most recent call last\):.*?\n(?=\S)"
            self.error = " ".join(re.sub(frames, "", str(record.msg)).split())[:_QUOTED_CHARACTERS]
        return True

    def _running(self, job: dict[str, Any]) -> Message:
        name = term(job["rule_name"].removeprefix(GATHER))
        if job["rule_name"].startswith(GATHER):
            name = Message("gather {job}").format(job=name)
        return Message("running: {job} ({left} to follow)").format(
            job=joined([name, *job["wildcards"].values()], " "), left=self._jobs_left
        )

    def _log_in_utf8(self) -> None:
        """Snakemake would write its own log in the system's code page."""
        for handler in self._logger.handlers:
            stream = handler.stream if isinstance(handler, logging.FileHandler) else None
            if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
