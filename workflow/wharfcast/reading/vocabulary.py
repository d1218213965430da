"""The words that engineers use for columns, member types, grades and totals."""

import re
from dataclasses import dataclass
from functools import lru_cache

from wharfcast.grades import SCALE_OF_GRADE, SCALES
from wharfcast.reading.cells import CACHED_CELLS, CellError, is_blank, quoted, sound_text, text_of
from wharfcast.reading.sheets import Cell
from wharfcast.settings.schema import Inputs

IGNORED = "ignore"

# Words are written as `fold` leaves them. Where a table has two for one column, the earlier wins.
_FACILITY = (
    "facility facilityid facilityno facilitycode facilitynumber 施設id 施設番号 施設no 施設コード "
    "施設 施設名 施設名称 facilityname 係留施設名 構造物 構造物名 桟橋名 岸壁名 wharf structure"
)
REGISTER_WORDS = {
    "facility": _FACILITY,
    "name": "name 名称 表示名",
    "port": "port portname 港 港名 港湾 港湾名",
    "built": (
        "built yearbuilt builtyear completed completion completionyear yearofcompletion "
        "constructionyear yearofconstruction 竣工年 竣工年度 竣工 竣工年月 竣工年月日 竣工日 "
        "完成年 完成年度 建設年 建設年度 建設年次"
    ),
    "temperature_c": (
        "temperaturec temperature temp meantemperature annualmeantemperature "
        "年間平均気温 年平均気温 平均気温 気温"
    ),
    "wind_m_s": "windms wind windspeed meanwindspeed 年間平均風速 年平均風速 平均風速 風速",
    "chloride_ppm": "chlorideppm chloride 塩化物イオン濃度 海水中の塩化物イオン濃度",
    "humidity_pct": "humiditypct humidity 年間平均湿度 年平均湿度 平均湿度 湿度",
    "rainfall_mm": "rainfallmm rainfall annualrainfall precipitation 年間降水量 年降水量 降水量",
    "wave_max": "wavemax maxwave 最大有義波",
    "wave_mean": "wavemean meanwave 平均有義波",
    "importance": "importance 重要度",
    "replacement_cost": "replacementcost 更新費 更新費用 再調達価格 再調達価額",
    "closure_cost": "closurecost 供用停止損失 供用停止費用 閉鎖費用 閉鎖損失 休止損失",
    "cover_cm": "covercm cover concretecover かぶり かぶり厚 かぶり厚さ 鉄筋かぶり 被り",
    "diffusion_cm2_year": (
        "diffusioncm2year diffusion diffusioncoefficient 拡散係数 見かけの拡散係数 "
        "見掛けの拡散係数 塩化物イオン拡散係数"
    ),
    "surface_chloride_kg_m3": (
        "surfacechloridekgm3 surfacechloride 表面塩化物イオン濃度 表面塩化物イオン量 表面塩分量"
    ),
}
SURVEY_WORDS = {
    "facility": _FACILITY,
    "surveyed": (
        "surveyed surveyyear yearsurveyed inspectionyear 点検年 調査年 点検年度 調査年度 "
        "点検年次 surveydate datesurveyed inspectiondate inspected 点検日 調査日 "
        "点検年月日 調査年月日 "
        "点検年月 調査年月 点検実施日 点検時期 調査時期 実施年度 fiscalyear year date 年度 年"
    ),
    "member": (
        "member membertype 部材種別 部材種類 部材の種類 部材区分 部材 部材名 部材名称 部位 element"
    ),
    "block": "block blockno blockid blocknumber "
    "ブロック ブロックno ブロック番号 ブロック名 bl blno",
    "members": (
        "members membercount numberofmembers totalmembers 部材数 部材総数 総部材数 調査部材数 "
        "点検部材数 total sum 計 合計 総数 小計 n count counts quantity 個数 数量 本数 枚数"
    ),
    "member_id": "memberid memberno membernumber 部材番号 部材no 部材id 部材記号",
    "grade": "grade deteriorationgrade conditiongrade "
    "劣化度 劣化度判定 劣化度判定結果 判定 判定結果",
}
_MEMBER_WORDS = {
    "slab": "slab slabs deckslab 床版 床板 スラブ しょうばん",
    "beam": "beam beams はり 梁 ハリ ばり",
    "haunch": "haunch haunches ハンチ",
}
_MEMBER_OF_WORD = {word: kind for kind, words in _MEMBER_WORDS.items() for word in words.split()}
_GRADE_OF_WORD = {grade.lower(): grade for grade in SCALE_OF_GRADE}
_GRADE_FILLER = re.compile(r"劣化度|判定|ランク|deterioration|grade|部材数|個数|counts?|の")
_SHARE_WORD = re.compile(r"割合|比率|構成比|percentage|percent|shares?|ratio|pct|%")
_CLEARANCE = re.compile(r"clearance|soffit|下面|クリアランス|海面|桁下")
_BRACKETS = re.compile(r"[(\[【〔<]([^)\]】〕>]*)[)\]】〕>]")
_UNIT = re.compile(
    r"(?:[mck]?m|[mk]?g|ft|feet|in|inch|%|‰|wt%|pp[mt]|°?[cf]|k|kt|knots|mph)\^?[23]?(?:/\w+)?"
)
_TRAILING_UNIT = re.compile(rf"(.+?)(?:[ _,]+|(?<![ -~]))({_UNIT.pattern})")
# 設計 (design) and the like end as a total does.
_TOTAL = re.compile(r"(grand ?|sub-? ?)?totals?|sum|.*(?<![設時会統])計|.*[ _-](sub-?)?totals?")
_WHOLE_FACILITY = (
    *("全体", "施設全体", "全ブロック", "全", "全部", "全域", "全区間"),
    *("all", "allblocks", "whole", "overall", "wholefacility"),
)
_NOT_SURVEYED = (
    *("未調査", "未点検", "未実施", "点検不可", "調査不可", "対象外", "該当なし"),
    *("notsurveyed", "notinspected"),
)
# Narrow, since a note is passed over without a word: #3, (仮)桟橋 and 注入桟橋 are names.
_NOTE = re.compile(
    r"[※†]|[*#・●■◆]+ |\*\D|[(\[【]?(注|注記|備考|出典|凡例)\d*([ :.)\]】]|$)|以上$"
    r"|(notes?|sources?|remarks?) ?\d*[:.)]"
)


