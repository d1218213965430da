"""Where things are, in the installation and in a project folder."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
# The Snakefile, rules, scripts and example: inside a wheel, or at the top of a checkout.
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
CATALOGUES = BUNDLE / "po"

RESULTS = "results"
MANIFEST = "results/manifest.json"
REPORT = "results/report.html"
WORKBOOK = "results/assessment.xlsx"
HISTORY = "history"
# The cache's own files. Deleting them costs only time.
CACHE = ".wharfcast"
LOGS = f"{CACHE}/logs"
RECEIPTS = f"{CACHE}/receipts"
LOG = f"{CACHE}/run.log"


SETTINGS_FILE = "config.yaml"
