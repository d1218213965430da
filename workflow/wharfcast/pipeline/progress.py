"""Tells whoever waits at the terminal which stage is running, and how many remain."""

import os
import threading
from collections.abc import Callable
from pathlib import Path

from wharfcast.core.messages import Message
from wharfcast.pipeline.job_logs import job_name

# Holds the language in which to tell. Without it, Snakemake does the telling.
PROGRESS_VARIABLE = "WHARFCAST_PROGRESS"


class Progress:
    """`count_jobs` is called as the first job begins, when Snakemake has planned them all."""

    def __init__(self, count_jobs: Callable[[], int]) -> None:
        self._count_jobs, self._lock = count_jobs, threading.Lock()
        self._begun = self._total = 0

    def begin(self, log: Path) -> None:
        if not (language := os.getenv(PROGRESS_VARIABLE)):
            return
        with self._lock:
            self._begun, self._total = self._begun + 1, self._total or self._count_jobs()
            message = Message("running: {job} ({left} to follow)").format(
                job=job_name(log), left=self._total - self._begun
            )
            print(" ", message.words(language), flush=True)
