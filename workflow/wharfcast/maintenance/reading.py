"""Reads the blocks, prices, commitments and other works."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from wharfcast.core.members import COPING, SUPERSTRUCTURE
from wharfcast.core.messages import Message, joined
from wharfcast.core.problems import Problems
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.core.tables.schema import Schema, Tables
from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.measures import AREA
from wharfcast.decks.surveys.register import Facility
from wharfcast.decks.surveys.repairs import (
    COST_WORDS,
    OF_THE_DECK,
    UNKNOWN_METHOD,
    matched,
    method_words,
    on_members,
    repair_fields,
    scope_signs,
    with_known_methods,
)
from wharfcast.decks.surveys.vocabulary import REGISTER_WORDS, SurveyVocabulary
from wharfcast.decks.surveys.work_scope import member_signs
from wharfcast.decks.treatments.settings import STANDARD
from wharfcast.maintenance.price_units import as_basis, for_one_unit
from wharfcast.maintenance.repairs import tariffs
from wharfcast.maintenance.scenarios.settings import ScenarioSettings
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.maintenance.tables import BLOCKS, COMMITMENTS, OTHER, OTHER_WORKS, PRICES
from wharfcast.sheets.cells import CellError, quoted, text_of
from wharfcast.sheets.discovery import InputFiles
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.headers import Column
from wharfcast.sheets.ignored import Sign, Verdict, sums_of_money, units
from wharfcast.sheets.numbers import DecimalMark
from wharfcast.sheets.quantities import as_money, as_price
from wharfcast.sheets.records import (
    Field,
    Record,
    as_choice,
    as_number,
    as_text,
    as_year,
    listed_choices,
    read_records,
)
from wharfcast.sheets.vocabulary import IGNORED, fold

_ACCESS_WORDS = {tariffs.ACCESS, "scaffolding", "足場", "足場工", "仮設足場", "吊足場", "吊り足場"}


def planning_fields(settings: MaintenanceSettings) -> dict[str, dict[str, Field]]:
    """The columns of each table. Those that repairs.csv also has are read as it reads them."""
    shared, aliases = repair_fields(settings), settings.inputs.grade_aliases

    def priced_method(cell: Cell, mark: DecimalMark, unit: str) -> str:
        is_access = fold(cell) in _ACCESS_WORDS
        return tariffs.ACCESS if is_access else str(shared["method"].parser(cell, mark, unit))

    def paid_member(cell: Cell, mark: DecimalMark, unit: str) -> str:
        # Work on a type that is left out of the assessment still has to be paid for.
        member = str(shared["member"].parser(cell, mark, unit))
        return text_of(cell) if member == IGNORED else member

    def any_member(cell: Cell, mark: DecimalMark, unit: str) -> str:
        # An other work may be on what no survey grades, such as a gangway.
        try:
            return paid_member(cell, mark, unit)
        except CellError:
            return as_text(cell, mark, unit)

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
            "member": replace(shared["member"], parser=paid_member),
            "per": Field(as_basis, "unit 単位"),
            "price": Field(as_price, "unitprice 単価 価格", is_money=True),
        },
        COMMITMENTS.name: {
            **where,
            **{name: shared[name] for name in ("block", "year", "method")},
            "member": replace(shared["member"], parser=paid_member),
            "cost": Field(as_money, COST_WORDS, required=False, is_money=True),
        },
        OTHER_WORKS.name: {
            **where,
            "block": shared["block"],
            "member": replace(shared["member"], parser=any_member),
            "method": Field(as_text, f"{shared['method'].words} work 工事内容 内容 工種"),
            "cost": Field(as_money, f"{COST_WORDS} estimate 概算費用 概算額", is_money=True),
            "due_year": Field(
                as_year, "due year 実施年度 実施予定年度 予定年度 施工年度 実施年 年度 年"
            ),
            "every_years": Field(
                as_number(1, 200, "year", whole=True),
                "every interval cycle 周期 実施周期 更新周期 間隔",
                required=False,
            ),
        },
    }


def _judge_grades(_column: Column, cell: Cell, grade: Cell) -> Verdict:
    """Refuse a grade in an unread column, on a row whose price has no grade."""
    is_grade = text_of(cell) in SCALE_OF_GRADE and text_of(cell) != "0"
    return "error" if is_grade and not grade else ""


def _judge_quantities(column: Column, cell: Cell, _field_cell: Cell) -> Verdict:
    """Refuse a quantity such as 100 in an unread column: the price may be for 100 m2."""
    is_quantity = re.search("数量|当た?り|quantity|qty", fold(column.label))
    return "error" if is_quantity and re.fullmatch("10+(m2)?", fold(cell)) else ""


def _signs(
    settings: MaintenanceSettings, surveyed_blocks: Collection[str]
) -> dict[str, list[Sign]]:
    """What the columns that are not read must not hold, in each table."""
    per_quantity = Message(
        "If the price is for that many, write 100m2 or the like under per (単位)"
    )
    member_by_itself, _within_text = member_signs(SurveyVocabulary(settings.survey_inputs))
    return {
        BLOCKS.name: [units(are_money=False)],
        PRICES.name: [
            member_by_itself,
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
        OTHER_WORKS.name: [units(are_money=True)],
    }


def read_planning(
    folder: Path,
    files: InputFiles,
    register: dict[str, Facility],
    surveyed_blocks: Collection[str],
    quays: Collection[str],
    settings: ScenarioSettings,
    problems: Problems,
) -> Tables:
    """The four tables, each empty if the project has no such file."""
    fields, signs = planning_fields(settings), _signs(settings, surveyed_blocks)

    def read(schema: Schema, names: tuple[str, ...]) -> list[Record]:
        columns, inputs = fields[schema.name], settings.survey_inputs
        if not names:
            return []
        records = read_records(folder, names[0], columns, inputs, problems, signs[schema.name])
        return list(matched(records, register, problems)) if "facility" in columns else records

    prices = filter(None, (for_one_unit(r, problems) for r in read(PRICES, files.prices)))
    has_decks = any(facility not in quays for facility in register)
    commitments = on_members(read(COMMITMENTS, files.commitments), quays)
    records_by_table: dict[Schema, Iterable[Record]] = {
        BLOCKS: read(BLOCKS, files.blocks),
        PRICES: _checked_prices(list(prices), bool(quays), has_decks, settings, problems),
        COMMITMENTS: with_known_methods(commitments, settings, problems),
        OTHER_WORKS: (
            Record(work.place, work.values | {"member": work.values["member"] or OTHER})
            for work in on_members(read(OTHER_WORKS, files.other_works), quays)
        ),
    }
    return {
        schema.name: schema.from_rows(_unique_rows(schema, rows, problems))
        for schema, rows in records_by_table.items()
    }


def _checked_prices(
    prices: list[Record],
    has_quays: bool,
    has_decks: bool,
    settings: ScenarioSettings,
    problems: Problems,
) -> Iterator[Record]:
    """The prices whose method is valid, each for one member type, or for "" (the whole deck).

    A deck's method must be in the settings, while other member types' methods may have any name.
    A price for 上部工 (superstructure) serves both the decks and the quays' copings, unless the
    copings have their own price for that method.
    """
    deck_methods = _priceable_deck_methods(settings)
    choices = listed_choices(deck_methods)
    coping_methods = {p.values["method"] for p in prices if p.values["member"] == COPING}
    for price in prices:
        method, member = price.values["method"], price.values["member"] or ""
        place = replace(price.place, column="method")
        members = [member]
        if member == SUPERSTRUCTURE:
            if not has_quays or method == tariffs.ACCESS or method in coping_methods:
                members = [""]
            else:
                members = ["", COPING] if method in deck_methods else [COPING]
        if method == STANDARD or (method not in deck_methods and members[0] in OF_THE_DECK):
            message = Message(
                "found {found}; expected {choices}. A method of your own for the deck must first"
                " be defined under repair.methods in config.yaml. For another member type, give"
                " that type under member (部材)"
            ).format(found=quoted(method), choices=choices)
            problems.error(UNKNOWN_METHOD, place, message)
            continue
        if member == SUPERSTRUCTURE and members == [COPING] and has_decks:
            # The method may be a misspelling of one that the decks need.
            message = Message(
                "{found} is not a method for decks, so this price is used only for the quays'"
                " copings. If that is meant, write coping under member (部材); if not, expected"
                " {choices}"
            ).format(found=quoted(method), choices=choices)
            problems.warn("unused price", place, message)
        yield from (Record(price.place, price.values | {"member": name}) for name in members)


def _priceable_deck_methods(settings: ScenarioSettings) -> dict[str, str]:
    """The methods that a deck's price may name, each with its other spellings, if any."""
    methods = method_words(settings) | {tariffs.ACCESS: "足場"}  # 足場 is scaffolding.
    for method in sorted(settings.methods_of_scenarios):
        methods.setdefault(method, "")
    # The standard repair is a mix of other methods, and is costed from their prices.
    del methods[STANDARD]
    return methods


def _unique_rows(
    schema: Schema, records: Iterable[Record], problems: Problems
) -> list[dict[str, Any]]:
    """The records as rows of the table. One that repeats an earlier key is refused."""
    rows: dict[tuple[object, ...], Record] = {}
    for record in records:
        values = record.values | {"block": canonical_block(record.values.get("block") or "")}
        key = tuple(values[name] or "" for name in schema.key)
        if (earlier := rows.setdefault(key, record)) is not record:
            message = Message("repeats the {key} of {place}; expected one row for each").format(
                key=joined(schema.key), place=earlier.place
            )
            problems.error("repeated row", record.place, message)
    return [record.values | record.source for record in rows.values()]
