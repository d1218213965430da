"""What was known of the decks in the assessment year."""

import pandas as pd

from wharfcast.core.messages import Message, stock
from wharfcast.core.problems import Place, Problems
from wharfcast.core.tables.common import assessment_year, message_table
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.surveys.condition import latest_condition
from wharfcast.decks.surveys.evidence import comparable
from wharfcast.decks.surveys.tables import FACILITY_DEFAULTS, MEMBERS, REPAIRS, SURVEYS
from wharfcast.decks.treatments.past_repairs import repair_warnings


def ingest(tables: Tables, settings: DeckSettings) -> Tables:
    """The validated inputs as they were known in the assessment year."""
    warnings, as_of = Problems(), assessment_year(tables)
    surveys = SURVEYS.conform(
        _until(tables["surveys"], "surveyed", as_of, stock("later survey"), warnings)
    )
    repairs = _until(tables["repairs"], "year", as_of, stock("later repair"), warnings)
    repairs = REPAIRS.conform(repairs.assign(cost=repairs.get("cost", float("nan"))))
    evidence = comparable(
        surveys, tables["facilities"], repairs, settings.scales, settings.repair.renewal_rate_ratio
    )
    condition, partial = latest_condition(evidence)
    members = tables.get("members", MEMBERS.empty())
    absent = {k: v for k, v in FACILITY_DEFAULTS.items() if k not in tables["facilities"]}
    return {
        "facilities": tables["facilities"].assign(**absent),
        "surveys": surveys,
        "members": MEMBERS.stack([members[members["surveyed"] <= as_of]]),
        "repairs": repairs,
        "evidence": evidence,
        "condition": condition,
        "messages": message_table([*warnings, *partial, *repair_warnings(condition, repairs)]),
    }


def _until(
    table: pd.DataFrame, column: str, as_of: int, kind: str, warnings: Problems
) -> pd.DataFrame:
    """The rows whose year in `column` is `as_of` or earlier. Later rows get a warning."""
    known = table[column] <= as_of
    later = table[~known].groupby("source_file")["source_row"].agg(["min", "size"])
    rows = Message("survey rows") if column == "surveyed" else Message("repair rows")
    for file, first, count in records(later.reset_index()):
        message = Message(
            "{count} {rows} dated after {as_of} are left out, since the assessment is as of {as_of}"
        ).format(count=count, rows=rows, as_of=as_of)
        if column == "year":
            message += Message(". Work that is decided but not done goes in data/commitments.csv")
        warnings.warn(kind, Place(file, row=first), message)
    return table[known]
