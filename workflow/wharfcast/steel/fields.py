"""The columns of each file in data/steel/, with their plausible ranges and other headers."""

from wharfcast.core.messages import Message
from wharfcast.sheets.cells import CellError, quoted, text_of
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.numbers import DecimalMark
from wharfcast.sheets.records import Field, as_choice, as_number, as_text, as_year

_SECONDS_A_YEAR = 365.25 * 24 * 3600
_DIFFUSION = as_number(1e-14, 1e-6, "mm2/s")
_THICKNESS = as_number(0.05, 20, "mm")
_DEVIATION = as_number(0.0001, 5, "mm")
_DEPTH = as_number(0, 20, "mm")
_RATE = as_number(1e-5, 2, "mm/year")
_YES_OR_NO = as_choice({"yes": "true 1 synthetic はい 架空", "no": "false 0 いいえ 実測"})


def _as_yearly_diffusion(cell: Cell, mark: DecimalMark, unit: str) -> float:
    return (_DIFFUSION(cell, mark, unit) or 0) * _SECONDS_A_YEAR


def _as_level(cell: Cell, _mark: DecimalMark, _unit: str) -> int:
    if text_of(cell) not in ("0", "1", "2", "3"):
        raise CellError(
            "unknown level",
            Message("found {found}; expected the level 0, 1, 2 or 3").format(found=quoted(cell)),
        )
    return int(text_of(cell))


_STRUCTURE = {"structure": Field(as_text, "構造物 構造物名 施設 施設名")}
_ITEM_WORDS = "項目 管理番号 箇所"
_ITEM = {**_STRUCTURE, "item": Field(as_text, _ITEM_WORDS)}
_SURVEYED = {"surveyed": Field(as_year, "year date 調査年 点検年 調査年度 点検年度 測定年 調査日")}
_CONSEQUENCE = {"consequence": Field(as_number(1e-6, 1e12), "影響度 被害規模", False)}
_DEPTH_WORDS = "depth 深さ 腐食深さ 孔食深さ 最大孔食深さ 損傷深さ"
_THICKNESS_WORDS = "thickness 膜厚 被覆膜厚"
_FINDING = {
    **_ITEM,
    **_SURVEYED,
    "level": Field(_as_level, "劣化度"),
    "depth_mm": Field(_DEPTH, _DEPTH_WORDS, False),
}
_COEFFICIENT = {"diffusion_mm2_s": Field(_as_yearly_diffusion, "diffusion 拡散係数", False)}

# By the stem of the file's name.
FIELDS = {
    "structures": {
        **_STRUCTURE,
        "built": Field(as_year, "completed 竣工年 竣工年度 完成年 建設年"),
        "lining_mm": Field(_THICKNESS, "lining ライニング板厚 板厚", False),
        "lining_sd_mm": Field(_DEVIATION, "lining_sd ライニング板厚標準偏差 板厚標準偏差", False),
        "sections": Field(as_number(2, 1e6, whole=True), "区画数 全区画数", False),
        "fully_inspected": Field(as_year, "総点検年 総点検年度", False),
        **_CONSEQUENCE,
        "synthetic": Field(_YES_OR_NO, "架空データ", False),
    },
    "pits": {
        **_STRUCTURE,
        **_SURVEYED,
        "section": Field(as_text, "区画 サンプル区画"),
        "depth_mm": Field(_DEPTH, _DEPTH_WORDS),
        "item": Field(as_text, _ITEM_WORDS, False),
    },
    "defects": {
        **_FINDING,
        "rate_mm_year": Field(_RATE, "rate 腐食進展率 腐食速度", False),
        "rate_sd_mm_year": Field(_RATE, "rate_sd 腐食進展率標準偏差 腐食速度標準偏差", False),
        **_CONSEQUENCE,
    },
    "coatings": {
        **_ITEM,
        "thickness_mm": Field(_THICKNESS, _THICKNESS_WORDS, False),
        "thickness_sd_mm": Field(_DEVIATION, "thickness_sd 膜厚標準偏差", False),
        **_COEFFICIENT,
        "diffusion_sd_mm2_s": Field(_as_yearly_diffusion, "diffusion_sd 拡散係数標準偏差", False),
        **_CONSEQUENCE,
    },
    "thicknesses": {**_ITEM, **_SURVEYED, "thickness_mm": Field(_THICKNESS, _THICKNESS_WORDS)},
    "coupons": {
        **_STRUCTURE,
        "coupon": Field(as_text, "試験片"),
        **_SURVEYED,
        "exposed": Field(as_year, "曝露開始年 暴露開始年", False),
        "penetration_mm": Field(as_number(0.005, 20, "mm"), "penetration 浸透深さ", False),
        **_COEFFICIENT,
    },
    "damage": _FINDING,
    "repairs": {**_ITEM, "repaired": Field(as_year, "year date 補修年 補修年度 実施年")},
}
