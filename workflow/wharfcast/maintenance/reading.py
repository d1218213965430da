"""Reads the blocks, prices and commitments, and checks that the programme can be costed."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.members import DECK_MEMBERS, plural
from wharfcast.core.messages import Message, joined
from wharfcast.core.problems import Place, Problems
from wharfcast.core.scales import SCALE_OF_GRADE, SCALES, Scale
from wharfcast.core.tables.frames import place_of, records
from wharfcast.core.tables.schema import Schema, Tables
from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.measures import AREA
from wharfcast.decks.surveys.register import Facility
from wharfcast.decks.surveys.repairs import (
    UNKNOWN_METHOD,
    matched,
    method_words,
    repair_fields,
    scope_signs,
)
from wharfcast.decks.surveys.vocabulary import REGISTER_WORDS, SurveyVocabulary
from wharfcast.decks.surveys.work_scope import member_signs
from wharfcast.decks.treatments.settings import STANDARD
from wharfcast.maintenance.money import Accounts, check_unit_is_clear
from wharfcast.maintenance.price_units import as_basis, for_one_unit
from wharfcast.maintenance.programme.constraints import not_before
from wharfcast.maintenance.repairs import tariffs
from wharfcast.maintenance.repairs.stock import check_areas
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.maintenance.tables import BLOCKS, COMMITMENTS, PRICES
from wharfcast.sheets.cells import CellError, quoted, text_of
from wharfcast.sheets.discovery import InputFiles
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.headers import Column
from wharfcast.sheets.ignored import Sign, Verdict, sums_of_money, units
from wharfcast.sheets.numbers import DecimalMark
from wharfcast.sheets.quantities import as_money, as_price
from wharfcast.sheets.records import Field, Record, as_choice, as_text, listed_choices, read_records
from wharfcast.sheets.vocabulary import IGNORED, fold

_ACCESS_WORDS = {tariffs.ACCESS, "scaffolding", "足場", "足場工", "仮設足場", "吊足場", "吊り足場"}
_COST_WORDS = (
    "amount 契約額 契約金額 金額 費用 工事費 事業費 請負金額 請負額 請負代金額 工事金額 概算工事費 "
    "予算額 予定額 contractamount contractsum"
)
# Areas of blocks may add up to so much over their facility's, since both are rounded.
_AREA_TOLERANCE = 1.01


def planning_fields(settings: MaintenanceSettings) -> dict[str, dict[str, Field]]:
    """The columns of each table. Those that repairs.csv also has are read as it reads them."""
    shared, aliases = repair_fields(settings), settings.inputs.grade_aliases

    def priced_method(cell: Cell, mark: DecimalMark, unit: str) -> str:
        if fold(cell) in _ACCESS_WORDS:
            return tariffs.ACCESS
        try:
            if (method := str(shared["method"].parser(cell, mark, unit))) != STANDARD:
                return method
        except CellError:
            pass
        message = Message(
            "found {found}; expected {choices}. A method of your own must first be defined under"
            " repair.methods in config.yaml"
        )
        words = method_words(settings) | {tariffs.ACCESS: "足場"}
        choices = listed_choices({name: words[name] for name in words if name != STANDARD})
        raise CellError(UNKNOWN_METHOD, message.format(found=quoted(cell), choices=choices))

    def deck_member(cell: Cell, mark: DecimalMark, unit: str) -> str:
        if (member := str(shared["member"].parser(cell, mark, unit))) in ("", *DECK_MEMBERS):
            return member
        message = Message("found {found}; the programme prices only slabs and beams")
        raise CellError("member without costs", message.format(found=quoted(cell)))

    def committed_member(cell: Cell, mark: DecimalMark, unit: str) -> str:
        # Work on a type that is left out of the assessment still has to be paid for.
        member = str(shared["member"].parser(cell, mark, unit))
        return text_of(cell) if member == IGNORED else member

    grades = {
        grade: " ".join(fold(word) for word, to in aliases.items() if to == grade)
        for grade in SCALE_OF_GRADE
    }
    where = {name: shared[name] for name in ("facility", "port")}
    return {
        BLOCKS.name: {
            **where,
            "block": Field(as_text, shared["block"].words),
            "area_m2": Field(AREA, f"{REGISTER_WORDS['area_m2']} area 面積 ブロック面積"),
        },
        PRICES.name: {
            "method": replace(shared["method"], parser=priced_method),
            "grade": Field(as_choice(grades), "劣化度 判定", required=False),
            "member": replace(shared["member"], parser=deck_member),
            "per": Field(as_basis, "unit 単位"),
            "price": Field(as_price, "unitprice 単価 価格", is_money=True),
        },
        COMMITMENTS.name: {
            **where,
            **{name: shared[name] for name in ("block", "year", "method")},
            "member": replace(shared["member"], parser=committed_member),
            "cost": Field(as_money, _COST_WORDS, required=False, is_money=True),
        },
    }


def _judge_grades(_column: Column, cell: Cell, grade: Cell) -> Verdict:
    is_grade = text_of(cell) in SCALE_OF_GRADE and text_of(cell) != "0"
    return "error" if is_grade and not grade else ""


def _judge_quantities(column: Column, cell: Cell, _own: Cell) -> Verdict:
    """A table of unit prices often gives each for 100 m2, and says so under 数量."""
    is_quantity = re.search("数量|当た?り|quantity|qty", fold(column.label))
    return "error" if is_quantity and re.fullmatch("10+(m2)?", fold(cell)) else ""


def _signs(
    settings: MaintenanceSettings, surveyed_blocks: Collection[str]
) -> dict[str, list[Sign]]:
    """What the columns that are not read must not hold, in each table."""
    per_quantity = Message(
        "If the price is for that many, write 100m2 or the like under per (単位)"
    )
    return {
        BLOCKS.name: [units(are_money=False)],
        PRICES.name: [
            *member_signs(SurveyVocabulary(settings.survey_inputs))[:1],
            Sign(Message("grades"), "grade", _judge_grades, needs_most=True),
            Sign(Message("quantities"), "", _judge_quantities, remedy=per_quantity),
            sums_of_money("price"),
            units(are_money=True),
        ],
        COMMITMENTS.name: [
            *scope_signs(settings, surveyed_blocks),
            sums_of_money("cost"),
            units(are_money=True),
        ],
    }


def read_planning(
    folder: Path,
    files: InputFiles,
    register: dict[str, Facility],
    surveyed_blocks: Collection[str],
    settings: MaintenanceSettings,
    problems: Problems,
) -> Tables:
    """The three tables, each empty if the project has no such file."""
    fields, signs = planning_fields(settings), _signs(settings, surveyed_blocks)

    def read(schema: Schema, names: tuple[str, ...]) -> list[Record]:
        own, inputs = fields[schema.name], settings.survey_inputs
        if not names:
            return []
        found = read_records(folder, names[0], own, inputs, problems, signs[schema.name])
        return list(matched(found, register, problems)) if "facility" in own else found

    found: dict[Schema, Iterable[Record]] = {
        BLOCKS: read(BLOCKS, files.blocks),
        PRICES: filter(None, (for_one_unit(r, problems) for r in read(PRICES, files.prices))),
        COMMITMENTS: map(_with_currency, read(COMMITMENTS, files.commitments)),
    }
    return {
        schema.name: schema.from_rows(_once(schema, rows, problems))
        for schema, rows in found.items()
    }


def _with_currency(record: Record) -> Record:
    cost, currency = record.values["cost"] or (None, "")
    return Record(record.place, record.values | {"cost": cost, "currency": currency})


def _once(schema: Schema, found: Iterable[Record], problems: Problems) -> list[dict[str, Any]]:
    rows: dict[tuple[object, ...], Record] = {}
    for record in found:
        values = record.values | {"block": canonical_block(record.values.get("block") or "")}
        key = tuple(values[name] or "" for name in schema.key)
        if (earlier := rows.setdefault(key, record)) is not record:
            message = Message("repeats the {key} of {place}; expected one row for each").format(
                key=joined(schema.key), place=earlier.place
            )
            problems.error("repeated row", record.place, message)
    return [record.values | record.source for record in rows.values()]


def check_planning(tables: Tables, settings: MaintenanceSettings, problems: Problems) -> None:
    """Check the tables against each other and the settings. Blocks must have their final names."""
    accounts = Accounts.of(tables, settings.plan, problems)
    prices, register, surveys = accounts.prices, accounts.register, tables["surveys"]
    seen = surveys[surveys["member"].isin(DECK_MEMBERS)]
    tariffs.check_prices(
        prices, settings, {SCALES[name] for name in seen["scale"].unique()}, problems
    )
    _check_price_rows(prices, seen, register, settings, problems)
    _check_blocks(accounts, surveys, problems)
    _check_commitments(accounts, settings, problems)
    not_before(register, settings.plan, problems)
    unsized = register.index[register["area_m2"].isna()].difference(
        list(accounts.blocks["facility"])
    )
    check_areas(prices, register, unsized.to_series(), problems)
    if prices.empty and (settings.plan.budget is not None or settings.plan.compare_budgets):
        _check_one_currency(register, problems)
    check_unit_is_clear(tables, accounts, settings.plan, problems)
    budget, as_of = settings.plan.budget, int(tables["assessment"]["as_of"].item())
    if isinstance(budget, dict) and min(budget) > as_of:
        message = Message(
            "plan.budget begins in {year}, so nothing is spent from {as_of} until then"
        ).format(year=min(budget), as_of=as_of)
        problems.warn("late budget", Place(SETTINGS_FILE), message)


def _check_price_rows(
    prices: pd.DataFrame,
    seen: pd.DataFrame,
    register: pd.DataFrame,
    settings: MaintenanceSettings,
    problems: Problems,
) -> None:
    # A price on d-a stands in for 0-V, but only where some deck is graded so.
    equivalent = dict(zip(Scale.SIX.grades, settings.scales.six_to_four, strict=True))
    equivalent = equivalent if (seen["scale"] == Scale.SIX).any() else {}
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
    uncounted = register.index.difference(list(seen["facility"].unique())).union(
        pd.Index(seen["facility"][seen["members"].isna()].unique())
    )
    for row in records(prices[prices["per"] == tariffs.MEMBER].head(min(len(uncounted), 1))):
        message = Message(
            "is a price per member, but {count} facilities, such as {name}, have no member count;"
            " each member type there is taken to have {members} (scales.nominal_members)"
        ).format(count=len(uncounted), name=uncounted[0], members=settings.scales.nominal_members)
        problems.warn("assumed member count", place_of(row, "per"), message)


def _check_blocks(accounts: Accounts, surveys: pd.DataFrame, problems: Problems) -> None:
    """Where surveys name a facility's blocks, other tables must use those names."""
    listed, decided = accounts.blocks, accounts.commitments
    named = surveys[surveys["facility"].isin([*listed["facility"], *decided["facility"]])]
    known: dict[str, dict[str, None]] = {}
    for table in (named, listed[~listed["facility"].isin(named["facility"][named["block"] != ""])]):
        for facility, block in records(table[table["block"] != ""][["facility", "block"]]):
            known.setdefault(facility, {})[block] = None
    for row in (*records(listed), *records(decided)):
        if row.block and row.block not in known.get(row.facility, ()):
            message = Message("{facility} has no block '{block}'; its blocks are: {known}").format(
                facility=row.facility,
                block=row.block,
                known=", ".join(known.get(row.facility, ())) or Message("none is given"),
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
    accounts: Accounts, settings: MaintenanceSettings, problems: Problems
) -> None:
    decided, prices, repair = accounts.commitments, accounts.prices, settings.repair
    values = accounts.register["replacement_cost"]
    wholes = {(r.facility, r.year, r.method, r.member) for r in records(decided) if not r.block}
    for row in records(decided):
        methods = set(repair.uses[repair.names.index(row.method)].values())
        if row.block and (row.facility, row.year, row.method, row.member) in wholes:
            message = Message("is already part of a commitment for the whole facility; keep one")
            problems.error("repeated row", place_of(row), message)
        elif pd.isna(row.cost) and row.member not in ("", *DECK_MEMBERS):
            message = Message(
                "is empty, and only work on the deck is estimated; give the cost of this work on"
                " {members}"
            ).format(members=plural(row.member))
            problems.error("missing price", place_of(row, "cost"), message)
        elif pd.isna(row.cost) and len(prices) and methods.isdisjoint(prices["method"]):
            message = Message(
                "is empty, and {method} has no price in data/prices.csv; give one or the other"
            ).format(method=row.method)
            problems.error("missing price", place_of(row, "cost"), message)
        elif row.currency and prices.empty and pd.isna(values[row.facility]):
            message = Message(
                "is in {currency}, but {facility} is costed in multiples of its construction"
                " cost; give its replacement_cost, or add data/prices.csv"
            ).format(currency=row.currency, facility=row.facility)
            problems.error("two currencies", place_of(row, "cost"), message)


def _check_one_currency(register: pd.DataFrame, problems: Problems) -> None:
    unpriced = register[register["replacement_cost"].isna()]
    for row in records(unpriced.reset_index()) if len(unpriced) < len(register) else []:
        message = Message(
            "is empty for {name}; to share plan.budget, expected a replacement cost for every"
            " facility, or for none"
        ).format(name=row.facility)
        problems.error("no replacement cost", place_of(row, "replacement_cost"), message)
