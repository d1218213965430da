"""Checks that the user's column aliases name columns that some table has."""

from collections.abc import Iterable
from difflib import get_close_matches

from wharfcast.grades import SCALE_OF_GRADE
from wharfcast.problems import Place, Problems
from wharfcast.reading import load_tests, steel_fields
from wharfcast.reading.repairs import repair_fields
from wharfcast.reading.vocabulary import IGNORED, REGISTER_WORDS, SURVEY_WORDS
from wharfcast.settings.loading import SETTINGS_FILE
from wharfcast.settings.schema import Settings


def check_aliases(settings: Settings, problems: Problems) -> None:
    tables: list[Iterable[str]] = [
        REGISTER_WORDS,
        SURVEY_WORDS,
        SCALE_OF_GRADE,
        repair_fields(settings),
        load_tests.FIELDS,
        *steel_fields.FIELDS.values(),
    ]
    known = sorted({IGNORED, "clearance_slab_m", "clearance_beam_m"}.union(*tables))
    for header, column in settings.inputs.column_aliases.items():
        if column not in known:
            message = (
                f"inputs.column_aliases maps '{header}' to '{column}'; expected your header first,"
                " then a column's name or ignore. The nearest is"
                f" {get_close_matches(column, known, 1, 0.0)[0]}"
            )
            problems.error("unknown alias", Place(SETTINGS_FILE), message)
