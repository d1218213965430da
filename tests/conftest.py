import os

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")

# Tests already run one to a core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
