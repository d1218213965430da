"""Reads and validates all of a project's inputs."""

from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from wharfcast.core.garbage_collection import garbage_collection_paused
from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.messages import Message, stock
from wharfcast.core.problems import Place, Problems, fold_repeats, summarise
from wharfcast.core.tables.common import ASSESSMENT, message_table, warnings_in
from wharfcast.decks.reading import block_names, read_decks, read_register_file, read_surveys
from wharfcast.decks.surveys.blocks import with_same_block_names
from wharfcast.decks.surveys.quays import find_quays
from wharfcast.decks.surveys.reader import SurveyReader
from wharfcast.decks.surveys.repairs import UNKNOWN_METHOD
from wharfcast.girders.reading import read_bridges
from wharfcast.load_tests.reading import read_load_tests
from wharfcast.maintenance.input_checks import check_planning
from wharfcast.maintenance.other_members.offers import with_treated_grades
from wharfcast.maintenance.reading import read_planning
from wharfcast.maintenance.scenarios.checks import check_scenarios
from wharfcast.maintenance.settings import LONGEST_PLAN
from wharfcast.measurements.reading import point_to_measurements, read_measurements
from wharfcast.project.aliases import check_aliases
from wharfcast.project.tables import SCHEMAS
from wharfcast.settings.loading import leaves
from wharfcast.settings.schema import Settings
from wharfcast.sheets.accounts import NOT_READ, Account, Ledger, by_sheet, enter
from wharfcast.sheets.discovery import SURVEY_FOLDER, TABLE_SUFFIXES, InputFiles, find_inputs, shown
from wharfcast.sheets.tables import reading_table
from wharfcast.steel.reading import latest_steel_year, read_steel


@dataclass(frozen=True)
class ValidInputs:
    """The validated tables by name, whatever their years, with the warnings met on the way."""

    tables: dict[str, pd.DataFrame]
    warnings: Problems


@garbage_collection_paused()
def read_inputs(
    folder: Path,
    settings: Settings,
    files: InputFiles | None = None,
    reader: SurveyReader | None = None,
    ledger: Ledger | None = None,
) -> ValidInputs:
    """All of a project's inputs as validated tables.

    Raises `BadInputError`, which lists every problem, if any is an error. An empty `ledger`
    receives the account of each sheet, even then.
    """
    files, problems = files or find_inputs(folder), Ledger() if ledger is None else ledger
    _check_files(files, problems)
    check_aliases(settings, problems)
    tables: dict[str, pd.DataFrame] = {}
    years: list[int] = []
    if files.has_decks:
        register = read_register_file(folder, files, settings, problems)
        reader = reader or SurveyReader(settings.survey_inputs)
        surveys = read_surveys(folder, files, register, settings, reader, problems)
        tables |= read_decks(folder, files, register, surveys, settings, problems)
        years += tables["surveys"]["surveyed"].tolist() if tables else []
        point_to_measurements(folder, files.surveys, settings, problems)
        readings = read_measurements(
            folder, files.measurements, register, block_names(surveys), settings, problems
        )
        tables |= readings
        years += [year for table in readings.values() for year in table["surveyed"]]
        blocks, quays = block_names(surveys), find_quays(register, surveys)
        tables |= read_planning(folder, files, register, blocks, quays, settings, problems)
    if files.load_tests:
        tables["load_tests"] = read_load_tests(
            folder, files.load_tests[0], settings.survey_inputs, problems
        )
    elif settings.capacity.source == "load_tests":
        message = Message(
            "capacity.source is load_tests, but there is no data/load_tests.csv; add it, or use"
            " published"
        )
        problems.error("no load tests", Place(SETTINGS_FILE), message)
    if files.girders:
        definitions = [
            bridge.model_dump_json() for bridge in read_bridges(folder, files.girders, problems)
        ]
        tables["bridges"] = pd.DataFrame({"definition": definitions})
    if files.steel:
        tables |= (steel := read_steel(folder, files.steel, settings.survey_inputs, problems))
        years += filter(None, [latest_steel_year(steel)])
    as_of = _assessment_year(settings, years, problems)
    tables["assessment"] = ASSESSMENT.conform(pd.DataFrame({"as_of": [as_of]}))
    tables = with_same_block_names(tables)
    if "facilities" in tables and not (problems.errors or _in_doubt(settings, "repair", "plan")):
        check_planning(tables, settings, problems)
        tables["repairs"] = with_treated_grades(tables, settings, problems)
        if not problems.errors:
            check_scenarios(tables, settings, problems)
    enter(problems, (Account(shown(name), "", stock("girder bridge")) for name in files.girders))
    enter(problems, (Account(shown(name), "", NOT_READ) for name in files.unread))
    tables["reading"] = reading_table(by_sheet(problems.accounts))
    to_report = _worth_telling(problems, settings)
    to_report.raise_errors()
    typed = {name: SCHEMAS[name].conform(t) for name, t in tables.items()}
    return ValidInputs(
        typed, Problems(summarise(to_report, alike=lambda p: (p.kind, p.place.file)))
    )