@lru_cache(CACHED_CELLS, typed=True)
def fold(cell: Cell) -> str:
    """A word without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", text_of(cell).casefold().replace("%", "pct"))


@lru_cache(CACHED_CELLS, typed=True)
def is_total(cell: Cell) -> bool:
    text = text_of(cell).lower()
    return len(text) < 100 and bool(
        _TOTAL.fullmatch(_BRACKETS.sub("", text).strip(" :") or fold(cell))
    )


def is_average(cell: Cell) -> bool:
    return fold(cell) in ("平均", "平均値", "average", "mean")


@lru_cache(CACHED_CELLS, typed=True)
def is_total_or_average(cell: Cell) -> bool:
    return is_total(cell) or is_average(cell)


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text))


def mentions_clearance(cell: Cell) -> bool:
    return bool(_CLEARANCE.search(fold(cell)))


@lru_cache(CACHED_CELLS, typed=True)
def is_share_label(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(fold(cell)) and not _SHARE_WORD.sub("", fold(cell))


def is_whole_facility(cell: Cell) -> bool:
    return fold(cell) in _WHOLE_FACILITY


def is_not_surveyed(cell: Cell) -> bool:
    return fold(cell) in _NOT_SURVEYED


def is_note(cell: Cell) -> bool:
    return bool(_NOTE.match(text_of(cell).lower()))


@lru_cache(CACHED_CELLS, typed=True)
def parse_grade(cell: Cell) -> str | None:
    """One member's grade, or None if it was not graded."""
    text = sound_text(cell)
    if is_blank(cell) or is_not_surveyed(cell):
        return None
    # Not folded: a sign, as in "b-" or "a?", is the inspector's doubt and not ours to settle.
    grade = _GRADE_OF_WORD.get(_GRADE_FILLER.sub("", text.lower()).replace(" ", ""))
    if grade is None:
        expected = " or ".join(", ".join(grades) for grades in SCALES.values())
        raise CellError(
            "unknown grade", f"found the unknown grade {quoted(cell)}; expected {expected}"
        )
    return grade


@dataclass(frozen=True)
class Heading:
    """What a header means: a field or a grade. `rank` orders the words for one field."""

    field: str = ""
    rank: int = 0
    unit: str = ""
    grade: str = ""
    member: str = ""
    is_share: bool = False


