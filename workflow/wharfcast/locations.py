"""Where things are, in the installation and in a project folder."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# The Snakefile, rules, scripts and example: inside a wheel, or at the top of a checkout.
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]

RESULTS = "results"
MANIFEST = "results/manifest.json"
REPORT = "results/report.html"
HISTORY = "history"
# The cache's own files. Deleting them costs only time.
CACHE = ".wharfcast"
VALIDATED = f"{CACHE}/validated"
RECEIPTS = f"{CACHE}/receipts"
INPUT_ERRORS = f"{CACHE}/errors.json"
LOG = f"{CACHE}/run.log"
