"""What the Snakefile, the scripts and the launcher need for a cache that can be trusted."""

import gc
import os

# A job spends much of its short life importing, and a fifth of that in needless collections.
gc.set_threshold(200_000)
# Arrow's own allocator keeps hundreds of megabytes that a large table no longer needs.
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
