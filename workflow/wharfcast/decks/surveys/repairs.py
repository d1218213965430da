"""Reads the record of past repairs and renewals."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.reconcile import facility_finder, report_unmatched
from wharfcast.decks.surveys.register import Facility
from wharfcast.decks.surveys.tables import REPAIRS
from wharfcast.decks.surveys.vocabulary import SURVEY_WORDS, SurveyVocabulary, is_whole_facility
from wharfcast.decks.treatments.settings import RENEWAL, STANDARD
from wharfcast.sheets.cells import CellError, identifier
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.numbers import DecimalMark
from wharfcast.sheets.records import Field, Record, as_choice, as_text, as_year, read_records
from wharfcast.sheets.vocabulary import IGNORED

_METHOD_WORDS = {
    "crack_repair": "ひび割れ補修 ひび割れ補修工 ひび割れ補修工法 ひび割れ補修+表面被覆工法",
    "section_repair": "断面修復 断面修復工 断面修復工法 断面修復工法+表面被覆工法",
    STANDARD: "標準補修 repair_now",
    RENEWAL: "更新 改築 打換え 打替え renew",
}


def method_words(settings: DeckSettings) -> dict[str, str]:
    return {name: _METHOD_WORDS.get(name, "") for name in settings.repair.names}


def repair_fields(settings: DeckSettings) -> dict[str, Field]:
    words = SurveyVocabulary(settings.survey_inputs)

    def member(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
        return "" if is_whole_facility(cell) else words.parse_member(cell)

    def block(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
        return "" if is_whole_facility(cell) else identifier(cell)

    return {
        "facility": Field(as_text, SURVEY_WORDS["facility"]),
        "port": Field(as_text, SURVEY_WORDS["port"], required=False),
        "member": Field(member, SURVEY_WORDS["member"], required=False),
        "block": Field(block, f"{SURVEY_WORDS['block']} {SURVEY_WORDS['span']}", required=False),
        "year": Field(
            as_year, "repaired date 補修年 補修年度 補修年月 施工年 施工年度 実施年度 年度 年"
        ),
        "method": Field(as_choice(method_words(settings)), "工法 補修工法 対策 対策工法"),
    }


def read_repairs(
    folder: Path,
    names: tuple[str, ...],
    register: dict[str, Facility],
    settings: DeckSettings,
    problems: Problems,
) -> pd.DataFrame:
    """The repairs table. An empty member type or block means all of them."""
    fields = repair_fields(settings)
    records = [
        record
        for name in names
        for record in read_records(folder, name, fields, settings.inputs, problems)
    ]
    find, rows = facility_finder(register), dict[tuple[object, ...], Record]()
    # Without a register, which has its own error, there is nothing to check them against.
    for record in records if register else ():
        values = {key: "" if value is None else value for key, value in record.values.items()}
        if values["member"] == IGNORED:
            continue
        try:
            values["facility"] = name = find(values["facility"], values.pop("port"))
        except CellError as error:
            place = replace(record.place, column="facility")
            report_unmatched(values["facility"], error, register, place, problems)
            continue
        if (
            isinstance(built := register[name].values["built"], int)
            and record.values["year"] < built
        ):
            message = Message(
                "found {year}, before {name} was built; expected {built} or later"
            ).format(year=values["year"], name=name, built=built)
            problems.error(
                "repair before completion", replace(record.place, column="year"), message
            )
        key = tuple((values | {"block": canonical_block(values["block"])}).values())
        if earlier := rows.get(key):
            problems.warn(
                "repeated repair",
                record.place,
                Message("repeats {place}; it counts once").format(place=earlier.place),
            )
        else:
            rows[key] = Record(record.place, values)
    return REPAIRS.stack(
        [pd.DataFrame([record.values | record.source for record in rows.values()])]
    )
