"""Checks that the user's column aliases name columns that some table has."""

from collections.abc import Iterable
from difflib import get_close_matches

from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.members import CLEARANCES
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.decks.surveys.repairs import repair_fields
from wharfcast.decks.surveys.vocabulary import REGISTER_WORDS, SURVEY_WORDS
from wharfcast.load_tests import reading as load_tests
from wharfcast.maintenance.reading import planning_fields
from wharfcast.measurements.columns import kinds_of_measurement
from wharfcast.settings.schema import Settings
from wharfcast.sheets.vocabulary import IGNORED
from wharfcast.steel import fields as steel_fields


def check_aliases(settings: Settings, problems: Problems) -> None:
    """Refuse each column alias whose target no table has, and suggest the nearest name."""
    tables: list[Iterable[str]] = [
        REGISTER_WORDS,
        SURVEY_WORDS,
        SCALE_OF_GRADE,
        repair_fields(settings),
        *planning_fields(settings).values(),
        *(kind.fields for kind in kinds_of_measurement(settings)),
        load_tests.FIELDS,
        *steel_fields.FIELDS.values(),
    ]
    known = sorted({IGNORED, *CLEARANCES.values()}.union(*tables))
    for header, column in settings.inputs.column_aliases.items():
        if column not in known:
            message = Message(
                "inputs.column_aliases maps '{header}' to '{column}'; expected your header"
                " first, then a column's name or ignore. The nearest is {nearest}"
            ).format(
                header=header, column=column, nearest=get_close_matches(column, known, 1, 0.0)[0]
            )
            problems.error("unknown alias", Place(SETTINGS_FILE), message)
