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
    """The `planner`, and the tables that name what it numbers.

    `labels` has each facility's unit of cost, in the order of their numbers, with the decks first.
    `committed` holds the works that are already decided, and `decided_parts` what those on other
    member types treat.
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
        """None if there is nothing to plan for. Raises `BadInputError`."""
        decks, plan, faults = Decks.of(tables), settings.plan, Problems()
        accounts, as_of = Accounts.of(tables, plan, faults), decks.as_of
        first_years = constraints.not_before(accounts.register, plan, faults)
        # Reading has already warned of the units.
        faults.raise_errors()
        # The stock measures its levels against the repair limit.
        to_repair = settings.model_copy(update={"limits": settings.limits.of_blocks()})
        parts = block_parts(decks, accounts.blocks, to_repair)
        items, listed = (
            member_items(decks, measured_limits(tables), accounts, settings),
            accounts.other_works,
        )
        if parts.empty and items.empty and listed.empty:
            return None
        blocks = block_sizes(parts, accounts.blocks, accounts.register)
        priced = stock_of(decks, parts, blocks, accounts, to_repair)
        del parts
        labels = _labels(priced, [items, listed, accounts.commitments], accounts.currency)
        names = labels.index
        others = other_members(decks, items, names, accounts, settings)
        register = accounts.register.loc[names].assign(onset=_onsets(tables))
        site = _site(priced, others, listed, register, decks, settings)
        rules = Rules(
            rank=floats(tables["ranking"].set_index("facility")["rank"].reindex(names)),
            not_before=np.array([first_years.get(name, as_of) - as_of for name in names]),
            lead_years=plan.lead_years,
            multi_year=plan.multi_year,
            window=min(plan.years, site.years),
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
            listed,
            labels,
            committed,
            treated,
            as_of,
        )


def _labels(priced: PricedStock, tables: list[pd.DataFrame], currency: str) -> pd.DataFrame:
    """A facility in `tables` that has no deck is in the decks' unit, or else in money."""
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
    listed: pd.DataFrame,
    register: pd.DataFrame,
    decks: Decks,
    settings: MaintenanceSettings,
) -> Site:
    """With no commitments yet. `register` has the facilities in the order of their numbers."""
    blocks, plan, years = priced.blocks, settings.plan, settings.plan.span(decks.as_of)
    facility = register.index.get_indexer(pd.Index(blocks["facility"]))
    importance, area = floats(register["importance"]), floats(blocks["area_m2"])
    # In average facilities by area, where that is known, so that every square metre counts alike.
    count = blocks["facility"].nunique()
    size = floats(blocks["share"]) if np.isnan(area).any() else area * count / area.sum()
    methods, uses = settings.repair.methods, settings.repair.uses
    return Site(
        priced.stock,
        life_shares=[limits_of(own.scale, settings.limits)["life"].share for own in priced.tariffs],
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
            facility=register.index.get_indexer(pd.Index(listed["facility"])),
            cost=floats(listed["cost"]),
            due=floats(listed["due_year"]) - decks.as_of,
            every=np.nan_to_num(floats(listed["every_years"]), nan=np.inf),
        ),
    )
