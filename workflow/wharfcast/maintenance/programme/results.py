"""The programme's tables, and the scores of any budget.

An *outcome* is one run of the queue. "Past" means past the repair limit. The *budget needed* is the
least constant budget that leaves no overdue job short of money.
"""

from dataclasses import dataclass
from functools import cached_property
from statistics import mean
from typing import NamedTuple

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.garbage_collection import release_free_memory
from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.messages import stock
from wharfcast.core.tables.frames import among, ints
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.equations.outlook import first_passage
from wharfcast.decks.treatments.settings import CLOSURE
from wharfcast.maintenance import tables as schemas
from wharfcast.maintenance.programme import job_tables
from wharfcast.maintenance.programme.equations.bounds import lower_bounds
from wharfcast.maintenance.programme.equations.planning import (
    DECKS,
    MEMBERS,
    OTHER_WORKS,
    Outcome,
    Planner,
)
from wharfcast.maintenance.programme.equations.queue import (
    NEAR_LIMIT,
    OVERDUE,
    WHOLE,
    Hold,
    uncosted_needs,
)
from wharfcast.maintenance.programme.portfolio import Portfolio
from wharfcast.maintenance.programme.works import planned_works, summed
from wharfcast.maintenance.repairs.stock import PricedStock
from wharfcast.maintenance.repairs.tariffs import ASSUMED_EFFECTS
from wharfcast.maintenance.settings import MaintenanceSettings

TOO_DEAR = stock("costs more than a whole year's budget")
_BLOCK = ["facility", "block"]


class LeftOut(NamedTuple):
    """What is still overdue at the programme's end, even on the budget needed.

    `constrained` counts the needs that the owner's constraints hold back. `hopeless` has a row for
    each other deck block that is past the repair limit.
    """

    constrained: int
    hopeless: pd.DataFrame


