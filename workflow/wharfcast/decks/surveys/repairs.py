"""Reads the record of past repairs and renewals."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from wharfcast.core.members import COPING, DECK_MEMBERS, SUPERSTRUCTURE
from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.reconcile import facility_finder, report_unmatched
from wharfcast.decks.surveys.register import Facility
from wharfcast.decks.surveys.tables import REPAIRS
from wharfcast.decks.surveys.vocabulary import SURVEY_WORDS, SurveyVocabulary, is_whole_facility
from wharfcast.decks.surveys.work_scope import block_signs, member_of_work, member_signs
from wharfcast.decks.treatments.settings import RENEWAL, STANDARD
from wharfcast.sheets.cells import CellError, identifier, quoted
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.ignored import Sign, words_in
from wharfcast.sheets.numbers import DecimalMark
from wharfcast.sheets.quantities import as_money
from wharfcast.sheets.records import Field, Record, as_text, as_year, listed_choices, read_records
from wharfcast.sheets.vocabulary import IGNORED, fold

UNKNOWN_METHOD = "unknown method"
# The `member` of work on the deck proper, whose methods the settings must describe.
OF_THE_DECK = ("", *DECK_MEMBERS)
COST_WORDS = (
    "amount 契約額 契約金額 金額 費用 工事費 事業費 請負金額 請負額 請負代金額 工事金額 概算工事費 "
    "予算額 予定額 contractamount contractsum"
)
_NOT_DONE = words_in(
    "予定|計画中?|未(実施|着手|施工|了)|見送り|延期|planned|proposed|postponed",
    Message("marks of work that has not been done"),
)
_METHOD_WORDS = {
    "crack_repair": "ひび割れ補修 ひび割れ補修工 ひび割れ補修工法 ひび割れ補修+表面被覆工法",
    "section_repair": "断面修復 断面修復工 断面修復工法 断面修復工法+表面被覆工法",
    STANDARD: "標準補修 repair_now",
    RENEWAL: "更新 改築 打換え 打替え renew",
}


def method_words(settings: DeckSettings) -> dict[str, str]:
    """Each repair method's other spellings, separated by spaces."""
    return {name: _METHOD_WORDS.get(name, "") for name in settings.repair.names}


def repair_fields(settings: DeckSettings) -> dict[str, Field]:
    """The columns of repairs.csv. A method that is not known is kept as it was typed."""
    words = SurveyVocabulary(settings.survey_inputs)

    def member(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
        return member_of_work(cell, words)

    def block(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
        return "" if is_whole_facility(cell) else identifier(cell)

    known = {
        fold(word): name
        for name, others in method_words(settings).items()
        for word in (name, *others.split())
    }

    def method(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
        return known.get(fold(text := identifier(cell)), text)

    members = "対象部材 補修部材 施工部材 対象部位 補修部位 component"
    return {
        "facility": Field(as_text, SURVEY_WORDS["facility"]),
        "port": Field(as_text, SURVEY_WORDS["port"], required=False),
        "member": Field(member, f"{SURVEY_WORDS['member']} {members}", required=False),
        "block": Field(
            block, f"{SURVEY_WORDS['block']} {SURVEY_WORDS['span']} 対象ブロック", required=False
        ),
        "year": Field(
            as_year, "repaired date 補修年 補修年度 補修年月 施工年 施工年度 実施年度 年度 年"
        ),
        "method": Field(method, "工法 補修工法 対策 対策工法"),
        "cost": Field(as_money, COST_WORDS, required=False, lenient=True, is_money=True),
    }


def scope_signs(settings: DeckSettings, surveyed_blocks: Collection[str]) -> list[Sign]:
    """What an unread column must not hold, in a table of works."""
    return [*member_signs(SurveyVocabulary(settings.survey_inputs)), *block_signs(surveyed_blocks)]


def matched(
    records: Iterable[Record], register: dict[str, Facility], problems: Problems
) -> Iterator[Record]:
    """The records whose facility is in the register, with its identifier in place of their port."""
    find = facility_finder(register)
    # Without a register, which has its own error, there is nothing to check them against.
    for record in records if register else ():
        values = dict(record.values)
        try:
            values["facility"] = find(values["facility"], values.pop("port", "") or "")
        except CellError as error:
            place = replace(record.place, column="facility")
            report_unmatched(values["facility"], error, register, place, problems)
        else:
            yield Record(record.place, values)


def on_members(records: Iterable[Record], quays: Collection[str]) -> Iterator[Record]:
    """The matched works, with each cost split from its `currency`, and its member type settled.

    上部工 (superstructure) is the coping of a quay, and the whole deck, "", of a wharf.
    """
    for record in records:
        values = dict(record.values)
        if values["member"] == SUPERSTRUCTURE:
            values["member"] = COPING if values["facility"] in quays else ""
        values["cost"], values["currency"] = values["cost"] or (None, "")
        yield Record(record.place, values)


def with_known_methods(
    records: Iterable[Record], settings: DeckSettings, problems: Problems
) -> Iterator[Record]:
    """The records, less those of work on the deck by an unknown method, which are reported.

    Work on other member types may have any name.
    """
    words = method_words(settings)
    for record in records:
        if (record.values["member"] or "") in OF_THE_DECK and record.values["method"] not in words:
            message = Message(
                "found {found}; expected {choices}. If the work is not on the deck, give its"
                " member type under member (部材)"
            ).format(found=quoted(record.values["method"]), choices=listed_choices(words))
            problems.error(UNKNOWN_METHOD, replace(record.place, column="method"), message)
        else:
            yield record


def read_repairs(
    folder: Path,
    name: str,
    register: dict[str, Facility],
    surveyed_blocks: Collection[str],
    quays: Collection[str],
    settings: DeckSettings,
    problems: Problems,
) -> pd.DataFrame:
    """The repairs table. An empty member type means the deck, and an empty block all blocks."""
    signs = [*scope_signs(settings, surveyed_blocks), _NOT_DONE]
    fields, inputs = repair_fields(settings), settings.survey_inputs
    records = read_records(folder, name, fields, inputs, problems, signs)
    rows: dict[tuple[object, ...], Record] = {}
    of_known_facilities = matched(
        (r for r in records if r.values["member"] != IGNORED), register, problems
    )
    for record in with_known_methods(on_members(of_known_facilities, quays), settings, problems):
        values = {key: "" if value is None else value for key, value in record.values.items()}
        built, block = (
            register[values["facility"]].values["built"],
            canonical_block(values["block"]),
        )
        if built and values["year"] < built:
            message = Message(
                "found {year}, before {name} was built; expected {built} or later"
            ).format(year=values["year"], name=values["facility"], built=built)
            problems.error(
                "repair before completion", replace(record.place, column="year"), message
            )
        if block not in surveyed_blocks and re.search("[~,、・&+]|[他等]$|ほか$", block):
            message = Message("found {found}; expected one block. Give each block a row of its own")
            place = replace(record.place, column="block")
            problems.error("several blocks", place, message.format(found=quoted(values["block"])))
        repair = Record(record.place, values | {"cost": record.values["cost"]})
        key = (block, *(values[name] for name in ("facility", "member", "year", "method")))
        if (earlier := rows.setdefault(key, repair)) is not repair:
            message = Message("repeats {place}; it counts once").format(place=earlier.place)
            problems.warn("repeated repair", record.place, message)
    return REPAIRS.from_rows(record.values | record.source for record in rows.values())
