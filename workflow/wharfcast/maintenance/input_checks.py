"""Checks the planning tables against each other and the settings, before any job starts."""

import pandas as pd

from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.members import DECK_MEMBERS, plural
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.core.scales import SCALES, Scale
from wharfcast.core.tables.frames import among, place_of, records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.surveys.repairs import OF_THE_DECK
from wharfcast.maintenance.money import Accounts, check_unit_is_clear
from wharfcast.maintenance.other_members.offers import check_member_prices, prices_of
from wharfcast.maintenance.programme.constraints import not_before
from wharfcast.maintenance.repairs import tariffs
from wharfcast.maintenance.repairs.stock import check_areas
from wharfcast.maintenance.settings import MaintenanceSettings

# Areas of blocks may add up to so much over their facility's, since both are rounded.
_AREA_TOLERANCE = 1.01


def check_planning(tables: Tables, settings: MaintenanceSettings, problems: Problems) -> None:
    """Check the tables against each other and the settings. Blocks must have their final names."""
    accounts = Accounts.of(tables, settings.plan, problems)
    prices, surveys = accounts.prices, tables["surveys"]
    decks = accounts.register[accounts.register["absent_members"] != " ".join(DECK_MEMBERS)]
    deck_surveys = surveys[surveys["member"].isin(DECK_MEMBERS)]
    tariffs.check_prices(
        prices, settings, {SCALES[name] for name in deck_surveys["scale"].unique()}, problems
    )
    _check_price_rows(prices, deck_surveys, decks, settings, problems)
    check_member_prices(accounts.member_prices, surveys, settings, problems)
    _check_blocks(accounts, surveys, problems)
    # With no prices and no replacement cost, a deck is costed in multiples of construction cost.
    without_money = decks.index[decks["replacement_cost"].isna() & prices.empty]
    _check_commitments(accounts, without_money, settings, problems)
    _check_all_money(accounts, without_money, problems)
    not_before(accounts.register, settings.plan, problems)  # Called only for what it reports.
    without_area = decks.index[decks["area_m2"].isna()].difference(
        list(accounts.blocks["facility"])
    )
    check_areas(prices, decks, without_area.to_series(), problems)
    if prices.empty and (settings.plan.budget is not None or settings.plan.compare_budgets):
        _check_one_currency(decks, problems)
    check_unit_is_clear(tables, accounts, settings.plan, problems)
    _check_settings(settings, as_of := int(tables["assessment"]["as_of"].item()), problems)
    if settings.plan.budget is not None:
        _check_money_spent(tables["repairs"], as_of, problems)


def _check_settings(settings: MaintenanceSettings, as_of: int, problems: Problems) -> None:
    """Report a method with no effect, a strategy's unknown method, and a late budget."""
    for name, method in settings.repair.methods.items():
        if method.does_nothing:
            message = Message(
                "repair.methods.{method} improves no grade and protects none, so it is never"
                " planned. To protect, a method needs life_years, a rate_ratio under 1, and a"
                " grade better than the worst"
            ).format(method=name)
            problems.warn("method without effect", Place(SETTINGS_FILE), message)
    for name, strategy in settings.strategies.items():
        if strategy.method not in (None, *settings.repair.names):
            message = Message(
                "strategies.{name} names the unknown method '{method}'; expected {methods}"
            ).format(name=name, method=strategy.method, methods=", ".join(settings.repair.names))
            problems.error("unknown method", Place(SETTINGS_FILE), message)
    budget = settings.plan.budget
    if isinstance(budget, dict) and min(budget) > as_of:
        message = Message(
            "plan.budget begins in {year}, so nothing is spent from {as_of} until then"
        ).format(year=min(budget), as_of=as_of)
        problems.warn("late budget", Place(SETTINGS_FILE), message)


def _check_money_spent(repairs: pd.DataFrame, as_of: int, problems: Problems) -> None:
    """Warn that the plan spends all of the assessment year's budget, whatever has been done."""
    for row in records(repairs[repairs["year"] == as_of].head(1)):
        message = Message(
            "the repairs recorded for {year} are not taken from that year's budget, which the"
            " programme spends again in full. If the year is over, set as_of to {next}. Otherwise"
            " give plan.budget by year, with only what is left for {year}"
        ).format(year=as_of, next=as_of + 1)
        problems.warn("budget already spent", place_of(row, "year"), message)


def _check_price_rows(
    prices: pd.DataFrame,
    deck_surveys: pd.DataFrame,
    decks: pd.DataFrame,
    settings: MaintenanceSettings,
    problems: Problems,
) -> None:
    """Report deck prices that cannot apply, or that rest on an assumed number of members."""
    # A price on d-a stands in for 0-V, but only where some deck is graded so.
    equivalent = dict(zip(Scale.SIX.grades, settings.scales.six_to_four, strict=True))
    equivalent = equivalent if (deck_surveys["scale"] == Scale.SIX).any() else {}
    for row in records(prices):
        method = settings.repair.methods.get(row.method)
        if row.method == tariffs.ACCESS and (row.grade or row.member):
            message = Message(
                "access is priced for a block as a whole; expected no grade or member"
            )
            problems.error("access by grade", place_of(row), message)
        elif method and row.grade not in ("", *method.grades, *map(equivalent.get, method.grades)):
            message = Message(
                "{method} does not treat grade {grade}, so this price is not used; the grades that"
                " it treats are under repair.methods"
            ).format(method=row.method, grade=row.grade)
            problems.warn("unused price", place_of(row, "grade"), message)
    uncounted = decks.index.difference(list(deck_surveys["facility"].unique())).union(
        pd.Index(deck_surveys["facility"][deck_surveys["members"].isna()].unique())
    )
    per_member = records(prices[prices["per"] == tariffs.MEMBER].head(1))
    if per_member and len(uncounted):
        message = Message(
            "is a price per member, but {count} facilities, such as {name}, have no member count;"
            " each member type there is taken to have {members} (scales.nominal_members)"
        ).format(count=len(uncounted), name=uncounted[0], members=settings.scales.nominal_members)
        problems.warn("assumed member count", place_of(per_member[0], "per"), message)