def _in_doubt(settings: Settings, *sections: str) -> bool:
    """Whether a fault in the settings, or a misspelt key, may have hidden one of `sections`."""
    section_keys = [key for key, _ in leaves(Settings()) if key.split(".")[0] in sections]
    names = {part for key in section_keys for part in key.split(".")}
    unknown = settings.faulty_keys - Settings.model_fields.keys()
    is_misspelt = any(get_close_matches(key, names) for key in unknown)
    return is_misspelt or not settings.faulty_keys.isdisjoint(["", *sections])


def _worth_telling(problems: Problems, settings: Settings) -> Problems:
    """The problems by place, each once, less those that a fault in the settings caused."""
    caused_by_settings = {UNKNOWN_METHOD} if _in_doubt(settings, "repair") else set()
    if _in_doubt(settings, "inputs", "members"):
        caused_by_settings |= {"unknown member"}
    # A row with several member types meets each fault in its key columns more than once.
    kept = [
        problem for problem in dict.fromkeys(problems) if problem.kind not in caused_by_settings
    ]
    kept.sort(key=lambda p: (p.place.file, p.place.sheet, p.place.row or 0))
    # One setting settles every doubtful date, so only the first such warning is kept.
    calendar_warnings = [problem for problem in kept if problem.kind == "fiscal year"]
    return fold_repeats(p for p in kept if p.kind != "fiscal year" or p is calendar_warnings[0])


def read_project(folder: Path | str, settings: Settings) -> dict[str, pd.DataFrame]:
    """The validated inputs by name, with their warnings as `problems`. Raises `BadInputError`."""
    valid = read_inputs(Path(folder), settings)
    return valid.tables | {"problems": warnings_in(message_table(valid.warnings))}


def _check_files(files: InputFiles, problems: Problems) -> None:
    """Warn of files that are no input, and refuse two files for one table."""
    for name in files.unread:
        message = Message(
            "was not read; inputs are facilities, repairs, blocks, prices, commitments,"
            " other_works, load_tests and the folders surveys, measurements and steel (as"
            " {formats}), and"
            " girders/*.yaml"
        ).format(formats=", ".join(TABLE_SUFFIXES))
        problems.warn("unread file", Place(shown(name)), message)
    planning = (files.blocks, files.prices, files.commitments, files.other_works)
    for first, *others in filter(
        None, (files.facilities, files.repairs, *planning, files.load_tests)
    ):
        for name in others:
            problems.error(
                "two files",
                Place(shown(name)),
                Message("is a second table beside {first}; keep one").format(first=shown(first)),
            )


def _assessment_year(settings: Settings, survey_years: list[int], problems: Problems) -> int:
    """The year that `as_of` means. A plan's target year that does not suit it is reported."""
    as_of = settings.as_of if isinstance(settings.as_of, int) else settings.this_year
    if settings.as_of == "latest" and survey_years:
        as_of = max(survey_years)
    elif settings.as_of == "latest" and not problems.errors:
        message = Message(
            "holds no surveys, so `as_of: latest` has no year; add a survey, or set as_of to a"
            " year or today"
        )
        problems.error("no surveys", Place(SURVEY_FOLDER), message)
    if not problems.errors and not 1 <= settings.plan.span(as_of) <= LONGEST_PLAN:
        message = Message(
            "plan.target_year is {target_year}; expected a year from {first} to {last}"
        ).format(target_year=settings.plan.target_year, first=as_of + 1, last=as_of + LONGEST_PLAN)
        problems.error("target year", Place(SETTINGS_FILE), message)
    return as_of
