"""Compares doing nothing, repairing, renewing and closing, for each facility as a whole.

These are the answers of Komure et al. (2002) at the end-of-life limit. They are not the programme.
"""

import numpy as np

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.problems import Problems
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.maintenance.money import Accounts
from wharfcast.maintenance.repairs.blocks import block_parts, block_sizes, deck_parts
from wharfcast.maintenance.repairs.option_table import option_rows, summarise_options
from wharfcast.maintenance.repairs.stock import stock_of
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.maintenance.tables import LIFECYCLE, REPAIR_OPTIONS

# Enough facilities to keep pandas busy, and few enough for all their options to fit in memory.
_TABULATED = 1000


def compare_options(tables: Tables, settings: MaintenanceSettings) -> Tables:
    """The repair_options and lifecycle tables, with each facility taken as one block."""
    decks, problems = Decks.of(tables), Problems()
    accounts = Accounts.of(tables, settings.plan, problems)
    problems.raise_errors()
    parts = deck_parts(decks, settings)
    if parts.empty:
        return {schema.name: schema.empty() for schema in (REPAIR_OPTIONS, LIFECYCLE)}
    blocks = block_sizes(
        block_parts(decks, accounts.blocks, settings), accounts.blocks, accounts.register
    )
    wholes = blocks.groupby("facility")[["members", "area_m2", "share", "blocks"]].sum(skipna=False)
    priced = stock_of(decks, parts, wholes.reset_index().assign(block=""), accounts, settings)
    lives = tables["lifetime"][tables["lifetime"]["member"].isin(DECK_MEMBERS)]
    register = priced.blocks.set_index("facility").assign(
        closure_cost=accounts.register["closure_cost"],
        life_year=lives.groupby("facility")["life_year"].min(),
    )
    options, summaries = [], []
    for chunk in priced.stock.batches(np.arange(len(register)), _TABULATED):
        rows = option_rows(priced.stock.take(chunk), register.iloc[chunk], decks.as_of, settings)
        options.append(rows)
        summaries.append(summarise_options(rows, decks.as_of, settings))
    return {
        "repair_options": REPAIR_OPTIONS.stack(options),
        "lifecycle": LIFECYCLE.stack(summaries),
    }
