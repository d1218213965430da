"""When memory is tidied, which decides much of a large run's time and size."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def garbage_collection_paused() -> Iterator[None]:
    """It would walk every row read so far, again and again, and find nothing to free."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def release_free_memory() -> None:
    """Give the system back what large tables left. A process with no Arrow has held none."""
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
