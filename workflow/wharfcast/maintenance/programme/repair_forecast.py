"""Forecasts with the paper's repair done now, and with the programme's works.

The paper is Komure et al. (2002). A *part* is a row of members that are forecast together (see
starting_state.py). A *piece* is a stretch of a block, in percent, that gets the same works.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.tables.frames import among
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.grades import forecast_rows
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import SERIES
from wharfcast.decks.treatments.settings import STANDARD, LastingRepair
from wharfcast.maintenance.other_members.stock import member_parts
from wharfcast.maintenance.programme.equations.queue import WHOLE
from wharfcast.maintenance.programme.limit_states import limit_states
from wharfcast.maintenance.repairs.blocks import BLOCK_KEY, block_parts
from wharfcast.maintenance.repairs.tariffs import cost_basis
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.maintenance.tables import BLOCKS, REPAIR_FORECAST

# Facilities whose pieces are matched with their works at one time, to bound the memory.
_CHUNK = 2000
_REPAIR = ["facility", "member", "block", "year", "method", "grades"]


@dataclass(frozen=True)
class _GivenParts(Decks):
    """Decks that are forecast from these `parts`."""

    parts: pd.DataFrame

    def whole_parts(self, settings: DeckSettings) -> pd.DataFrame:
        return self.parts


def forecast_repairs(tables: Tables, settings: MaintenanceSettings) -> Tables:
    """The repair_forecast and limit_states tables. A year's row is after that year's works."""
    decks, unrepaired = Decks.of(tables), tables["forecast"]
    # The other years would only take memory.
    is_judged = unrepaired["year"].isin([decks.as_of, decks.as_of + settings.forecast.horizon])
    unrepaired = unrepaired[is_judged]
    tables = tables | {"forecast": unrepaired}
    now = decks.with_works(decks.facilities[["facility"]].assign(year=decks.as_of, method=STANDARD))
    lasting = LastingRepair.model_construct(**dict(settings.repair))
    forecasts = {
        "repair_now": forecast_rows(now, settings.model_copy(update={"repair": lasting})),
        "planned": (
            rows
            for planned in _planned(decks, tables, settings)
            for rows in forecast_rows(planned, settings)
        ),
    }
    basis = {
        "repair_now": cost_basis(settings.repair),
        "planned": next(iter(tables["plan_summary"]["basis"]), cost_basis(settings.repair)),
    }
    table = REPAIR_FORECAST.stack(
        rows.assign(option=option, basis=basis[option])
        for option, batches in forecasts.items()
        for rows in batches
    )
    states = limit_states(unrepaired, table, decks.as_of, settings)
    return {"repair_forecast": table, "limit_states": states}


def _planned(decks: Decks, tables: Tables, settings: DeckSettings) -> Iterator[Decks]:
    """The decks with the programme's works as repairs: first the untreated, then in chunks."""

    def given(parts: pd.DataFrame, repairs: pd.DataFrame) -> Decks:
        values: dict[str, Any] = {field.name: getattr(decks, field.name) for field in fields(decks)}
        values["repairs"] = repairs
        return _GivenParts(**values, parts=parts)

    works, whole = tables["work_parts"], decks.whole_parts(settings)
    on_decks = works["member"].isin(["", *DECK_MEMBERS])
    others = member_parts(decks).merge(works[~on_decks][SERIES].drop_duplicates())
    blocks = block_parts(decks, tables.get("blocks", BLOCKS.empty()), settings)
    blocks = pd.concat([blocks[among(blocks["facility"], works["facility"][on_decks])], others])
    is_treated = pd.MultiIndex.from_frame(whole[SERIES]).isin(
        pd.MultiIndex.from_frame(blocks[SERIES])
    )
    yield given(whole[~is_treated], decks.repairs)
    for _, chunk in works.groupby(works.groupby("facility").ngroup() // _CHUNK):
        yield given(
            *_pieces(blocks[among(blocks["facility"], chunk["facility"])], chunk, decks.repairs)
        )


def _pieces(
    parts: pd.DataFrame, works: pd.DataFrame, recorded: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The `parts` cut at the ends of the works, and each piece's recorded and planned repairs.

    Repairs are matched to parts by block name, so each piece is given a name as if it were a block.
    """
    cuts = [works[BLOCK_KEY].assign(cut=works[end]) for end in ("from_percent", "to_percent")]
    edges = pd.concat([parts[BLOCK_KEY].assign(cut=0), *cuts]).drop_duplicates()
    edges = edges[edges["cut"] < WHOLE].sort_values([*BLOCK_KEY, "cut"])
    edges["percent"] = edges.groupby(BLOCK_KEY)["cut"].shift(-1).fillna(WHOLE) - edges["cut"]
    parts = parts.merge(edges, on=BLOCK_KEY)
    key = [*BLOCK_KEY, "cut", "repaired_block"]
    parts["piece"] = parts.groupby(key).ngroup().astype(str)
    pieces = parts[[*key, "piece"]].drop_duplicates()
    due = works.merge(pieces, on=BLOCK_KEY).query("from_percent <= cut < to_percent")
    of_blocks = recorded[recorded["block"] != ""].rename(columns={"block": "repaired_block"})
    of_blocks = of_blocks.merge(pieces, on=["facility", "repaired_block"])
    repairs = [
        recorded[recorded["block"] == ""],
        of_blocks.assign(block=of_blocks["piece"]),
        due.assign(block=due["piece"], method=due["action"]),
    ]
    share = np.asarray(parts["percent"], dtype=float) / WHOLE
    parts = parts.assign(block="", repaired_block=parts["piece"], members=parts["members"] * share)
    return parts, pd.concat(
        [table.reindex(columns=_REPAIR) for table in repairs], ignore_index=True
    )
