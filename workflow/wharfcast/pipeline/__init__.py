"""What the Snakefile, the scripts and the launcher need for a cache that can be trusted."""

import gc

# A job spends much of its short life importing, and a fifth of that in needless collections.
gc.set_threshold(200_000)
