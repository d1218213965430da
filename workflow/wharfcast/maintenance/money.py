"""Brings every sum of money into one unit."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.core.tables.frames import place_of, records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.surveys.repairs import OF_THE_DECK
from wharfcast.maintenance.settings import Plan
from wharfcast.maintenance.tables import BLOCKS, COMMITMENTS, OTHER_WORKS, PRICES
from wharfcast.sheets.units import exchange


@dataclass(frozen=True)
class Accounts:
    """The tables that planning adds, and the register, with every sum in `currency`.

    `prices` are those of the deck, and `member_prices` those of the other member types.
    """

    register: pd.DataFrame
    blocks: pd.DataFrame
    prices: pd.DataFrame
    member_prices: pd.DataFrame
    commitments: pd.DataFrame
    other_works: pd.DataFrame
    currency: str

    @classmethod
    def of(cls, tables: Tables, settings: Plan, problems: Problems) -> Self:
        """Convert the sums to `plan.currency`, or else to the first currency that a table names.

        Any of the added tables may be absent. The register is indexed by facility.
        """
        blocks, prices, commitments, other_works = (
            tables.get(schema.name, schema.empty())
            for schema in (BLOCKS, PRICES, COMMITMENTS, OTHER_WORKS)
        )
        register = tables["facilities"]
        register = register.assign(
            currency=register.get("cost_currency", ""),
            area_m2=register.get("area_m2", float("nan")),
        )
        sums = [
            (register, ["replacement_cost", "closure_cost"]),
            (prices, ["price"]),
            (commitments, ["cost"]),
            (other_works, ["cost"]),
        ]
        named = (unit for table, _ in sums for unit in table["currency"].unique())
        currency = settings.currency or next(filter(None, named), "")
        register, prices, commitments, other_works = (
            _converted(table, columns, currency, problems) for table, columns in sums
        )
        of_deck = prices["member"].isin(OF_THE_DECK)
        return cls(
            register=register.set_index("facility"),
            blocks=blocks,
            prices=prices[of_deck],
            member_prices=prices[~of_deck],
            commitments=commitments,
            other_works=other_works,
            currency=currency,
        )


def _converted(
    table: pd.DataFrame, columns: list[str], currency: str, problems: Problems
) -> pd.DataFrame:
    """`table` with the sums in its `columns` in `currency`. Reports any that cannot be."""
    worth = {}
    for row in records(table.dropna(subset=columns, how="all").drop_duplicates("currency")):
        worth[row.currency] = exchange(row.currency, currency)
        if worth[row.currency] is None:
            message = Message(
                "is in {unit}, which cannot be converted to {currency}; expected one currency in"
                " every table and in plan.currency"
            ).format(unit=row.currency, currency=currency)
            problems.error("two currencies", place_of(row, columns[0]), message)
        elif currency and not row.currency:
            message = Message(
                "names no unit of money, so its sums are taken to be in {currency}; write the unit"
                " in the header's brackets"
            ).format(currency=currency)
            problems.warn("no currency", place_of(row, columns[0]), message)
    factor = table["currency"].map(worth).astype(float)
    return table.assign(**{column: table[column] * factor for column in columns})


def check_unit_is_clear(
    tables: Tables, accounts: Accounts, settings: Plan, problems: Problems
) -> None:
    """Warn if prices name no unit, or if their several units leave the budget's in doubt."""
    prices, currency = tables.get(PRICES.name, PRICES.empty()), accounts.currency
    for row in records(prices.drop_duplicates("currency")):
        if not currency:
            message = Message(
                "names no unit of money, so the results have none; write it in the header's"
                " brackets, or set plan.currency"
            )
            problems.warn("no currency", place_of(row, "price"), message)
        elif (
            not settings.currency
            and (settings.budget is not None or settings.compare_budgets)
            and exchange(row.currency, currency) not in (1, None)
        ):
            message = Message(
                "budgets are taken to be in {currency}, though some prices are in {unit}; set"
                " plan.currency to say which is meant"
            ).format(currency=currency, unit=row.currency)
            problems.warn("unit of the budget", Place(SETTINGS_FILE), message)
