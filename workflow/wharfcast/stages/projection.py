"""Prepares the decks to be carried forward, and carries them in batches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wharfcast.grades import SCALES
from wharfcast.models.arrays import Floats, Ints
from wharfcast.models.outlook import Z_90, Outlook, Parts, Scatter
from wharfcast.settings.schema import Settings
from wharfcast.stages.frames import (
    SERIES,
    by_scale,
    floats,
    ints,
    series_numbers,
    shares_of,
    weighted_shares,
    with_shares,
)
from wharfcast.tables.decks import FACTOR_COLUMNS

UNIT = [*SERIES, "block"]
# Enough units to keep NumPy busy, and few enough for two centuries of each to fit in memory.
_BATCH = 500


@dataclass(frozen=True)
class ForecastRates:
    """The forecast_rates and portfolio_model tables: all that a projection needs of the rates."""

    series: pd.DataFrame
    portfolio: pd.DataFrame


@dataclass(frozen=True)
class Batch:
    """Units (whole member types, or blocks) on one scale, with their outlook in `years`."""

    scale: str
    units: pd.DataFrame
    years: Ints
    outlook: Outlook

    def by_year(self) -> pd.DataFrame:
        """A row for each unit and year, with its shares."""
        rows = self.units.loc[self.units.index.repeat(self.years.shape[1])]
        shares = self.outlook.shares.reshape(self.years.size, -1)
        return with_shares(rows.assign(year=self.years.ravel()), self.scale, shares)


@dataclass(frozen=True)
class Decks:
    """What a forecast starts from: the condition table, the register and the rates."""

    condition: pd.DataFrame
    facilities: pd.DataFrame
    rates: ForecastRates
    as_of: int

    def surveyed_parts(self) -> pd.DataFrame:
        """Each surveyed series, in one part for each year in which some of it was last seen."""
        standing = self.condition[self.condition["weight"] > 0]
        parts = weighted_shares(standing, [*SERIES, "surveyed"])
        return self._with_rates(parts.assign(block="", year=parts["surveyed"]))

    def whole_parts(self, settings: Settings) -> pd.DataFrame:
        """Every series that has a state to start from, surveyed or not."""
        surveyed = self.surveyed_parts()
        series = self.rates.series[[*SERIES, "scale"]]
        unseen = series.merge(surveyed[SERIES].drop_duplicates(), how="left", indicator=True)
        unseen = unseen[unseen.pop("_merge") == "left_only"]
        unseen = self._with_rates(
            unseen.assign(block="", members=float(settings.scales.nominal_members))
        )
        unseen = unseen[floats(unseen["built"]) <= self.as_of]
        if settings.forecast.start == "construction":
            surveyed = self._from_construction(surveyed)
        return pd.concat([surveyed, self._from_construction(unseen)], ignore_index=True)

    def block_parts(self) -> pd.DataFrame:
        """Blocks always start from their own survey: from construction they would all be alike."""
        blocks = self.condition[self.condition["block"] != ""]
        return self._with_rates(blocks.assign(year=blocks["surveyed"]))

    def _with_rates(self, parts: pd.DataFrame) -> pd.DataFrame:
        parts = parts.merge(self.rates.series.drop(columns="scale"), on=SERIES)
        return parts.merge(self.facilities[["facility", "built"]], on="facility")

    def _from_construction(self, parts: pd.DataFrame) -> pd.DataFrame:
        dated = parts["built"].notna()
        restarted = [parts[~dated]]
        for scale, table in by_scale(parts[dated]):
            sound = np.eye(len(SCALES[scale]))[np.zeros(len(table), dtype=int)]
            # A pooled rate is today's pace; the years since construction may have had another.
            past = np.where(table["pooled"], self._shared(scale)["past_ratio"].item(), 1.0)
            paced = {name: table[name] * past for name in ("rate", "rate_low", "rate_high")}
            restarted.append(with_shares(table.assign(year=table["built"], **paced), scale, sound))
        return pd.concat(restarted, ignore_index=True)

    def _shared(self, scale: str) -> pd.DataFrame:
        return self.rates.portfolio[self.rates.portfolio["scale"] == scale]

    def project(
        self, parts: pd.DataFrame, years_of: Callable[[pd.DataFrame], Ints]
    ) -> Iterator[Batch]:
        """Carry `parts` to the years that `years_of` gives for a table of units, as [unit, year].

        A unit's `start` is the latest year that any of its parts starts from.
        """
        for scale, on_scale in by_scale(parts.sort_values([*UNIT, "year"])):
            shared = self._shared(scale)
            names = ("past_correlation", "present_correlation", "inspector_sd", "regrading")
            scatter = Scatter(*(shared[name].item() for name in names))
            for model in np.unique(ints(on_scale["model"])):
                alike = on_scale[on_scale["model"] == model]
                for _, batch in alike.groupby(series_numbers(alike, UNIT) // _BATCH):
                    number = series_numbers(batch, UNIT)
                    units = batch.drop_duplicates(UNIT, keep="last", ignore_index=True)
                    units = units[[*UNIT, "built", "rates", "year"]].rename(
                        columns={"year": "start"}
                    )
                    members = floats(batch.groupby(number)["members"].sum())
                    years = years_of(units)
                    arrays = _arrays(batch, number, members, scale, shared)
                    yield Batch(
                        scale, units, years, Outlook(arrays, int(model), years, members, scatter)
                    )


def same_years(years: list[int]) -> Callable[[pd.DataFrame], Ints]:
    return lambda units: np.tile(years, (len(units), 1))


def _arrays(
    batch: pd.DataFrame, number: Ints, members: Floats, scale: str, shared: pd.DataFrame
) -> Parts:
    pooled = batch["pooled"].to_numpy(dtype=bool)[:, None]
    factors = np.where(pooled, floats(shared[FACTOR_COLUMNS[scale]]), 1.0)
    errors = pooled * floats(shared[[f"{name}_error" for name in FACTOR_COLUMNS[scale]]])
    rate, low, high = (floats(batch[name])[:, None] for name in ("rate", "rate_low", "rate_high"))
    return Parts(
        series=number,
        weight=floats(batch["members"]) / members[number],
        year=ints(batch["year"]),
        age=ints((batch["year"] - batch["built"]).fillna(0)),
        shares=shares_of(batch, scale),
        rates=rate * factors,
        slow_rates=rate * factors * np.exp(-np.hypot(np.log(rate / low), Z_90 * errors)),
        fast_rates=rate * factors * np.exp(np.hypot(np.log(high / rate), Z_90 * errors)),
    )
