"""Python processes that run one job's script after another.

A small job spends most of its life importing, so the next job gets the same process. A worker is
its own process, not a fork, so this works on Windows, and a job that dies takes no other with it.
"""

import gc
import json
import os
import runpy
import subprocess
import sys
import traceback
import weakref
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

import psutil

from wharfcast.core.garbage_collection import release_free_memory

# Importing makes many objects and no garbage, so Python's usual collections only cost time.
COLLECTION_THRESHOLD = 200_000
# A worker that cannot shrink to this size between jobs is ended, which gives its memory back.
_MOST_BYTES = 350 * 2**20
_NEEDED_BY_MOST = ("pandas", "pandera.pandas", "pyarrow.csv", "scipy.optimize", "snakemake.script")
# Ends what a job printed. Its exit status follows, and whether the worker goes on.
_END = b"\0wharfcast job ended "


class Workers:
    """Each starts in the `environment` given. They end with this object, or with its process."""

    def __init__(self, environment: Callable[[], dict[str, str]]) -> None:
        self._environment = environment
        self._idle: list[subprocess.Popen[bytes]] = []
        weakref.finalize(self, _dismiss, self._idle)

    def prepare(self, count: int) -> None:
        """Have so many waiting, which import while something else is done. They are used last."""
        while len(self._idle) < count:
            self._idle.insert(0, self._start("--import"))

    def run(self, script: str) -> subprocess.CompletedProcess[str]:
        """As `python script` would, with both of its streams in `stdout`."""
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = self._start()
        assert worker.stdin and worker.stdout
        with suppress(OSError):  # If it has died, its stream is empty and its status says how.
            worker.stdin.write(json.dumps(script).encode() + b"\n")
            worker.stdin.flush()
        printed, status, goes_on = b"", None, False
        for line in worker.stdout:
            text, _, ending = line.partition(_END)
            printed += text
            if ending:
                status, goes_on = json.loads(ending)
                break
        if goes_on:
            self._idle.append(worker)
        else:
            _dismiss([worker])
            if status == 0:
                self.prepare(len(self._idle) + 1)
        status = (worker.returncode or 1) if status is None else status
        return subprocess.CompletedProcess(script, status, printed.decode("utf-8", "replace"))

    def _start(self, *flags: str) -> subprocess.Popen[bytes]:
        # -P: a file of the user's in the project's folder must not shadow a library.
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *flags],
            env=self._environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )


def _dismiss(workers: list[subprocess.Popen[bytes]]) -> None:
    for worker in workers:
        worker.kill()  # It has no job, but may still be importing.
        worker.communicate()


def _status_of(script: str) -> int:
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as ending:
        if isinstance(ending.code, str):
            print(ending.code, file=sys.stderr)
        return int(bool(ending.code))
    except Exception:
        traceback.print_exc()
        return 1
    return 0


def _serve() -> None:
    gc.set_threshold(COLLECTION_THRESHOLD)
    for module in _NEEDED_BY_MOST if "--import" in sys.argv else ():
        import_module(module)
    paths = sys.path.copy()
    for line in sys.stdin:
        status = _status_of(json.loads(line))
        sys.stdout.flush()
        sys.stderr.flush()
        # The job pointed the error stream at its own log, and Snakemake added to the path.
        os.dup2(1, 2)
        sys.path[:] = paths
        release_free_memory()
        goes_on = not status and psutil.Process().memory_info().rss < _MOST_BYTES
        os.write(1, _END + json.dumps([status, goes_on]).encode() + b"\n")
        if not goes_on:
            break
    os._exit(0)  # Every job has closed its files, and tidying memory would only take time.


if __name__ == "__main__":
    _serve()