class Vocabulary:
    """The words of one kind of table, with the user's own."""

    def __init__(self, words: dict[str, str], inputs: Inputs) -> None:
        self.fields = {
            word: (field, rank)
            for field, listed in words.items()
            for rank, word in enumerate(listed.split())
        }
        self.has_grades = "member_id" in words
        self._aliases = {fold(header): to for header, to in inputs.column_aliases.items()}
        self.has_clearances = "wave_max" in words
        self._own_fields = {
            *words,
            *(("clearance_slab_m", "clearance_beam_m") * self.has_clearances),
        }
        self._members = _MEMBER_OF_WORD | {fold(a): to for a, to in inputs.member_aliases.items()}
        for word in map(fold, inputs.ignore_members):
            alike = [
                other for other, kind in self._members.items() if kind == self._members.get(word)
            ]
            self._members.update(dict.fromkeys([word, *alike], IGNORED))
        self.heading = lru_cache(CACHED_CELLS, typed=True)(self._heading)
        self.member = lru_cache(CACHED_CELLS, typed=True)(self._member)

    def is_header(self, cell: Cell) -> bool:
        return self.heading(cell) is not None

    def _member(self, cell: Cell) -> str | None:
        """The member type that a cell names, IGNORED, or None."""
        word = fold(cell)
        bare = _SHARE_WORD.sub("", _GRADE_FILLER.sub("", word))
        bare = re.sub(r"^(上部工)?(rc)?|(部材|部)$", "", bare)
        return self._members.get(word) or self._members.get(bare)

    def parse_member(self, cell: Cell) -> str:
        sound_text(cell)
        if member := self.member(cell):
            return member
        found = "no member type" if is_blank(cell) else f"the unknown member type {quoted(cell)}"
        raise CellError(
            "unknown member",
            f"found {found}; expected slab (床版), beam (はり) or haunch (ハンチ). Other names can "
            "go under inputs.member_aliases or inputs.ignore_members in config.yaml",
        )

    def _heading(self, cell: Cell) -> Heading | None:
        text = text_of(cell).lower()
        if not text or len(text) > 100:
            return None
        whole, (name, unit) = fold(text), self._name_and_unit(text)
        bare = fold(_BRACKETS.sub("", text))
        alias = self._aliases.get(whole) or self._aliases.get(bare)
        if alias == IGNORED or alias in self._own_fields:
            return Heading(alias, -1, unit)
        is_share = bool(_SHARE_WORD.search(whole))
        if self.has_grades and alias in SCALE_OF_GRADE:
            return Heading(grade=alias, is_share=is_share)
        for word in (whole, bare):
            if self.has_grades and (graded := self._grade_heading(word, is_share)):
                return graded
            if word in self.fields:
                return Heading(*self.fields[word], unit, is_share=is_share)
        if name in self.fields:
            return Heading(*self.fields[name], unit, is_share=is_share)
        return self._clearance_heading(whole, bare, unit) if self.has_clearances else None

    def _name_and_unit(self, text: str) -> tuple[str, str]:
        """A header's folded name, and the unit in its brackets or at its end."""
        remarks = [part.strip() for part in _BRACKETS.findall(text) if not self.member(part)]
        stated = [word for part in remarks for word in re.split("[ :,、]", part) if is_unit(word)]
        name = _BRACKETS.sub("", text).strip()
        # The columns' own names end in their units, some of them spelt with underscores.
        if fold(name) not in self.fields and (ending := _TRAILING_UNIT.fullmatch(name)):
            name, stated = ending[1], [*stated, ending[2]]
        return fold(name), next(iter([*stated, *reversed(remarks)]), "")

    def _grade_heading(self, word: str, is_share: bool) -> Heading | None:
        word = _SHARE_WORD.sub("", _GRADE_FILLER.sub("", word))
        if word in _GRADE_OF_WORD:
            return Heading(grade=_GRADE_OF_WORD[word], is_share=is_share)
        for name in self._members:
            for rest in (word.removeprefix(name), word.removesuffix(name)):
                if rest in _GRADE_OF_WORD:
                    return Heading(grade=_GRADE_OF_WORD[rest], member=name, is_share=is_share)
        return None

    def _clearance_heading(self, whole: str, bare: str, unit: str) -> Heading | None:
        named = {kind for word, kind in _MEMBER_OF_WORD.items() if word in whole}
        # "Soffit level" and 下面標高 are heights above a datum, not above high water.
        if not _CLEARANCE.search(whole) or re.search("標高|level|elevation|面積|area|cdl", whole):
            return None
        if named not in ({"slab"}, {"beam"}):
            return None
        suffix = re.search(r"(?:slab|clearance|height|beam|[^a-z])(mm|cm|ft|m)$", bare)
        unit = suffix[1] if suffix and not is_unit(unit) else unit
        return Heading(f"clearance_{named.pop()}_m", 0, unit)
