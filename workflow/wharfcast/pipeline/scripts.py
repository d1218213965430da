"""Runs the `script:` of our rules, and of no others, without a shell.

Snakemake's own way leaves the interpreter's path unquoted, and on Windows goes through cmd.exe,
which cannot work in a UNC folder. It also has no means of giving some jobs their own environment.
"""

import os
import sys
from pathlib import Path
from typing import Any

from snakemake.script import PythonScript
from snakemake.sourcecache import infer_source_file

from wharfcast.core.locations import BUNDLE, PACKAGE
from wharfcast.pipeline.progress import Progress
from wharfcast.pipeline.workers import Workers

# Arrow's own allocator keeps hundreds of megabytes that a large table no longer needs.
LEAN_MEMORY = {"ARROW_DEFAULT_MEMORY_POOL": "system"}
# Otherwise glibc gives each batch's arrays back to the system, and waits for them again.
_REUSED_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**24), "MALLOC_TRIM_THRESHOLD_": str(2**26)}
# Every job has one core.
ONE_THREAD = dict.fromkeys(
    [
        *(f"{name}_NUM_THREADS" for name in ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")),
        "VECLIB_MAXIMUM_THREADS",
    ],
    "1",
)


class _Script(PythonScript):  # type: ignore[misc]
    workers: Workers

    def execute_script(self, fname: str, edit: bool = False) -> None:
        done = self.workers.run(fname)
        sys.stderr.write(done.stdout)
        log = Path(self.log[0])
        if done.returncode and log.exists():
            # Snakemake's `show-failed-logs` would read it in the system's code page.
            sys.stderr.write(log.read_text("utf-8", "replace").partition("\n")[2])
        done.check_returncode()


def job_environment() -> dict[str, str]:
    found = LEAN_MEMORY | _REUSED_MEMORY | dict(os.environ) | ONE_THREAD
    if BUNDLE.parent != PACKAGE:
        # A checkout's jobs run its own library, whatever else is installed.
        paths = filter(None, [str(PACKAGE.parent), os.getenv("PYTHONPATH")])
        found["PYTHONPATH"] = os.pathsep.join(paths)
    return found | {"PYTHONIOENCODING": "utf-8:backslashreplace"}


def run_script(
    workers: Workers, progress: Progress, path: str, basedir: Any, *arguments: Any
) -> None:
    """From `path` on, the arguments of `snakemake.script.script`."""
    *job, _source_cache, _runtime_cache, runtime_paths = arguments
    file = infer_source_file(path, infer_source_file(basedir))
    is_local, source = True, Path(str(file)).read_text("utf-8")
    script = _Script(file, None, source, basedir, *job, is_local, runtime_paths)
    script.workers = workers
    progress.begin(Path(script.log[0]))
    script.evaluate()