@dataclass(frozen=True)
class Results:
    portfolio: Portfolio
    ranking: pd.DataFrame
    settings: MaintenanceSettings

    @property
    def planner(self) -> Planner:
        return self.portfolio.planner

    @property
    def priced(self) -> PricedStock:
        return self.portfolio.priced

    @property
    def as_of(self) -> int:
        return self.portfolio.as_of

    @cached_property
    def _units(self) -> pd.DataFrame:
        return self.portfolio.units

    @property
    def has_one_unit(self) -> bool:
        """Money and multiples of construction cost cannot be added up."""
        return len(self._units) == 1

    @property
    def last_year(self) -> int:
        return self.as_of + self.planner.rules.programme_years - 1

    def jobs(self, outcome: Outcome) -> pd.DataFrame:
        return job_tables.named_jobs(outcome.ledger.jobs, self.portfolio, self.settings.repair)

    def score(self, outcome: Outcome) -> dict[str, object]:
        """The outcome's costs and damage, as columns of budgets.csv and plan_summary.csv.

        The `programme_` columns, `blocks_past` and `uncosted_needs` stop at the programme's end.
        The others run to the target year. docs/maintenance.md defines each.
        """
        site, programme_years, ledger = (
            self.planner.site,
            self.planner.rules.programme_years,
            outcome.ledger,
        )
        last = ledger.jobs[ledger.jobs["year"] == programme_years - 1]
        is_waiting = (last["job"] == 0) & (last["class"] <= NEAR_LIMIT)
        sums = {
            "programme_cost": ledger.spending[:programme_years].sum(),
            "discounted_cost": ledger.spending @ site.discount,
            "programme_backlog_cost": ledger.backlog[programme_years - 1],
            "backlog_cost": ledger.backlog[-1],
            "programme_owed_cost": last["owed"][last["job"] > 0].sum(),
            "programme_waiting_cost": np.nansum(last["owed"][is_waiting]),
        }
        return {
            "uncosted_needs": len(np.unique(uncosted_needs(last)[["source", "block"]])),
            **(sums if self.has_one_unit else {}),
            "blocks_past": int(outcome.failed[programme_years - 1].sum()),
            "programme_block_years_past": int(outcome.failed[:programme_years].sum()),
            "block_years_past": int(outcome.failed.sum()),
            "harm": outcome.harm,
            "weighted_years_past": self._weighted_years(outcome),
            "cost_unit": " and ".join(self._units["cost_unit"]),
            "basis": self._units["basis"].iloc[0],
            "currency": self._units["currency"].max(),
        }

    @cached_property
    def left_out(self) -> LeftOut:
        """Where costs are in mixed units there is no budget needed, so money is unlimited."""
        outcome = self.planner.needed[1] if self.has_one_unit else self.planner.unlimited
        jobs = self.jobs(outcome)
        constrained = jobs["hold"].isin([Hold.LEAD_YEARS, Hold.NOT_BEFORE, Hold.REVISIT_YEARS]) | (
            (jobs["hold"] == Hold.COMMITMENT) & (jobs["source"] != DECKS) & jobs["cost"].notna()
        )
        held_jobs = jobs[
            constrained & (jobs["year"] == self.last_year) & (jobs["class"] <= OVERDUE)
        ]
        past_blocks = self.priced.blocks[outcome.failed[self.planner.rules.programme_years - 1]]
        closing = held_jobs["facility"][held_jobs["action"] == CLOSURE]
        is_held = past_blocks.index.isin(held_jobs["number"]) | among(
            past_blocks["facility"], closing
        )
        others = held_jobs[held_jobs["source"] != DECKS].drop_duplicates(["source", "item_number"])
        return LeftOut(int(is_held.sum()) + len(others), past_blocks[~is_held])

    def tables(self, outcome: Outcome, budget: Floats | None) -> Tables:
        """The result tables by name. `budget` is money by year, or None if unlimited."""
        named, unlimited_jobs = (
            self.jobs(outcome),
            self.jobs(self.planner.unlimited).query("job > 0"),
        )
        on_decks = (jobs[jobs["source"] == DECKS] for jobs in (named, unlimited_jobs))
        unfunded = self._unfunded(outcome, *on_decks)
        summary = self._summary(outcome, budget) | {"unfunded_facilities": len(unfunded)}
        portfolio, committed = self.portfolio, self.portfolio.committed
        jobs = job_tables.with_committed(named, committed, self.ranking, self.settings.repair)
        jobs, names = self._labelled(jobs), self.ranking.set_index("facility")["name"]
        paid = named.query("paid > 0 or owed == 0")
        planned = planned_works(
            self.priced, portfolio.others, outcome, paid, self.planner.rules, self.as_of
        )
        works = job_tables.with_jobs(
            pd.concat([planned, committed], ignore_index=True), jobs, portfolio
        )
        works = works.assign(in_programme=works["year"] <= self.last_year)
        works, parts = schemas.WORKS.stack([works]), schemas.WORK_PARTS.stack(self._parts(named))
        del named, paid, planned
        release_free_memory()
        return {
            "works": works,
            "queue": schemas.QUEUE.conform(
                job_tables.queue_table(jobs, portfolio, names, self.last_year)
            ),
            "work_parts": parts,
            "spending": schemas.SPENDING.conform(self._spending(works, unlimited_jobs, budget)),
            "unfunded": schemas.UNFUNDED.stack([unfunded]),
            "plan_summary": schemas.PLAN_SUMMARY.from_rows([summary]),
        }

    def _weighted_years(self, outcome: Outcome) -> float:
        return float(self.planner.site.importance @ outcome.years_past)

    def _labelled(self, rows: pd.DataFrame) -> pd.DataFrame:
        """`rows` with their facilities' cost unit, currency and the `basis` of their costs."""
        rows = rows.join(self.portfolio.labels, on="facility")
        if "source" not in rows:
            return rows
        basis = rows["basis"].mask(
            (rows["source"] == MEMBERS) & rows["cost"].notna(), ASSUMED_EFFECTS
        )
        return rows.assign(basis=basis.mask(rows["source"] == OTHER_WORKS, stock("your estimate")))

    def _parts(self, jobs: pd.DataFrame) -> list[pd.DataFrame]:
        """Tables for work_parts.csv: which percents of a block each treatment covers, and when.

        A treatment takes effect in the year of its last payment.
        """
        done = jobs[
            (jobs["owed"] == 0) & (jobs["action"] != CLOSURE) & (jobs["source"] != OTHER_WORKS)
        ]
        number, year, treatment, member_type = self.planner.site.commitments.T
        # A commitment on both slabs and beams picks the last, empty, member type.
        committed = self.priced.blocks.iloc[number].assign(
            year=self.as_of + year,
            action=np.array(self.settings.repair.names)[treatment],
            member=np.array([*DECK_MEMBERS, ""])[member_type],
        )
        return [
            done.assign(from_percent=done["start"], to_percent=done["start"] + done["percent"]),
            committed.assign(from_percent=0, to_percent=WHOLE),
            self.portfolio.decided_parts.assign(from_percent=0, to_percent=WHOLE),
        ]

    def _spending(
        self, works: pd.DataFrame, unlimited_jobs: pd.DataFrame, budget: Floats | None
    ) -> pd.DataFrame:
        """By year and cost unit: the `budget`, and the money `planned`, `committed` and in `need`.

        The need is what would be spent with unlimited money.
        """
        years = self.as_of + np.arange(self.planner.site.years)
        table = pd.DataFrame({"year": years, "budget": np.nan if budget is None else budget})
        table = table.merge(self._units, how="cross")
        sources = {
            "planned": works,
            "need": self._labelled(unlimited_jobs),
            "committed": works[works["committed"]],
        }
        for name, rows in sources.items():
            totals = rows.groupby(["year", "cost_unit"])["cost"].sum().rename(name)
            table = table.join(totals, on=["year", "cost_unit"]).fillna({name: 0.0})
        need = table["planned"] if budget is None else table["need"] + table["committed"]
        return table.assign(need=need)

    def _unfunded(self, outcome: Outcome, jobs: pd.DataFrame, wanted: pd.DataFrame) -> pd.DataFrame:
        """Facilities with a block that is past the limit for longer than with unlimited money.

        `jobs` are the outcome's records on decks, and `wanted` those of the unlimited programme.
        A row's `action`, `year` and `cost` are those of the facility's first wanted work whose
        lack leaves a block past the limit.
        """
        unlimited = self.planner.unlimited
        extra_years = outcome.failed.sum(axis=0) - unlimited.failed.sum(axis=0)
        years = np.arange(len(outcome.failed))[:, None]
        first = (outcome.failed & ~unlimited.failed).argmax(axis=0)
        cleared = first_passage((~outcome.failed & (years > first)).T)
        waiting = self.priced.blocks.assign(
            wait=extra_years,
            first_past=self.as_of + first,
            clear_year=np.where(cleared < len(years), self.as_of + cleared, np.inf),
        )[extra_years > 0]
        if waiting.empty:
            return schemas.UNFUNDED.empty()
        closes = (wanted["action"] == CLOSURE) & among(wanted["facility"], waiting["facility"])
        lacking = wanted.merge(waiting[[*_BLOCK, "first_past"]]).query("year <= first_past")
        lacking = lacking.drop_duplicates(_BLOCK, keep="last")
        wanted = pd.concat([lacking, wanted[closes]]).drop_duplicates("job")
        wanted = wanted[wanted["year"] == wanted.groupby("facility")["year"].transform("min")]
        wanted = wanted.assign(method=wanted["action"]).reset_index(drop=True)
        table = summed(wanted, ["facility", "year"], self.settings.repair)
        markup = self.planner.rules.markup(ints(wanted["year"]) - self.as_of)
        access = self.priced.stock.access[ints(wanted["number"])] * markup
        indivisible = wanted["cost"].where(wanted["action"] == CLOSURE, access)
        # The least that could be funded: a whole closure, or access and 1% of the repair.
        smallest = indivisible + (wanted["cost"] - indivisible) / WHOLE
        columns = {
            "smallest_part_cost": smallest.groupby(wanted["facility"]).max(),
            "longest_wait": waiting.groupby("facility")["wait"].max(),
            "clear_year": waiting.groupby("facility")["clear_year"].max().replace(np.inf, np.nan),
            "blocks": waiting[waiting["block"] != ""].groupby("facility")["block"].agg(";".join),
        }
        table = table.join(pd.DataFrame(columns), on="facility").fillna({"blocks": ""})
        is_funded = among(table["facility"], jobs["facility"][jobs["job"] > 0])
        is_dear = among(table["facility"], jobs["facility"][jobs["hold"] == Hold.TOO_DEAR])
        number = pd.Index(self.priced.blocks["facility"].unique()).get_indexer(table["facility"])
        return self._labelled(table).assign(
            years_past=outcome.years_past[number],
            years_past_if_funded=unlimited.years_past[number],
            cause=np.select(
                [is_funded, is_dear], [stock("delayed or cut short"), TOO_DEAR], stock("not funded")
            ),
        )

    def _summary(self, outcome: Outcome, budget: Floats | None) -> dict[str, object]:
        """The row of plan_summary.csv: the scores, beside lower bounds and two simpler policies."""
        planner, site, harm = self.planner, self.planner.site, outcome.harm
        worst_first = outcome if budget is None else planner.worst_first(budget)
        idle, left_out = planner.do_nothing(), self.left_out
        limit = np.full(site.years, np.inf) if budget is None else budget
        harm_bound, years_bound = lower_bounds(site, planner.rules, limit)
        summary = self.score(outcome) | {
            "first_year": self.as_of,
            "last_year": self.last_year,
            "target_year": self.as_of + site.years,
            "budget": None
            if budget is None
            else mean(budget[: planner.rules.programme_years].tolist()),
            "bound": years_bound,
            "harm_bound": harm_bound,
            "gap": round(1 - harm_bound / harm, 9) if harm > harm_bound else 0.0,
            "worst_first_years_past": self._weighted_years(worst_first),
            "worst_first_harm": worst_first.harm,
            "do_nothing_years_past": self._weighted_years(idle),
            "do_nothing_harm": idle.harm,
            "needs_left_out": left_out.constrained,
        }
        if self.has_one_unit and left_out.hopeless.empty:
            least, programme = planner.needed
            summary |= {
                "least_budget": least,
                "least_budget_total": programme.ledger.spending.sum(),
                "least_budget_block_years_past": int(
                    programme.failed[: planner.rules.programme_years].sum()
                ),
            }
        return summary
