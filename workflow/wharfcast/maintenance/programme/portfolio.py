"""Brings the decks, the other member types and the other works together for the queue."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from wharfcast.core.members import DECK_CONCRETE
from wharfcast.core.problems import Problems
from wharfcast.core.tables.frames import floats
from wharfcast.core.tables.measured import measured_limits
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.maintenance.equations import discount_factors
from wharfcast.maintenance.money import Accounts
from wharfcast.maintenance.other_members.stock import OtherMembers, member_items, other_members
from wharfcast.maintenance.programme import constraints
from wharfcast.maintenance.programme.commitments import with_commitments
from wharfcast.maintenance.programme.equations.other_jobs import OtherWorks
from wharfcast.maintenance.programme.equations.planning import Planner
from wharfcast.maintenance.programme.equations.queue import Rules
from wharfcast.maintenance.programme.equations.site import Site
from wharfcast.maintenance.repairs.blocks import block_parts, block_sizes
from wharfcast.maintenance.repairs.stock import CURRENCY, PricedStock, stock_of
from wharfcast.maintenance.repairs.tariffs import ASSUMED_EFFECTS, BLOCK
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.maintenance.tables import COSTED
from wharfcast.measurements.tables import CORES


@dataclass(frozen=True)
class Portfolio:
    """The `planner`, which works on numbers, and the tables that give those numbers names.

    Attributes:
        planner: Runs the queue.
        priced: The decks' blocks.
        others: The other member types, such as piles and anodes.
        other_works: The user's list of works that no survey calls for.
        labels: Each facility's cost unit, basis and currency, in the order of the facilities'
            numbers. Those with decks come first.
        committed: The works that are already decided.
        decided_parts: What the committed works on other member types treat.
        as_of: The assessment year.
    """

    planner: Planner
    priced: PricedStock
    others: OtherMembers
    other_works: pd.DataFrame
    labels: pd.DataFrame
    committed: pd.DataFrame
    decided_parts: pd.DataFrame
    as_of: int

    @property
    def units(self) -> pd.DataFrame:
        return self.labels.drop_duplicates(ignore_index=True).sort_values("cost_unit")

    @classmethod
    def of(cls, tables: Tables, settings: MaintenanceSettings, problems: Problems) -> Self | None:
        """The portfolio, or None if there is nothing to plan for. Raises `BadInputError`."""
        decks, plan, faults = Decks.of(tables), settings.plan, Problems()
        accounts, as_of = Accounts.of(tables, plan, faults), decks.as_of
        first_years = constraints.not_before(accounts.register, plan, faults)
        # The warnings in `faults` were already given when the inputs were read.
        faults.raise_errors()
        # The programme judges blocks by the repair limit, so that takes the end of life's place.
        to_repair = settings.model_copy(update={"limits": settings.limits.of_blocks()})
        parts = block_parts(decks, accounts.blocks, to_repair)
        items, other_works = (
            member_items(decks, measured_limits(tables), accounts, settings),
            accounts.other_works,
        )
        if parts.empty and items.empty and other_works.empty:
            return None
        blocks = block_sizes(parts, accounts.blocks, accounts.register)
        priced = stock_of(decks, parts, blocks, accounts, to_repair)
        del parts
        labels = _labels(priced, [items, other_works, accounts.commitments], accounts.currency)
        names = labels.index
        others = other_members(decks, items, names, accounts, settings)
        register = accounts.register.loc[names].assign(onset=_onsets(tables))
        site = _site(priced, others, other_works, register, decks, settings)
        rules = Rules(
            rank=floats(tables["ranking"].set_index("facility")["rank"].reindex(names)),
            not_before=np.array([first_years.get(name, as_of) - as_of for name in names]),
            lead_years=plan.lead_years,
            multi_year=plan.multi_year,
            programme_years=min(plan.years, site.years),
            overhead_factor=plan.overhead_factor,
            escalation=plan.escalation,
        )
        site, committed, treated = with_commitments(
            site, rules, priced, others, accounts, as_of, settings, problems
        )
        problems.raise_errors()
        return cls(
            Planner(site, rules, plan.discount_rate),
            priced,
            others,
            other_works,
            labels,
            committed,
            treated,
            as_of,
        )


def _labels(priced: PricedStock, tables: list[pd.DataFrame], currency: str) -> pd.DataFrame:
    """The cost unit, basis and currency by facility, for the decks and then the rest of `tables`.

    A facility with no deck takes the decks' unit, or money if any deck is in money or none exists.
    """
    labels = priced.blocks.drop_duplicates("facility").set_index("facility")[list(COSTED)]
    rest = sorted(set().union(*(table["facility"] for table in tables)) - set(labels.index))
    usual = {"cost_unit": CURRENCY, "basis": ASSUMED_EFFECTS, "currency": currency}
    usual |= dict(labels.sort_values("cost_unit").iloc[-1]) if len(labels) else {}
    return pd.concat([labels, pd.DataFrame(usual, pd.Index(rest, dtype="str", name="facility"))])


def _onsets(tables: Tables) -> "pd.Series[float]":
    """By facility, the first year in which a core of its deck has corrosion beginning."""
    cores = tables.get(CORES.name, CORES.empty())
    of_decks = cores[cores["member"].isin(DECK_CONCRETE)]
    return of_decks["onset_year"].astype(float).groupby(of_decks["facility"]).min()


def _site(
    priced: PricedStock,
    others: OtherMembers,
    other_works: pd.DataFrame,
    register: pd.DataFrame,
    decks: Decks,
    settings: MaintenanceSettings,
) -> Site:
    """The queue's arrays, with no commitments yet. `register` is in order of facility number."""
    blocks, plan, years = priced.blocks, settings.plan, settings.plan.span(decks.as_of)
    facility = register.index.get_indexer(pd.Index(blocks["facility"]))
    importance, area = floats(register["importance"]), floats(blocks["area_m2"])
    # A block's size is its area over the mean facility's, so that every square metre counts alike.
    # If any area is unknown, every facility counts alike instead.
    count = blocks["facility"].nunique()
    size = floats(blocks["share"]) if np.isnan(area).any() else area * count / area.sum()
    methods, uses = settings.repair.methods, settings.repair.uses
    return Site(
        priced.stock,
        life_shares=[
            limits_of(tariff.scale, settings.limits)["life"].share for tariff in priced.tariffs
        ],
        facility=facility,
        weight=importance[facility] * size,
        fixed=np.where(blocks["access_unit"] == BLOCK, priced.stock.access, 0.0),
        last_work=floats(constraints.last_repairs(blocks, decks.repairs)) - decks.as_of,
        importance=importance,
        closure_cost=floats(register["closure_cost"].fillna(np.inf)),
        discount=discount_factors(np.arange(years), plan.discount_rate),
        committed=np.zeros(years),
        commitments=np.zeros((0, 4), dtype=np.int64),
        trigger=1 - plan.margin,
        revisit_years=plan.revisit_years,
        is_barrier=np.array(
            [
                any(methods[name].barrier for name in set(use.values()) & set(methods))
                for use in uses
            ]
        ),
        onset=floats(register["onset"].fillna(np.inf)) - decks.as_of,
        lifecycle_years=plan.lifecycle_years,
        others=others.stock,
        other_works=OtherWorks(
            facility=register.index.get_indexer(pd.Index(other_works["facility"])),
            cost=floats(other_works["cost"]),
            due=floats(other_works["due_year"]) - decks.as_of,
            every=np.nan_to_num(floats(other_works["every_years"]), nan=np.inf),
        ),
    )
