"""The words that engineers use in registers and surveys.

An *own grade* is a word that the user has mapped to a grade under inputs.grade_aliases.
"""

import re
from dataclasses import replace
from functools import lru_cache

from wharfcast.core.members import CLEARANCES, DECK_CONCRETE
from wharfcast.core.messages import Message, either
from wharfcast.core.scales import SCALE_OF_GRADE, Scale
from wharfcast.decks.surveys.blocks import canonical_block, find_block
from wharfcast.sheets.cells import CACHED_CELLS, CellError, is_blank, quoted, sound_text, text_of
from wharfcast.sheets.grid import Cell, Row
from wharfcast.sheets.settings import Inputs
from wharfcast.sheets.units import Unit, is_unit, parse_unit
from wharfcast.sheets.vocabulary import (
    ALIAS_RANK,
    GRADE_FILLER,
    IGNORED,
    MEMBER_OF_WORD,
    SHARE_WORD,
    Heading,
    Vocabulary,
    fold,
)
from wharfcast.sheets.years import is_year, parse_year

FACILITY_WORDS = (
    "facility facilityid facilityno facilitycode facilitynumber 施設id 施設番号 施設no 施設コード "
    "施設 施設名 施設名称 facilityname 係留施設名 構造物 構造物名 桟橋名 岸壁名 wharf structure"
)
PORT_WORDS = "port portname 港 港名 港湾 港湾名 港湾名称"
REGISTER_WORDS = {
    "facility": FACILITY_WORDS,
    "name": "name 名称 表示名",
    "port": PORT_WORDS,
    "built": (
        "built yearbuilt builtyear completed completion completionyear yearofcompletion "
        "constructionyear yearofconstruction 竣工年 竣工年度 竣工 竣工年月 竣工年月日 竣工日 "
        "完成年 完成年度 建設年 建設年度 建設年次 完成年月 完成年月日 建設年月 架設年 架設年度 "
        "架設年次 架橋年 架橋年度 築造年 築造年度 建造年 建造年度 整備年 整備年度 constructed"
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
    "absent_members": "absentmembers ない部材 無い部材",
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
    "area_m2": "aream2 deckarea 上部工面積 上部工の面積 桟橋面積",
    "inspection_class": "inspectionclass 点検区分 点検診断区分 点検診断施設区分",
    "rating": "rating performancerating 性能低下度",
    "structure": "structuretype structuraltype 構造形式 構造型式 構造種別 構造様式",
    "subsidy_rate": "subsidyrate 補助率 国庫補助率 国費率",
    "design_life": "designlife 設計供用期間 供用期間",
    "maintenance_level": "maintenancelevel 維持管理レベル",
}
SURVEY_WORDS = {
    "facility": FACILITY_WORDS,
    "surveyed": (
        "surveyed surveyyear yearsurveyed inspectionyear 点検年 調査年 点検年度 調査年度 "
        "点検年次 surveydate datesurveyed inspectiondate inspected 点検日 調査日 "
        "点検年月日 調査年月日 "
        "点検年月 調査年月 点検実施日 点検時期 調査時期 実施年度 fiscalyear year date 年度 年 "
        "点検期間 調査期間 調査実施日 点検実施年度 点検実施年月日 点検診断日 点検診断年月日 実施日 "
        "dateofinspection dateofsurvey inspectedon surveyedon"
    ),
    "member": (
        "member membertype 部材種別 部材種類 部材の種類 部材区分 部材 部材名 部材名称 部位 element"
    ),
    "block": "block blockno blockid blocknumber "
    "ブロック ブロックno ブロック番号 ブロック名 bl blno",
    "members": (
        "members membercount numberofmembers totalmembers 部材数 部材総数 総部材数 調査部材数 "
        "点検部材数 total totalqty totalquantity sum 計 合計 総数 小計 n count counts "
        "quantity 個数 数量 本数 枚数"
    ),
    "member_id": "memberid memberno membernumber 部材番号 部材no 部材id 部材記号",
    "grade": "grade deteriorationgrade conditiongrade "
    "劣化度 劣化度判定 劣化度判定結果 判定 判定結果",
    "port": PORT_WORDS,
    "span": "span spanno spanid spannumber bay bayno "
    "スパン スパンno スパン番号 スパン名 径間 径間no 径間番号",
    "item": "inspectionitem 点検診断項目 点検項目 診断項目 調査項目 item 項目",
    # Unlike an item, a defect may be only a remark on a member that has one row.
    "defect": "defect defecttype damagetype 変状 変状の種類 変状種類 変状項目 損傷の種類 損傷種類 "
    "損傷種別 損傷項目 変状種別 変状内容 損傷内容",
    "position": "position location 位置 部材位置 箇所 点検箇所",
    "surveyed_before": "surveyedbefore",
    "row": "row 行 行番号",
    "column": "column 列 列番号",
}
PREVIOUS = re.compile(r"前々回|前回|前年度?|過年度|\b(previous|prev|prior|last)(?![a-z])")
CURRENT = re.compile(
    r"今回|今年度?|本年度?|最新|現況|現在|\b(current|latest|present|this)(?![a-z])"
)
# The rating A-D of a whole facility (性能低下度), and a grade that sums up several members.
RATING = re.compile(r"性能低下|(performance|facility)[ _]?(rating|grade|degradation)")
OVERALL = re.compile(r"総合|総評|全体|代表|最悪|最低|最大|施設の?(判定|評価)|overall|worst|summary")
# What numbers a span or a member: 3, No.3, S-1, A.
CODE = re.compile(r"(?:no\.? ?|#|[a-z]{1,2}-?)?\d+(?:[-.]\d+)*|[a-z]|[ivx]+")
EXTENT_UNIT = re.compile(r"(?:[ck]?m|ft|yd)2?|ha")
_EXTENT_WORD = r"面積|延長|長さ|area|length"
EXTENT_WORD = re.compile(_EXTENT_WORD)
# As `fold` leaves it.
EXTENT_HEADER = re.compile(rf"(?:{_EXTENT_WORD})(?:{EXTENT_UNIT.pattern})?|m2")
_BESIDE_A_GRADE = re.compile(
    rf"(?:{_EXTENT_WORD})|(?<=.)m2$|前回|今回|previous|current"
    r"|(?:(?:19|20)\d\d|(?:[hr]|平成|令和)(?:\d\d?|元))(?:年度?)?"
)
# Headers over numbers that count no members.
NOT_COUNTS = re.compile(
    r"番号|連番|コード|写真|図|頁|ページ|年|月|日|延長|長$|幅|高$|高さ|深|面積|率|平均|評点|点数|指数|費|額"
    r"|厚|通し|順位|人数|員数|径間|スパン|ブロック|備考|^(no|id|pct|)$|photo|page|year|date|^age|length|width|depth"
    r"|area|mean|average|score|index|cost|rank$|number$|code|note|remark|span|block|row"
)
# Kinds of damage that inspectors grade one by one: cracking, spalling, corrosion and the like.
ITEM = re.compile(
    r"ひび|ヒビ|クラック|[剥剝は]く?[離落]|鉄筋|腐食|錆|さび|浮き|うき|漏水|石灰|欠損|損傷|変形|空洞"
    r"|crack|spall|corros|rust|delamin|rebar|reinforcement|efflor|leak|stain|scaling"
)
UNDATED = Message(
    "holds the grades of an earlier survey, which are not used. To use them, write their year in"
    " the header."
)
OWN_GRADES_ADVICE = Message(". Your own words for grades can go under inputs.grade_aliases")
# In a header, S1 is a slab and m2 a unit, and not the years 1926 and 1869.
_FIRST_SURVEYS = 1960
_TITLE_FIELDS = ("facility", "port", "surveyed", "member", "block", "span", "surveyed_before")
_LIKE_A_FACILITY = re.compile(r"\S+(桟橋|岸壁|物揚場)(\(\S*\))?")
_SEVERAL = re.compile(r"[、,・~]|(ほか|他|等|全港|各港)$|^all\b")
_GRADE_OF_WORD = {grade.lower(): grade for grade in SCALE_OF_GRADE}
_CLEARANCE = re.compile(r"clearance|soffit|下面|クリアランス|海面|桁下")
HIGH_WATER = re.compile(r"h\.?w\.?[lso]|mhh?w|high (water|tide)|満潮|高潮|最高水面")
OTHER_DATUM = re.compile(
    r"(?<![a-z])(c\.?d\.?l|[degk]\.?l|[taoy]\.?p|m?\.?l?l\.?w\.?[ls]?|m\.?[sw]\.?l|c\.?d|lat"
    r"|navd|ngvd|aod|ahd)(?![a-z])\.?|(chart )?datum|low (water|tide)|mean (sea|water|tide)"
    r"|基本水準面|基準面|最低水面|平均[海水]面|平均潮位|干潮面?|低潮面?|東京湾|標高|海抜"
)
_WHOLE_FACILITY = (
    *("全体", "施設全体", "全ブロック", "全", "全部", "全域", "全区間"),
    *("all", "allblocks", "whole", "overall", "wholefacility"),
)
_NOT_SURVEYED = (
    *("未調査", "未点検", "未実施", "点検不可", "調査不可", "対象外", "該当なし"),
    *("不可視", "確認不可", "目視不可", "判定不可", "判定不能", "未確認", "不明", "未", "なし"),
    *("notsurveyed", "notinspected", "notvisible", "inaccessible", "s", "ns", "ni", "na"),
)


def is_whole_facility(cell: Cell) -> bool:
    return fold(cell) in _WHOLE_FACILITY


@lru_cache(CACHED_CELLS)
def is_extent_unit(text: str) -> bool:
    return bool(EXTENT_UNIT.fullmatch((parse_unit(text) or Unit()).symbol))


def is_not_surveyed(cell: Cell) -> bool:
    return fold(cell) in _NOT_SURVEYED


def _grade_word(cell: Cell) -> str:
    # Not folded: a sign, as in "b-" or "a?", is the inspector's reservation and not ours to settle.
    return text_of(cell).replace(" ", "")


@lru_cache(CACHED_CELLS, typed=True)
def parse_grade(cell: Cell) -> str | None:
    """One member's grade, or None if it was not graded."""
    sound_text(cell)
    if is_blank(cell) or is_not_surveyed(cell):
        return None
    grade = _GRADE_OF_WORD.get(GRADE_FILLER.sub("", _grade_word(cell).lower()))
    if grade is None:
        expected = either(", ".join(scale.grades) for scale in Scale)
        raise CellError(
            "unknown grade",
            Message("found the unknown grade {found}; expected {expected}").format(
                found=quoted(cell), expected=expected
            ),
        )
    return grade


class RegisterVocabulary(Vocabulary):
    """A clearance's header is told by its parts, since no two registers word it alike."""

    lenient = (
        *("area_m2", "inspection_class", "rating"),
        *("structure", "subsidy_rate", "design_life", "maintenance_level"),
    )

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(REGISTER_WORDS | dict.fromkeys(CLEARANCES.values(), ""), inputs)

    def _heading(self, cell: Cell) -> Heading | None:
        """As for any table, but a clearance must be a height above high water."""
        heading, text = super()._heading(cell), text_of(cell).lower()
        if not heading or heading.field not in CLEARANCES.values() or heading.is_alias:
            return heading
        if HIGH_WATER.search(text):
            return heading
        if OTHER_DATUM.search(text.replace("標高", "")):
            # It is refused, unless another column gives the height over high water.
            return replace(heading, rank=1)
        # "Soffit level" (下面標高) is a height above some datum, not above high water.
        return None if re.search("標高|level|elevation", text) else heading

    def _unlisted_heading(self, whole: str, bare: str, unit: str) -> Heading | None:
        """A clearance's heading, if the header has a word for clearance and one member type."""
        named = {kind for word, kind in MEMBER_OF_WORD.items() if word in whole}
        named &= set(DECK_CONCRETE)
        if not _CLEARANCE.search(whole) or re.search("面積|area", whole):
            return None
        if len(named) != 1 or not named <= CLEARANCES.keys():
            return None
        suffix = re.search(
            rf"(?:{'|'.join(CLEARANCES)}|clearance|height|[^a-z])(mm|cm|ft|in|m)$", bare
        )
        unit = suffix[1] if suffix and not is_unit(unit) else unit
        return Heading(CLEARANCES[named.pop()], 0, unit)

    def near_miss(self, header: str, absent: set[str]) -> Message | str | None:
        clearances = sorted(absent.intersection(CLEARANCES.values()))
        if clearances and _CLEARANCE.search(fold(header)):
            return Message("{columns} (a height above high water)").format(
                columns=either(clearances)
            )
        return super().near_miss(header, absent)


class SurveyVocabulary(Vocabulary):
    """The headers of surveys, with their grades, titles and grids. Most look-ups are cached."""

    has_grades = True
    lenient = ("port", "span", "item", "defect", "position", "surveyed_before", "row", "column")

    def __init__(self, inputs: Inputs) -> None:
        """Index the user's grade aliases, and wrap the look-ups of cells in caches."""
        super().__init__(SURVEY_WORDS, inputs)
        self.first_month, self.ignores_members = inputs.first_month, bool(inputs.ignore_members)
        self._own_grades = {_grade_word(word): to for word, to in inputs.grade_aliases.items()}
        # A word holds in any case, unless that would make it another of our own grades.
        for word, to in list(self._own_grades.items()):
            if word.lower() not in SCALE_OF_GRADE:
                self._own_grades.setdefault(word.lower(), to)
        # Folded, the user's "a+" must not displace our own a.
        self._folded_grades = {fold(w): to for w, to in self._own_grades.items() if fold(w)} | {
            word: to for word, to in _GRADE_OF_WORD.items() if word not in self._own_grades
        }
        remembered = lru_cache(CACHED_CELLS, typed=True)
        self.grade, self._is_grade = remembered(self._grade), remembered(self._is_a_grade)
        self.numbered_member = remembered(self._numbered_member)
        self._subheader, self._bare_title = (
            remembered(self._field_of_value),
            remembered(self._unlabelled_title),
        )

    def _own_grade(self, cell: Cell) -> str | None:
        word = _grade_word(cell)
        spellings = word, word.lower(), GRADE_FILLER.sub("", word.lower())
        return next((self._own_grades[w] for w in spellings if w in self._own_grades), None)

    def is_own_grade(self, cell: Cell) -> bool:
        return self._own_grade(cell) is not None

    def _grade(self, cell: Cell) -> str | None:
        """One member's grade, or None if it was not graded."""
        sound_text(cell)
        if grade := self._own_grade(cell):
            return None if grade == IGNORED else grade
        try:
            return parse_grade(cell)
        except CellError as error:
            raise CellError(error.kind, error.message + OWN_GRADES_ADVICE) from None

    def is_grade(self, cell: Cell) -> bool:
        return self._is_grade(cell)

    def _is_a_grade(self, cell: Cell) -> bool:
        word = GRADE_FILLER.sub("", _grade_word(cell).lower())
        grade = self._own_grade(cell) if self._own_grades else None
        return grade != IGNORED if grade else word in _GRADE_OF_WORD

    def _numbered_member(self, cell: Cell) -> tuple[str, str]:
        """The member type in a cell, or "", and the id after it, as in 床版S1 (slab S1)."""
        if member := self.member(cell):
            return member, ""
        text = text_of(cell).lower().strip(" ()")
        for start in range(1, len(text)) if len(text) < 40 else ():
            is_cut = not (
                text[start - 1 : start + 1].isascii() and text[start - 1 : start + 1].isalpha()
            )
            if is_cut and CODE.fullmatch(text[start:]) and (member := self.member(text[:start])):
                return member, text[start:]
        return "", ""

    def parse_numbered_member(self, cell: Cell) -> str:
        return self.numbered_member(cell)[0] or self.parse_member(cell)

    def subheader(self, cell: Cell) -> str:
        return self._subheader(cell)

    def _field_of_value(self, cell: Cell) -> str:
        """The field of which a cell is plainly a value: member, block, span or surveyed; or ""."""
        text = text_of(cell).lower()
        if self.member(cell):
            return "member"
        if (named := find_block(text[:100])) and named.text == text:
            return named.axis
        return "surveyed" if is_year(cell) and (parse_year(cell) or 0) >= _FIRST_SURVEYS else ""

    def heads_a_grid(self, row: Row) -> bool:
        """Also true of a corner that is divided, as in 部材＼スパン, or is empty beside 1, 2, …"""
        texts = [text_of(cell) for cell in row]
        filled = [text for text in texts if text] or [""]
        corner = [self.title_field(part) for part in re.split(r"[\\/]", filled[0])]
        is_numbered = texts[:1] == [""] and filled[:2] == ["1", "2"]
        return (len(corner) == 2 and any(corner)) or is_numbered or super().heads_a_grid(row)

    def title_field(self, cell: Cell) -> str:
        heading = None if re.search(r"[:】\]] ?\S", text_of(cell)) else self.heading(cell)
        return heading.field if heading and heading.field in _TITLE_FIELDS else ""

    def fits_title(self, field: str, value: Cell) -> bool:
        """Whether `value` can be the one value of `field` for a whole table."""
        text = text_of(value).lower()
        if field == "member":
            return bool(self.member(value))
        if field in ("block", "span"):
            is_name = (
                CODE.fullmatch(canonical_block(text).lower()) or self.subheader(value) == field
            )
            return bool(is_name) and "~" not in text
        if field in ("surveyed", "surveyed_before"):
            return any(character.isdigit() for character in text) or is_year(value)
        return field == "facility" or not _SEVERAL.search(text)

    def bare_title(self, cell: Cell) -> tuple[str, Cell] | None:
        return self._bare_title(cell)

    def _unlabelled_title(self, cell: Cell) -> tuple[str, Cell] | None:
        """The field and value of a cell that names a member type, facility, block or span."""
        if self.member(cell):
            return "member", cell
        if _LIKE_A_FACILITY.fullmatch(text_of(cell)):
            return "facility", cell
        parts = [part for part in re.split(r"[ ()]", text_of(cell)[:100]) if part]
        for texts in ([text_of(cell)], parts):
            named = [
                (self.subheader(t), t) for t in texts if self.subheader(t) in ("block", "span")
            ]
            if len(named) == 1 and "~" not in text_of(cell):
                return named[0][0], canonical_block(named[0][1])
        return None

    def sheet_titles(self, name: str) -> list[tuple[str, Cell]]:
        """The member type, span or year that a sheet is named after."""
        titles: dict[str, Cell] = {}
        for part in (name, *re.split(r"[ _()]", text_of(name))):
            if field := self.subheader(part):
                titles.setdefault(
                    field, canonical_block(part) if field in ("block", "span") else part
                )
        return [(field, value) for field, value in titles.items() if "~" not in text_of(value)]

    def _heading(self, cell: Cell) -> Heading | None:
        """As for any table, with the user's own grades and the previous survey's year."""
        text, heading = text_of(cell).lower()[:101], super()._heading(cell)
        if heading and heading.is_alias:
            return heading
        if self._own_grades and (own_grade_heading := self._own_heading(cell)):
            return own_grade_heading
        # 点検年(前回), the previous survey's year, is not this survey's, and 今回点検年 is.
        for pattern, field in ((PREVIOUS, "surveyed_before"), (CURRENT, "surveyed")):
            bare = super()._heading(pattern.sub(" ", text)) if pattern.search(text) else None
            if bare and bare.field == "surveyed":
                return replace(bare, field=field)
        # "Span (m)" is a length.
        return None if heading and heading.field == "span" and is_unit(heading.unit) else heading

    def _own_heading(self, cell: Cell) -> Heading | None:
        """The heading of a column that is headed by one of the user's own grades, or None."""
        text = text_of(cell)
        bare = SHARE_WORD.sub("", re.sub(r"\(.*\)", "", text.lower()))
        for word in (text, bare) if bare not in SCALE_OF_GRADE else (text,):
            if grade := self._own_grade(word):
                is_share = word is bare and bool(SHARE_WORD.search(text.lower()))
                graded = Heading(
                    grade=grade, is_share=is_share, grade_alias=_grade_word(word).lower()
                )
                return Heading(IGNORED, ALIAS_RANK) if grade == IGNORED else graded
        return None

    def _grade_heading(self, word: str, is_share: bool) -> Heading | None:
        """The heading for a grade, perhaps beside a member type, as in 床版a (slab a)."""
        word = _BESIDE_A_GRADE.sub("", SHARE_WORD.sub("", GRADE_FILLER.sub("", word)))
        known = self._folded_grades
        for name in ("", *self._members):
            for rest in (word.removeprefix(name), word.removesuffix(name)):
                if known.get(rest, IGNORED) != IGNORED:
                    alias = rest if rest in self._own_grades else ""
                    return Heading(
                        grade=known[rest], member=name, is_share=is_share, grade_alias=alias
                    )
        return None
