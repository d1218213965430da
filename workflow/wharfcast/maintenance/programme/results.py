"""The programme's tables. All of their sums come from the works."""

from dataclasses import dataclass
from functools import cached_property
from statistics import mean

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.messages import stock
from wharfcast.core.tables.frames import floats, ints
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.equations.outlook import first_passage
from wharfcast.decks.treatments.settings import CLOSURE
from wharfcast.maintenance import tables as schemas
from wharfcast.maintenance.programme import works as itemise
from wharfcast.maintenance.programme.equations.execution import Outcome
from wharfcast.maintenance.programme.equations.planning import Planned, Planner
from wharfcast.maintenance.programme.equations.site import WHOLE
from wharfcast.maintenance.repairs.stock import PricedStock
from wharfcast.maintenance.repairs.tariffs import ACCESS
from wharfcast.maintenance.settings import MaintenanceSettings

TOO_DEAR = stock("costs more than a whole year's budget")
_COSTED = list(schemas.COSTED)


@dataclass(frozen=True)
class Results:
    """`committed` holds the works that are already decided, with years counted from `as_of`."""

    priced: PricedStock
    planner: Planner
    committed: pd.DataFrame
    as_of: int
    settings: MaintenanceSettings

    @cached_property
    def _units(self) -> pd.DataFrame:
        return self.priced.blocks[_COSTED].drop_duplicates().sort_values("cost_unit")

    @property
    def has_one_unit(self) -> bool:
        return len(self._units) == 1

    def score(self, outcome: Outcome) -> dict[str, object]:
        window = self.planner.site.window
        return {
            "blocks_past": int(outcome.failed[window - 1].sum()),
            "harm": outcome.harm,
            "weighted_years_past": outcome.weighted_years,
            "programme_cost": outcome.spending[:window].sum(),
            "discounted_cost": outcome.cost if self.has_one_unit else np.nan,
            "cost_unit": " and ".join(self._units["cost_unit"]),
            "basis": self._units["basis"].iloc[0],
            "currency": self._units["currency"].max(),
        }

    def tables(self, planned: Planned, budget: Floats | None) -> Tables:
        outcome, ideal = planned.outcome, self.planner.ideal
        works = self._works(outcome)
        wanted = works if outcome is ideal else self._works(ideal)
        unfunded = self._unfunded(outcome, works, wanted, budget)
        return {
            "works": schemas.WORKS.stack([works]),
            "work_parts": schemas.WORK_PARTS.stack([self._parts(outcome)]),
            "spending": schemas.SPENDING.conform(self._spending(works, wanted, budget)),
            "unfunded": schemas.UNFUNDED.stack([unfunded]),
            "plan_summary": schemas.PLAN_SUMMARY.from_rows(
                [self._summary(planned, budget) | {"unfunded_facilities": len(unfunded)}]
            ),
        }

    def _labelled(self, rows: pd.DataFrame) -> pd.DataFrame:
        """A commitment on a deck with no forecast is in the others' unit."""
        labels = self.priced.blocks.drop_duplicates("facility").set_index("facility")[_COSTED]
        return rows.join(labels, on="facility").fillna(self._units.iloc[-1].to_dict())

    def _works(self, outcome: Outcome) -> pd.DataFrame:
        site = self.planner.site
        rows = [itemise.planned_works(self.priced, site, outcome), self.committed]
        works = pd.concat(rows, ignore_index=True)
        return self._labelled(
            works.assign(year=self.as_of + works["year"], in_programme=works["year"] < site.window)
        )

    def _parts(self, outcome: Outcome) -> pd.DataFrame:
        committed = pd.DataFrame(
            self.planner.site.stock.committed, columns=["number", "year", "treatment"]
        ).assign(from_percent=0, to_percent=WHOLE)
        parts = pd.concat([itemise.treated_parts(outcome), committed], ignore_index=True)
        action = np.array(self.settings.repair.names)[ints(parts["treatment"])]
        return itemise.named(
            self.priced, parts.assign(year=self.as_of + parts["year"], action=action)
        )

    def _spending(
        self, works: pd.DataFrame, wanted: pd.DataFrame, budget: Floats | None
    ) -> pd.DataFrame:
        years = self.as_of + np.arange(self.planner.site.years)
        table = pd.DataFrame({"year": years, "budget": np.nan if budget is None else budget})
        table = table.merge(self._units, how="cross")
        sources = {"planned": works, "need": wanted, "committed": works[works["committed"]]}
        for name, rows in sources.items():
            totals = rows.groupby(["year", "cost_unit"])["cost"].sum().rename(name)
            table = table.join(totals, on=["year", "cost_unit"]).fillna({name: 0.0})
        return table

    def _unfunded(
        self, outcome: Outcome, works: pd.DataFrame, wanted: pd.DataFrame, budget: Floats | None
    ) -> pd.DataFrame:
        """Facilities with a block that is past the limit for longer than it need be.

        The `action`, `year` and `cost` are those of the first work whose lack leaves a block so.
        """
        ideal, key = self.planner.ideal, ["facility", "block"]
        wait = outcome.failed.sum(axis=0) - ideal.failed.sum(axis=0)
        years = np.arange(len(outcome.failed))[:, None]
        first = (outcome.failed & ~ideal.failed).argmax(axis=0)
        cleared = first_passage((~outcome.failed & (years > first)).T)
        waiting = self.priced.blocks.assign(
            wait=wait,
            first_past=self.as_of + first,
            clear_year=np.where(cleared < len(years), self.as_of + cleared, np.inf),
        )[wait > 0]
        if budget is None or waiting.empty:
            return schemas.UNFUNDED.empty()
        wanted = wanted[~wanted["committed"]]
        whole = wanted[(wanted["method"] == CLOSURE) & wanted["facility"].isin(waiting["facility"])]
        lacking = wanted.merge(waiting[[*key, "first_past"]]).query("year <= first_past")
        lacking = lacking[lacking["year"] == lacking.groupby(key)["year"].transform("max")]
        wanted = pd.concat([lacking, whole]).drop_duplicates([*key, "year", "method"])
        wanted = wanted[wanted["year"] == wanted.groupby("facility")["year"].transform("min")]
        table = itemise.summed(wanted, ["facility", "year"], self.settings.repair)
        is_indivisible = wanted["method"].isin([ACCESS, CLOSURE])
        smallest = wanted.assign(cost=wanted["cost"] / np.where(is_indivisible, 1, WHOLE))
        number = pd.Index(self.priced.blocks["facility"].unique()).get_indexer(table["facility"])
        columns = {
            "smallest_part_cost": smallest.groupby(key)["cost"].sum().groupby("facility").max(),
            "longest_wait": waiting.groupby("facility")["wait"].max(),
            "clear_year": waiting.groupby("facility")["clear_year"].max().replace(np.inf, np.nan),
            "blocks": waiting[waiting["block"] != ""].groupby("facility")["block"].agg(";".join),
        }
        table = table.join(pd.DataFrame(columns), on="facility").fillna({"blocks": ""})
        cause = np.select(
            [
                floats(table["smallest_part_cost"]) > self.planner.site.free(budget).max(),
                ~table["facility"].isin(works["facility"][~works["committed"]]),
            ],
            [TOO_DEAR, stock("not funded")],
            stock("delayed or cut short"),
        )
        return self._labelled(table).assign(
            years_past=outcome.years_past[number],
            years_past_if_funded=ideal.years_past[number],
            cause=cause,
        )

    def _summary(self, planned: Planned, budget: Floats | None) -> dict[str, object]:
        planner, site, harm = self.planner, self.planner.site, planned.outcome.harm
        has_least = self.has_one_unit and not planner.hopeless.any()
        return self.score(planned.outcome) | {
            "first_year": self.as_of,
            "last_year": self.as_of + site.window - 1,
            "target_year": self.as_of + site.years,
            "budget": None if budget is None else mean(budget[: site.window].tolist()),
            "least_budget": planner.least_budget if has_least else None,
            "bound": planned.years_bound,
            "harm_bound": planned.bound,
            "gap": round(1 - planned.bound / harm, 9) if harm > planned.bound else 0.0,
            "worst_first_years_past": planned.worst_first.weighted_years,
            "worst_first_harm": planned.worst_first.harm,
            "do_nothing_years_past": planner.do_nothing.weighted_years,
            "do_nothing_harm": planner.do_nothing.harm,
        }
