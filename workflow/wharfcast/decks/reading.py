"""Reads the register, the surveys and the repairs, and checks them against each other."""

from pathlib import Path

import numpy as np
import pandas as pd

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.core.scales import Scale
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.surveys.blocks import AS_TYPED, canonical_block
from wharfcast.decks.surveys.keys import Key, Survey
from wharfcast.decks.surveys.members import member_table
from wharfcast.decks.surveys.quays import check_copings, find_quays
from wharfcast.decks.surveys.reader import SurveyReader
from wharfcast.decks.surveys.reconcile import count_once, match_register
from wharfcast.decks.surveys.register import Facility, read_register
from wharfcast.decks.surveys.repairs import read_repairs
from wharfcast.decks.surveys.tables import REPAIRS
from wharfcast.sheets.discovery import InputFiles, shown


def read_surveys(
    folder: Path,
    files: InputFiles,
    register: dict[str, Facility],
    settings: DeckSettings,
    reader: SurveyReader,
    problems: Problems,
) -> list[Survey]:
    """The surveys of all files, each tied to its facility and counted once."""
    surveys = [survey for name in files.surveys for survey in reader.read(folder, name, problems)]
    surveys = count_once(
        match_register(surveys, register, problems) if register else surveys, problems
    )
    if settings.as_of == "latest":
        _check_not_in_future(surveys, settings.this_year, problems)
    return surveys


def block_names(surveys: list[Survey]) -> set[str]:
    """The canonical names of the blocks that any survey has."""
    return {canonical_block(survey.key.block) for survey in surveys} - {""}


def read_decks(
    folder: Path,
    files: InputFiles,
    register: dict[str, Facility],
    surveys: list[Survey],
    settings: DeckSettings,
    problems: Problems,
) -> dict[str, pd.DataFrame]:
    """The facilities, surveys, members and repairs tables; none if `problems` has an error.

    Blocks have their canonical names in the surveys, until `with_same_block_names` respells them.
    """
    repairs, quays = REPAIRS.empty(), find_quays(register, surveys)
    if files.repairs:
        repairs = read_repairs(
            folder, files.repairs[0], register, block_names(surveys), quays, settings, problems
        )
    check_copings(surveys, register.keys() - quays, settings, problems)
    if problems.errors:
        return {}
    return {
        "facilities": _facility_table(register, quays),
        "surveys": _survey_table(surveys),
        "members": member_table(surveys),
        "repairs": repairs,
    }


def read_register_file(
    folder: Path, files: InputFiles, settings: DeckSettings, problems: Problems
) -> dict[str, Facility]:
    """The facilities by identifier. A missing or empty register is an error."""
    if not files.facilities:
        message = Message(
            "is missing; expected a register of facilities. `wharfcast init --empty` writes a"
            " template"
        )
        problems.error("no register", Place("data/facilities.csv"), message)
        return {}
    errors = len(problems.errors)
    register = read_register(folder, files.facilities[0], settings.survey_inputs, problems)
    if not register and len(problems.errors) == errors:
        problems.error(
            "no register",
            Place(shown(files.facilities[0])),
            Message("lists no facilities; expected one row for each"),
        )
    return register


def _check_not_in_future(surveys: list[Survey], this_year: int, problems: Problems) -> None:
    for survey in surveys:
        if survey.key.surveyed > this_year:
            message = Message(
                "found {surveyed}, which is in the future, and `as_of: latest` would move the"
                " whole assessment there; expected {this_year} or earlier"
            ).format(surveyed=survey.key.surveyed, this_year=this_year)
            problems.error("future survey", survey.place_of("surveyed"), message)


def _facility_table(register: dict[str, Facility], quays: set[str]) -> pd.DataFrame:
    rows = [
        {"facility": name, **register[name].values, **register[name].place.as_source()}
        for name in sorted(register)
    ]
    table = pd.DataFrame(rows)
    table.loc[table["facility"].isin(quays), "absent_members"] = " ".join(DECK_MEMBERS)
    return table.assign(importance=table["importance"].astype(float).fillna(1.0))


def _survey_table(surveys: list[Survey]) -> pd.DataFrame:
    """One row for each survey. The share columns of the scale that it is not on are NaN."""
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
    table[AS_TYPED], table["block"] = table["block"], table["block"].map(canonical_block)
    for scale in Scale:
        names = scale.share_columns
        other = (np.nan,) * len(names)
        table[names] = np.reshape(
            [s.shares if s.scale == scale else other for s in surveys], (-1, len(names))
        )
    return table
