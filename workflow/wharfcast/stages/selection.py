"""What was known of the decks in the assessment year."""

import pandas as pd

from wharfcast.problems import Place, Problems
from wharfcast.settings.schema import Settings
from wharfcast.stages.condition import latest_condition
from wharfcast.stages.frames import records
from wharfcast.stages.past_repairs import repair_warnings
from wharfcast.stages.series import comparable
from wharfcast.tables.schemas import conform


def select_known(
    facilities: pd.DataFrame,
    surveys: pd.DataFrame,
    repairs: pd.DataFrame,
    as_of: int,
    settings: Settings,
) -> tuple[dict[str, pd.DataFrame], Problems]:
    """The facilities, surveys, repairs, evidence and condition tables as of a year."""
    warnings = Problems()
    surveys = conform("surveys", _until(surveys, "surveyed", as_of, "survey", warnings))
    repairs = conform("repairs", _until(repairs, "year", as_of, "repair", warnings))
    evidence = comparable(
        surveys, facilities, repairs, settings.scales, settings.repair.renewal_rate_ratio
    )
    condition, partial = latest_condition(evidence)
    tables = {
        "facilities": facilities,
        "surveys": surveys,
        "repairs": repairs,
        "evidence": evidence,
        "condition": condition,
    }
    return tables, Problems([*warnings, *partial, *repair_warnings(condition, repairs)])


def _until(
    table: pd.DataFrame, column: str, as_of: int, kind: str, warnings: Problems
) -> pd.DataFrame:
    known = table[column] <= as_of
    later = table[~known].groupby("source_file")["source_row"].agg(["min", "size"])
    for file, first, count in records(later.reset_index()):
        message = (
            f"{count} {kind} rows dated after {as_of} are left out, since the assessment is as of"
            f" {as_of}"
        )
        warnings.warn(f"later {kind}", Place(file, row=first), message)
    return table[known]
