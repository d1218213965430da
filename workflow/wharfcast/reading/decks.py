"""Reads the register, the surveys and the repairs, and checks them against each other."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from wharfcast.grades import SHARE_COLUMNS
from wharfcast.problems import Place, Problems
from wharfcast.reading.discovery import InputFiles, shown
from wharfcast.reading.reconcile import count_once, match_register
from wharfcast.reading.register import Facility, read_register
from wharfcast.reading.repairs import read_repairs
from wharfcast.reading.survey_keys import Key, Survey
from wharfcast.reading.surveys import SurveyReader
from wharfcast.settings.schema import Settings


def read_decks(
    folder: Path, files: InputFiles, settings: Settings, reader: SurveyReader, problems: Problems
) -> dict[str, pd.DataFrame]:
    """The facilities, surveys and repairs tables; none if `problems` has an error."""
    register = _read_register(folder, files, settings, problems)
    surveys = [survey for name in files.surveys for survey in reader.read(folder, name, problems)]
    surveys = count_once(
        match_register(surveys, register, problems) if register else surveys, problems
    )
    repairs = read_repairs(folder, files.repairs[:1], register, settings, problems)
    if settings.as_of == "latest":
        _check_not_in_future(surveys, problems)
    if settings.plan.budget is not None:
        _check_one_currency(register, problems)
    if problems.errors:
        return {}
    return {
        "facilities": _facility_table(register),
        "surveys": _survey_table(surveys),
        "repairs": repairs,
    }


def _read_register(
    folder: Path, files: InputFiles, settings: Settings, problems: Problems
) -> dict[str, Facility]:
    if not files.facilities:
        message = (
            "is missing; expected a register of facilities. `wharfcast init --empty` writes a"
            " template"
        )
        problems.error("no register", Place("data/facilities.csv"), message)
        return {}
    errors = len(problems.errors)
    register = read_register(folder, files.facilities[0], settings.inputs, problems)
    if not register and len(problems.errors) == errors:
        problems.error(
            "no register",
            Place(shown(files.facilities[0])),
            "lists no facilities; expected one row for each",
        )
    return register


def _check_not_in_future(surveys: list[Survey], problems: Problems) -> None:
    this_year = date.today().year
    for survey in surveys:
        if survey.key.surveyed > this_year:
            message = (
                f"found {survey.key.surveyed}, which is in the future, and `as_of: latest` would "
                f"move the whole assessment there; expected {this_year} or earlier"
            )
            problems.error(
                "future survey", replace(survey.place, column=survey.headers["surveyed"]), message
            )


def _check_one_currency(register: dict[str, Facility], problems: Problems) -> None:
    unpriced = [
        name for name, facility in register.items() if facility.values["replacement_cost"] is None
    ]
    for name in unpriced if len(unpriced) < len(register) else []:
        message = (
            f"is empty for {name}; to share plan.budget, expected a replacement cost for every"
            " facility, or for none"
        )
        problems.error(
            "no replacement cost", replace(register[name].place, column="replacement_cost"), message
        )


def _facility_table(register: dict[str, Facility]) -> pd.DataFrame:
    rows = [
        {"facility": name, **register[name].values, **register[name].place.as_source()}
        for name in sorted(register)
    ]
    table = pd.DataFrame(rows)
    return table.assign(importance=table["importance"].astype(float).fillna(1.0))


def _survey_table(surveys: list[Survey]) -> pd.DataFrame:
    columns = [
        *Key._fields,
        "scale",
        "members",
        "source_file",
        "source_sheet",
        "source_row",
        "source_last_row",
    ]
    rows = [
        (*s.key, s.scale, s.members, s.place.file, s.place.sheet, s.place.row, s.last_row)
        for s in surveys
    ]
    table = pd.DataFrame(rows, columns=columns)
    for scale, names in SHARE_COLUMNS.items():
        other = (np.nan,) * len(names)
        table[names] = np.reshape(
            [s.shares if s.scale == scale else other for s in surveys], (-1, len(names))
        )
    return table