def _check_blocks(accounts: Accounts, surveys: pd.DataFrame, problems: Problems) -> None:
    """Refuse blocks that their facility does not have, and warn if their areas are too large.

    A facility's blocks are those that its surveys name, or else those in blocks.csv.
    """
    listed, works = accounts.blocks, pd.concat([accounts.commitments, accounts.other_works])
    their_surveys = surveys[surveys["facility"].isin([*listed["facility"], *works["facility"]])]
    blocks_of: dict[str, dict[str, None]] = {}
    for table in (
        their_surveys,
        listed[~among(listed["facility"], their_surveys["facility"][their_surveys["block"] != ""])],
    ):
        for facility, block in records(table[table["block"] != ""][["facility", "block"]]):
            blocks_of.setdefault(facility, {})[block] = None
    for row in (*records(listed), *records(works)):
        if row.block and row.block not in blocks_of.get(row.facility, ()):
            message = Message("{facility} has no block '{block}'; its blocks are: {known}").format(
                facility=row.facility,
                block=row.block,
                known=", ".join(blocks_of.get(row.facility, ())) or Message("none is given"),
            )
            problems.error("unknown block", place_of(row, "block"), message)
    totals = listed.assign(
        total=listed.groupby("facility")["area_m2"].transform("sum"),
        whole=listed["facility"].map(accounts.register["area_m2"]).astype(float),
    ).drop_duplicates("facility")
    for row in records(totals[totals["total"] > totals["whole"] * _AREA_TOLERANCE]):
        message = Message(
            "the blocks of {facility} add up to {total:,g} m2, but the register gives it"
            " {whole:,g}; the blocks' areas are used"
        ).format(facility=row.facility, total=row.total, whole=row.whole)
        problems.warn("blocks over the area", place_of(row, "area_m2"), message, row.facility)


def _check_commitments(
    accounts: Accounts, without_money: pd.Index, settings: MaintenanceSettings, problems: Problems
) -> None:
    """Refuse a commitment that repeats another, has no cost or price, or is in another unit.

    `without_money` are the facilities that are costed in multiples of their construction cost.
    """
    commitments, prices, repair = accounts.commitments, accounts.prices, settings.repair
    has_replacement_cost = accounts.register["replacement_cost"].notna()
    for_whole_facility = {
        (r.facility, r.year, r.method, r.member) for r in records(commitments) if not r.block
    }
    for row in records(commitments):
        is_deck_work = row.member in OF_THE_DECK
        methods = (
            set(repair.uses[repair.names.index(row.method)].values()) if is_deck_work else set()
        )
        if row.block and (row.facility, row.year, row.method, row.member) in for_whole_facility:
            message = Message("is already part of a commitment for the whole facility; keep one")
            problems.error("repeated row", place_of(row), message)
        elif pd.isna(row.cost) and not (
            is_deck_work or prices_of(accounts.member_prices, row.method, row.member)
        ):
            message = Message(
                "is empty, and {method} has no price for {members} in data/prices.csv; give one"
                " or the other"
            ).format(method=row.method, members=plural(row.member))
            problems.error("missing price", place_of(row, "cost"), message)
        elif (
            pd.isna(row.cost)
            and is_deck_work
            and len(prices)
            and methods.isdisjoint(prices["method"])
        ):
            message = Message(
                "is empty, and {method} has no price in data/prices.csv; give one or the other"
            ).format(method=row.method)
            problems.error("missing price", place_of(row, "cost"), message)
        elif row.currency and len(without_money) and not has_replacement_cost[row.facility]:
            message = Message(
                "is in {currency}, but {facility} is costed in multiples of its construction"
                " cost; give its replacement_cost, or add data/prices.csv"
            ).format(currency=row.currency, facility=row.facility)
            problems.error("two currencies", place_of(row, "cost"), message)


def _check_all_money(accounts: Accounts, without_money: pd.Index, problems: Problems) -> None:
    """Work on piles and the like shares the decks' queue, so the decks must be costed in money."""
    if without_money.empty:
        return
    for table in (accounts.member_prices, accounts.other_works):
        for row in records(table.head(1)):
            message = Message(
                "is a sum of money, but the deck of {facility} is costed in multiples of its"
                " construction cost; give every deck its replacement_cost, or price the deck's"
                " methods in data/prices.csv"
            ).format(facility=without_money[0])
            problems.error("two currencies", place_of(row), message)


def _check_one_currency(register: pd.DataFrame, problems: Problems) -> None:
    """Refuse a mix of decks with and without a replacement cost: they cannot share a budget."""
    unpriced = register[register["replacement_cost"].isna()]
    if len(unpriced) == len(register):
        return
    for row in records(unpriced.reset_index()):
        message = Message(
            "is empty for {name}; to share plan.budget, expected a replacement cost for every"
            " facility, or for none"
        ).format(name=row.facility)
        problems.error("no replacement cost", place_of(row, "replacement_cost"), message)
