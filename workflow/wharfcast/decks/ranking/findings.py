"""The figures that rank a facility: a row for each governing member type with a forecast."""

from collections import defaultdict

import pandas as pd

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.scales import Scale
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import floats
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.ranking.equations import urgency
from wharfcast.decks.ranking.settings import RankingSettings
from wharfcast.decks.shares import SERIES
from wharfcast.decks.treatments.past_repairs import repairs_of
from wharfcast.decks.treatments.unconfirmed import unconfirmed_repairs

_BASIS_OF_SOURCE = {"survey": "measured", "environment": "estimated"}
INTERVAL_ENDS = ("", "_low", "_high")


def member_findings(tables: Tables, settings: RankingSettings) -> pd.DataFrame:
    """The lifetime table's governing rows, with their capacities, failed blocks and urgency.

    They are sorted by facility. A type with no capacity ratio has NaN for every ratio.
    """
    as_of, horizon = assessment_year(tables), settings.forecast.horizon
    lifetime, blocks = tables["lifetime"], tables["block_forecast"]
    table = lifetime[lifetime["member"].isin(settings.governing_members)].set_index(SERIES)
    now = tables["forecast"][tables["forecast"]["year"] == as_of].set_index(SERIES)
    failed = blocks[blocks["failed"] & (blocks["year"] == as_of)]
    rates = tables["forecast_rates"].set_index(SERIES)
    columns = {
        **_capacities(tables["capacity"], as_of, horizon),
        "surveyed": tables["condition"].groupby(SERIES)["surveyed"].max(),
        "worst_grade_share": now[[scale.share_columns[-1] for scale in Scale]].sum(axis=1),
        "poor_fit": tables["rates"].set_index(SERIES)["poor_fit"],
        **{name: rates[name] for name in ("source", "note", "rates")},
    }
    table = table.assign(**{name: values.reindex(table.index) for name, values in columns.items()})
    table = table.reset_index().merge(tables["facilities"][["facility", "importance"]])
    failed_blocks: dict[tuple[str, str], list[str]] = defaultdict(list)
    for facility, member, block in failed[[*SERIES, "block"]].to_numpy():
        failed_blocks[facility, member].append(block)
    table["failed_blocks"] = pd.Series(
        [failed_blocks.get((f, m), []) for f, m in table[SERIES].to_numpy()], dtype=object
    )
    table["has_failed_block"] = table["failed_blocks"].astype(bool)
    unconfirmed = unconfirmed_repairs(table, tables["condition"], tables["repairs"])
    basis = table["source"].map(lambda source: _BASIS_OF_SOURCE.get(source, "assumed"))
    return table.assign(
        repaired=repairs_of(table[SERIES], tables["repairs"]).groupby("row")["repair_year"].max(),
        is_confirmed=unconfirmed.isna(),
        basis=basis.where(unconfirmed.isna(), "assumed"),
        urgency=urgency(
            floats(table["life_year"]) - as_of,
            floats(table["caution_year"]) - as_of,
            table["has_failed_block"].to_numpy(),
            horizon,
        ),
    )


def forecast_ratios(capacity: pd.DataFrame, as_of: int, horizon: int) -> pd.DataFrame:
    """The rows of whole decks' slabs and beams, for each year from `as_of` to the horizon."""
    is_whole = (capacity["block"] == "") & capacity["member"].isin(DECK_MEMBERS)
    return capacity[
        is_whole & (capacity["basis"] == "forecast") & (capacity["year"] <= as_of + horizon)
    ]


def _capacities(capacity: pd.DataFrame, as_of: int, horizon: int) -> "dict[str, pd.Series[float]]":
    """Columns of ratios by facility and type: surveyed, now, at the horizon, and their mean."""
    surveyed = capacity[(capacity["block"] == "") & (capacity["basis"] == "survey")]
    by_year = forecast_ratios(capacity, as_of, horizon).groupby(SERIES)
    return {
        "capacity_surveyed": surveyed.groupby(SERIES)["capacity_ratio"].last(),
        "capacity_now": by_year["capacity_ratio"].first(),
        **{
            f"capacity_horizon{end}": by_year[f"capacity_ratio{end}"].last()
            for end in INTERVAL_ENDS
        },
        **{f"mean_capacity{end}": by_year[f"capacity_ratio{end}"].mean() for end in INTERVAL_ENDS},
    }
