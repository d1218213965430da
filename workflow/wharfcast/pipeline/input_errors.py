"""Carries bad input's problems out of the workflow, to whoever started it."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import NoReturn

from wharfcast.locations import INPUT_ERRORS
from wharfcast.problems import BadInputError, Place, Problem, Problems, summarise
from wharfcast.storage import read_json, write_json


def refuse(folder: Path, error: BadInputError) -> NoReturn:
    write_json(folder / INPUT_ERRORS, [asdict(problem) for problem in summarise(error.problems)])
    print(error, file=sys.stderr)
    sys.exit(2)


def refused_problems(folder: Path) -> Problems:
    """What the latest run refused, already summarised; nothing if its input was good."""
    stored = read_json(folder / INPUT_ERRORS) or []
    return Problems(Problem(**(item | {"place": Place(**item["place"])})) for item in stored)
