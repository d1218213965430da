"""Python processes that run one job's script after another.

A small job spends most of its life importing, so the next job gets the same process. A worker is
its own process, not a fork, so this works on Windows. In the standard library's pool, a job that
died would take the others with it, and the workers of a killed run would wait for ever.
"""

import gc
import json
import os
import runpy
import signal
import subprocess
import sys
import traceback
import weakref
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module

import psutil

from wharfcast.core.garbage_collection import release_free_memory
from wharfcast.core.locations import BUNDLE, PACKAGE

# Importing makes many objects and no garbage, so Python's usual collections only cost time.
COLLECTION_THRESHOLD = 200_000
# A worker that cannot shrink to this size between jobs is ended, which gives its memory back.
_MOST_BYTES = 350 * 2**20
_NEEDED_BY_MOST = ("pandas", "pandera.pandas", "pyarrow.csv", "scipy.optimize")
# Ends what a job printed. Why it failed follows, and whether the worker goes on.
_END = b"\0wharfcast job ended "
# Arrow's own allocator keeps hundreds of megabytes that a large table no longer needs.
LEAN_MEMORY = {"ARROW_DEFAULT_MEMORY_POOL": "system"}
# Otherwise glibc gives each batch's arrays back to the system, and waits for them again.
_REUSED_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**24), "MALLOC_TRIM_THRESHOLD_": str(2**26)}
# Every job has one core.
_THREADED = ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in _THREADED} | {"VECLIB_MAXIMUM_THREADS": "1"}


@dataclass(frozen=True)
class Ending:
    """What a job printed on either stream, and why it failed. `cause` is empty if it did not."""

    printed: str
    cause: str


class Workers:
    """They end with this object, or with its process."""

    def __init__(self) -> None:
        self._idle: list[subprocess.Popen[bytes]] = []
        weakref.finalize(self, _dismiss, self._idle)

    def prepare(self) -> None:
        """Start one more, which imports while something else is done. It is used last."""
        self._idle.insert(0, self._start("--import"))

    def run(self, *arguments: str) -> Ending:
        """As `python` would run a script with its arguments."""
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = self._start()
        assert worker.stdin and worker.stdout
        with suppress(OSError):  # If it has died, its stream is empty and its status says how.
            worker.stdin.write(json.dumps(arguments).encode() + b"\n")
            worker.stdin.flush()
        printed, cause, goes_on = b"", None, False
        for line in worker.stdout:
            text, _, ending = line.partition(_END)
            printed += text
            if ending:
                cause, goes_on = json.loads(ending)
                break
        if cause is None:
            cause = _sudden_end(worker.wait())
        if goes_on:
            self._idle.append(worker)
        else:
            _dismiss([worker])
            if not cause:
                self.prepare()
        return Ending(printed.decode("utf-8", "replace").replace("\r\n", "\n"), cause)

    def _start(self, *flags: str) -> subprocess.Popen[bytes]:
        # -P: a file of the user's in the project's folder must not shadow a library.
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *flags],
            env=_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )


def _environment() -> dict[str, str]:
    found = LEAN_MEMORY | _REUSED_MEMORY | dict(os.environ) | ONE_THREAD
    if BUNDLE.parent != PACKAGE:
        # A checkout's jobs run its own library, whatever else is installed.
        paths = filter(None, [str(PACKAGE.parent), os.getenv("PYTHONPATH")])
        found["PYTHONPATH"] = os.pathsep.join(paths)
    return found | {"PYTHONIOENCODING": "utf-8:backslashreplace"}


def _sudden_end(status: int) -> str:
    if status < 0:
        return f"its process was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"its process ended with status {status}"


def _dismiss(workers: list[subprocess.Popen[bytes]]) -> None:
    for worker in workers:
        worker.kill()  # It has no job, but may still be importing.
        worker.communicate()


def _run_script() -> str:
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        return f"{type(error).__name__}: {error}".splitlines()[0]
    return ""


def _serve() -> None:
    gc.set_threshold(COLLECTION_THRESHOLD)
    for module in _NEEDED_BY_MOST if "--import" in sys.argv else ():
        import_module(module)
    for line in sys.stdin:
        sys.argv = json.loads(line)
        cause = _run_script()
        sys.stdout.flush()
        sys.stderr.flush()
        release_free_memory()
        goes_on = not cause and psutil.Process().memory_info().rss < _MOST_BYTES
        os.write(1, _END + json.dumps([cause, goes_on]).encode() + b"\n")
        if not goes_on:
            break
    os._exit(0)  # Every job has closed its files, and tidying memory would only take time.


if __name__ == "__main__":
    _serve()
