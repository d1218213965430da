"""Where forecasts start: each deck in parts, by the year in which they were last seen.

A *series* is one member type in one facility. A *part* is those of its members that were last
surveyed together and share their repairs. It is a row with their shares, rates and starting `year`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
import pandas as pd

from wharfcast.core.scales import Scale
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import floats
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import SERIES, by_scale, weighted_shares, with_shares
from wharfcast.decks.treatments.past_repairs import origins, repairs_of
from wharfcast.decks.treatments.settings import RENEWAL


@dataclass(frozen=True)
class Decks:
    """The tables that a forecast starts from, by their names."""

    condition: pd.DataFrame
    facilities: pd.DataFrame
    repairs: pd.DataFrame
    forecast_rates: pd.DataFrame
    portfolio_model: pd.DataFrame
    as_of: int

    @classmethod
    def of(cls, tables: Tables) -> Self:
        named = {field.name: tables[field.name] for field in fields(cls) if field.name != "as_of"}
        return cls(**named, as_of=assessment_year(tables))

    def shared(self, scale: Scale) -> pd.DataFrame:
        """The row of the portfolio's model for this scale."""
        return self.portfolio_model[self.portfolio_model["scale"] == scale]

    def with_works(self, works: pd.DataFrame) -> Self:
        """These decks with further repairs (`facility`, `year`, `method`) to all their members."""
        added = works[["facility", "year", "method"]].assign(member="", block="", is_planned=True)
        return replace(
            self,
            repairs=pd.concat([self.repairs.assign(is_planned=False), added], ignore_index=True),
        )

    @property
    def _recorded(self) -> pd.DataFrame:
        """The repairs that have been done, without those that `with_works` added."""
        return (
            self.repairs[~self.repairs["is_planned"].astype(bool)]
            if "is_planned" in self.repairs
            else self.repairs
        )

    def surveyed_parts(self) -> pd.DataFrame:
        """The parts of every surveyed series, as their latest surveys found them.

        Blocks of one survey are merged, except for those with their own repairs, named in
        `repaired_block`.
        """
        standing = self.condition[self.condition["weight"] > 0]
        named = pd.MultiIndex.from_frame(standing[["facility", "block"]]).isin(
            pd.MultiIndex.from_frame(self.repairs[["facility", "block"]])
        )
        standing = standing.assign(
            repaired_block=standing["block"].where(named, ""), age=standing["age"].fillna(0)
        )
        parts = weighted_shares(standing, [*SERIES, "surveyed", "age", "repaired_block"])
        return self._with_rates(parts.assign(block="", year=parts["surveyed"]))

    def whole_parts(self, settings: DeckSettings) -> pd.DataFrame:
        """The parts of every series that has a state to start from.

        One that was never surveyed starts as new in its year of completion, if that is known.
        """
        surveyed = self.surveyed_parts()
        unseen = self.forecast_rates[[*SERIES, "scale"]].merge(
            surveyed[SERIES].drop_duplicates(), how="left", indicator=True
        )
        unseen = unseen[unseen.pop("_merge") == "left_only"]
        members = float(settings.scales.nominal_members)
        unseen = self._with_rates(
            unseen.assign(block="", repaired_block="", surveyed=0, members=members)
        )
        unseen = unseen[floats(unseen["built"]) <= self.as_of]
        if settings.forecast.start == "construction":
            surveyed = self._from_construction(surveyed)
        return pd.concat([surveyed, self._from_construction(unseen)], ignore_index=True)

    def block_parts(self) -> pd.DataFrame:
        """A part for each block, from its own survey: from construction all would be alike."""
        return self.parts_of(self.condition[self.condition["block"] != ""])

    def parts_of(self, rows: pd.DataFrame) -> pd.DataFrame:
        """A part for each of these rows of the condition."""
        return self._with_rates(
            rows.assign(
                year=rows["surveyed"], repaired_block=rows["block"], age=rows["age"].fillna(0)
            )
        )

    def pending_repairs(self, parts: pd.DataFrame, lives: Mapping[str, int]) -> pd.DataFrame:
        """The repairs that each part has yet to undergo, in order; `row` is the part's index.

        Earlier ones are included while they still protect it. `lives` are by method, in years.
        """
        pairs = repairs_of(parts[[*SERIES, "repaired_block", "year", "surveyed"]], self.repairs)
        reaches = (pairs["repair_block"] == "") | (pairs["repair_block"] == pairs["repaired_block"])
        # A survey after a renewal has already measured the new deck's rate.
        is_in_rate = pairs["restarts"] & (pairs["repair_year"] < pairs["surveyed"])
        repair_year, start = floats(pairs["repair_year"]), floats(pairs["year"])
        is_pending = repair_year >= start
        if lives:
            is_renewal = reaches & (pairs["repair_method"] == RENEWAL) & (repair_year <= start)
            renewed = pairs["repair_year"].where(is_renewal).groupby(pairs["row"]).transform("max")
            ends = repair_year + floats(pairs["repair_method"].map(lives))
            is_pending |= (ends > start) & ~(repair_year < floats(renewed))
        return pairs[reaches & ~is_in_rate & is_pending]

    def _with_rates(self, parts: pd.DataFrame) -> pd.DataFrame:
        """`parts` with their rates, and with `built` as the year of any latest renewal."""
        parts = parts.merge(self.forecast_rates.drop(columns="scale"), on=SERIES)
        parts = parts.merge(self.facilities[["facility", "built"]], on="facility")
        return parts.assign(built=origins(parts, self._recorded, self.as_of + 1))

    def _from_construction(self, parts: pd.DataFrame) -> pd.DataFrame:
        """`parts` made sound and moved back to the year `built`, wherever that is known."""
        dated = parts["built"].notna()
        restarted = [parts[~dated]]
        for scale, table in by_scale(parts[dated]):
            sound = np.eye(len(scale.grades))[np.zeros(len(table), dtype=int)]
            # A pooled rate is today's pace; the years since construction may have had another.
            past = np.where(table["pooled"], self.shared(scale)["past_ratio"].item(), 1.0)
            paced = {name: table[name] * past for name in ("rate", "rate_low", "rate_high")}
            restarted.append(
                with_shares(table.assign(year=table["built"], age=0, **paced), scale, sound)
            )
        return pd.concat(restarted, ignore_index=True)
