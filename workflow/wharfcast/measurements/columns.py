"""The columns of the three kinds of measurement, and the words that engineers use for them."""

from typing import NamedTuple

from wharfcast.core.messages import Message, stock
from wharfcast.core.tables.schema import Schema
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.surveys.repairs import repair_fields
from wharfcast.decks.surveys.vocabulary import SURVEY_WORDS, SurveyVocabulary
from wharfcast.measurements.tables import ANODE_READINGS, CORE_READINGS, THICKNESS_READINGS
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.numbers import DecimalMark
from wharfcast.sheets.records import Field, as_number, as_text, as_year

_THICKNESS = as_number(0, 200, "mm", converts=True)
_MASS = as_number(0, 2000, "kg", converts=True)
_MEASURED_ON = "measuredon 測定年 測定年度 測定日 測定年月 測定年月日 計測年 計測日 採取年 採取日"


class Kind(NamedTuple):
    """A table is of this kind if it has a `telling` column. `shape` is for reading.csv."""

    schema: Schema
    shape: str
    label: Message
    telling: tuple[str, ...]
    fields: dict[str, Field]


def kinds_of_measurement(settings: DeckSettings) -> list[Kind]:
    """Wall thickness, anodes and cores, each with its columns and their other headers."""
    words, of_repairs = SurveyVocabulary(settings.survey_inputs), repair_fields(settings)

    def member(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
        return words.parse_member(cell)

    where = {name: of_repairs[name] for name in ("facility", "port", "block")}
    where["surveyed"] = Field(as_year, f"{SURVEY_WORDS['surveyed']} {_MEASURED_ON}")
    member_type = Field(member, SURVEY_WORDS["member"])
    member_id = Field(as_text, f"{SURVEY_WORDS['member_id']} 杭番号 杭no 矢板番号 測点", False)
    elevation = Field(
        as_number(-100, 100, "m", converts=True), "elevation level 測定標高 標高 測定高さ", False
    )
    wall = {
        "member": member_type,
        "member_id": member_id,
        "elevation_m": elevation,
        "original_mm": Field(
            _THICKNESS,
            "original originalthickness nominalthickness 元厚 元肉厚 初期肉厚 当初肉厚 設計肉厚"
            " 公称肉厚 初期板厚",
        ),
        "measured_mm": Field(
            _THICKNESS,
            "measured measuredthickness remainingthickness thickness 測定肉厚 実測肉厚 現有肉厚"
            " 残存肉厚 測定板厚 残存板厚 肉厚",
        ),
        "required_mm": Field(
            _THICKNESS, "required requiredthickness 必要肉厚 所要肉厚 限界肉厚 必要板厚", False
        ),
        "protected_from": Field(
            as_year, "protectedsince 電気防食開始年 電気防食開始年度 防食開始年 防食開始年度", False
        ),
    }
    anode = {
        "anode": Field(as_text, "anodeid anodeno 陽極番号 陽極no 陽極", False),
        "member_id": member_id,
        "installed": Field(
            as_year, "yearinstalled 陽極設置年 陽極設置年度 設置年 設置年度 取付年 取付年度", False
        ),
        "initial_kg": Field(
            _MASS,
            "initial initialmass initialweight 初期質量 初期重量 当初質量 陽極初期質量",
            False,
        ),
        "remaining_kg": Field(
            _MASS, "remaining remainingmass remainingweight 残存質量 残存重量 陽極残存質量", False
        ),
        # The range refuses volts under no unit, a lost minus sign, and readings against zinc.
        "potential_mv": Field(
            as_number(-2000, -100, "mV", converts=True), "potential 電位 測定電位 防食電位", False
        ),
    }
    core = {
        "member": member_type,
        "core": Field(as_text, "coreid coreno sample コア番号 コアno コア 試料番号 試料no"),
        "depth_mm": Field(
            as_number(0, 1000, "mm", converts=True), "depth 深さ 表面からの深さ 採取深さ 深度"
        ),
        "chloride_kg_m3": Field(
            as_number(0, 100, "kg/m3", converts=True),
            "chloride 塩化物イオン濃度 全塩化物イオン濃度 塩化物イオン量 全塩化物イオン量 塩分量",
        ),
        "cover_mm": Field(
            as_number(10, 500, "mm", converts=True), "cover かぶり かぶり厚 鉄筋かぶり", False
        ),
    }
    return [
        Kind(
            THICKNESS_READINGS,
            stock("wall thickness"),
            Message("wall thicknesses"),
            ("original_mm", "measured_mm"),
            where | wall,
        ),
        Kind(
            ANODE_READINGS,
            stock("anodes and potentials"),
            Message("anodes or potentials"),
            ("initial_kg", "remaining_kg", "potential_mv"),
            where | anode,
        ),
        Kind(
            CORE_READINGS,
            stock("chloride cores"),
            Message("chloride cores"),
            ("chloride_kg_m3",),
            where | core,
        ),
    ]
