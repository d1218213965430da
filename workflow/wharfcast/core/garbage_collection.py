"""Controls when memory is freed, which decides much of a large run's time and size."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def garbage_collection_paused() -> Iterator[None]:
    """Pause the collector, which would scan every row read so far again and again, to no gain."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def release_free_memory() -> None:
    """Return Arrow's unused memory to the system, without importing Arrow if it is not loaded."""
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
