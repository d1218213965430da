"""Reads and validates all of a project's inputs."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import pandas as pd

from wharfcast.grades import ALL_SHARE_COLUMNS, SHARE_COLUMNS
from wharfcast.problems import Place, Problems, summarise
from wharfcast.reading.discovery import SURVEYS, TABLE_SUFFIXES, InputFiles, find_inputs, shown
from wharfcast.reading.reconcile import count_once, match_register
from wharfcast.reading.register import Facility, read_register
from wharfcast.reading.survey_keys import Survey
from wharfcast.reading.surveys import SurveyReader
from wharfcast.settings.schema import Settings
from wharfcast.tables.schemas import conform


@dataclass(frozen=True)
class ValidInputs:
    """The register and every survey, whatever its year, with the warnings met on the way."""

    facilities: pd.DataFrame
    surveys: pd.DataFrame
    warnings: Problems


def read_inputs(folder: Path, settings: Settings, files: InputFiles | None = None) -> ValidInputs:
    """Raises `BadInputError`, which lists every problem, if any is an error."""
    files, problems = files or find_inputs(folder), Problems()
    for name in files.unread:
        message = (
            f"was not read; inputs are data/facilities and the files in {SURVEYS}/, as "
            f"{', '.join(TABLE_SUFFIXES)}"
        )
        problems.warn("unread file", Place(shown(name)), message)
    register = _read_register(folder, files, settings, problems)
    reader = SurveyReader(settings.inputs)
    surveys = [survey for name in files.surveys for survey in reader.read(folder, name, problems)]
    if register:
        surveys = match_register(surveys, register, problems)
    surveys = count_once(surveys, problems)
    if settings.as_of == "latest":
        _check_latest(surveys, problems)
    # A row with several member types meets each fault in its key columns more than once.
    problems = Problems(dict.fromkeys(problems))
    problems.sort(key=lambda p: (p.place.file, p.place.sheet, p.place.row or 0))
    problems.raise_errors()
    return ValidInputs(
        _facility_table(register),
        _survey_table(surveys),
        Problems(summarise(problems, alike=lambda problem: (problem.kind, problem.place.file))),
    )


def _read_register(
    folder: Path, files: InputFiles, settings: Settings, problems: Problems
) -> dict[str, Facility]:
    if not files.registers:
        message = (
            "is missing; expected a register of facilities. `wharfcast init --empty` writes a"
            " template"
        )
        problems.error("no register", Place("data/facilities.csv"), message)
        return {}
    first, *others = files.registers
    for name in others:
        problems.error(
            "two registers",
            Place(shown(name)),
            f"is a second register beside {shown(first)}; keep one",
        )
    register = read_register(folder, first, settings.inputs, problems)
    if not register and not problems.errors:
        problems.error(
            "no register", Place(shown(first)), "lists no facilities; expected one row for each"
        )
    return register


def _check_latest(surveys: list[Survey], problems: Problems) -> None:
    if not surveys and not problems.errors:
        message = (
            "holds no surveys, so `as_of: latest` has no year; add a survey, or set as_of to a year"
            " or today"
        )
        problems.error("no surveys", Place(SURVEYS), message)
    for survey in surveys:
        if survey.key.surveyed > date.today().year:
            message = (
                f"found {survey.key.surveyed}, which is in the future, and `as_of: latest` would "
                f"move the whole assessment there; expected {date.today().year} or earlier"
            )
            problems.error(
                "future survey", replace(survey.place, column=survey.headers["surveyed"]), message
            )


def _facility_table(register: dict[str, Facility]) -> pd.DataFrame:
    rows = [
        {"facility": name, **register[name].values, **register[name].place.as_source()}
        for name in sorted(register)
    ]
    table = pd.DataFrame(rows)
    return conform(
        "facilities", table.assign(importance=table["importance"].astype(float).fillna(1.0))
    )


def _survey_table(surveys: list[Survey]) -> pd.DataFrame:
    rows = [
        {
            **survey.key._asdict(),
            "scale": survey.scale,
            "members": survey.members,
            **dict.fromkeys(ALL_SHARE_COLUMNS),
            **dict(zip(SHARE_COLUMNS[survey.scale], survey.shares, strict=True)),
            **survey.place.as_source(),
            "source_last_row": survey.last_row,
        }
        for survey in surveys
    ]
    return conform("surveys", pd.DataFrame(rows))
