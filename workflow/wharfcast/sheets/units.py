"""Units as people spell them, with their multipliers and denominators: 千円, 円/100m2, ×10^-8.

円 is yen, 千 a thousand, 万 ten thousand and 億 a hundred million. 当たり is "per", and 税 is tax.
"""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

_SPELLINGS = {
    "μm": "um ミクロン micron",
    "mm": "ミリ ミリメートル millimetre millimeter",
    "cm": "センチ センチメートル centimetre centimeter",
    "m": "メートル メーター metre meter",
    "km": "キロメートル kilometre kilometer",
    "in": 'inch inches in. インチ " ′′',
    "ft": "feet foot ft. フィート '",
    "yd": "yard ヤード",
    "m2": "平米 平方メートル 平方m sqm sq.m",
    "ft2": "sqft sq.ft sf",
    "ha": "hectare ヘクタール",
    "kt": "knot kts ノット",
    "m/s": "メートル毎秒 mps",
    "km/h": "kph kmh",
    "°c": "degc celsius 摂氏",
    "°f": "degf fahrenheit 華氏",
    "kg": "キログラム",
    "lb": "lbs pound ポンド",
    "lb/yd3": "pcy lb/cy",
    "%": "percent パーセント",
    "s": "sec second 秒",
    "h": "hr hour 時 時間",
    "day": "日",
    "month": "月",
    "year": "yr y 年",
    "jpy": "円 yen ¥ \\",  # Shift-JIS stores the yen sign as a backslash.
    "usd": "us$ 米ドル",
    "dollar": "$ ドル",
    "eur": "€ euro ユーロ",
    "gbp": "£",
    "krw": "ウォン",
}
_SYMBOL_OF = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
CURRENCIES = ("jpy", "usd", "dollar", "eur", "gbp", "krw", "aud", "cad", "nzd")
_PHYSICAL = re.compile(
    r"(?:[mckμ]?m|[mk]?g|ft|in|yd|lb|ha|%|‰|wt%|pp[mtb]|psu|°?[cf]|k|kt|mph|kn|mpa|mv|尺|寸|坪)"
    r"[23]?(?:/\w+)?"
)
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "μm": 1e-6, "in": 0.0254, "ft": 0.3048}
_POUND_KG, _YARD_M, _YEAR_S = 0.45359237, 0.9144, 365.25 * 86400
# Within a family, each unit's size in the first one.
_FAMILIES = (
    METRES,
    {"m2": 1.0, "ft2": METRES["ft"] ** 2, "yd2": _YARD_M**2, "ha": 1e4},
    {"m/s": 1.0, "km/h": 1 / 3.6, "kt": 1852 / 3600, "mph": 0.44704, "ft/s": METRES["ft"]},
    {"kg": 1.0, "g": 0.001, "t": 1000.0, "lb": _POUND_KG},
    {"kg/m3": 1.0, "lb/yd3": _POUND_KG / _YARD_M**3},
    {"v": 1.0, "mv": 0.001},
    {f"{unit}/year": size for unit, size in METRES.items()},
    {f"{unit}2/year": size**2 for unit, size in METRES.items()}
    | {f"{unit}2/s": size**2 * _YEAR_S for unit, size in METRES.items()},
)
MULTIPLIERS = {"十": 1e1, "百": 1e2, "千": 1e3, "万": 1e4, "億": 1e8, "兆": 1e12}
_SIZES = MULTIPLIERS | {"thousand": 1e3, "million": 1e6, "billion": 1e9, "000": 1e3}
_SIZES |= {"k": 1e3, "m": 1e6, "bn": 1e9, "": 1.0}
_POWER = r"(?:10\^-?[0-9]{1,2}|10{0,12}|0\.0{0,8}1)(?![0-9.^])"
_WORD = r"[十百千万億兆]|(?:thousand|million|billion|000)s?(?:of)?"
_MULTIPLIER = re.compile(rf"[×x*]?({_POWER})|({_WORD})")
_TERM = re.compile(rf"((?:[×x*]?{_POWER}|{_WORD})*)(.*?)((?:[×x*]{_POWER}|{_WORD})*)")
_ANY_WORD = re.compile(r"(?:(?:(?![十百千万億兆円])[^\W\d_]|[%‰°])+[23]?)?")
_TAX = re.compile(r"\(?税(?:込み?|抜き?|別)\)?|也$")
_FOR_EACH = re.compile(r"(.+?)(?:当た?り|あたり)(.*)")
# Words that change what a header's numbers mean, whether or not they can be understood.
_OF_AMOUNT = re.compile(
    r"[×*] ?\d|\bx ?\d|\d倍|\d\^|[百千万億兆](?:$|[m平単])|[円$€£¥&]|当た?り|あたり"
    r"|^/|/\d+[a-z]|^1/10"
    r"|\b(?:thousand|million|billion|hundred|per\b)|^\d[\d,.]*(?:m2|ha|mm|cm)$"
)
_AROUND_YEN = re.compile(r"^[^ -~十百千万億兆×当あ]+(?=[十百千万億兆]*円)|(?<=円)[^ -~×当毎あ]+$")


class Unit(NamedTuple):
    """`scale` times `name`, per `per_count` of `per`: 千円/100m2 is (1000, "jpy", 100, "m2")."""

    scale: float = 1.0
    name: str = ""
    per_count: float = 1.0
    per: str = ""

    @property
    def symbol(self) -> str:
        return f"{self.name}/{self.per}" if self.per else self.name

    @property
    def is_money(self) -> bool:
        return self.name in CURRENCIES

    @property
    def is_known(self) -> bool:
        return self.is_money or bool(_PHYSICAL.fullmatch(self.symbol))


@lru_cache(2**12)
def parse_unit(text: str) -> Unit | None:
    """The whole of a text as one unit, or None. Any one word may be the name of a unit."""
    bare = re.sub(r"\bper ", "/", _TAX.sub("", text.lower()))
    bare = re.sub(r"[ ]|(?<=\d),|'(?=000)|(?<=[a-z])\^", "", bare)
    if each := _FOR_EACH.fullmatch(bare):
        bare = each[1] + each[2] if "/" in bare else f"{each[2]}/{each[1]}"
    top, slash, bottom = _SYMBOL_OF.get(bare, bare).partition("/")
    numerator, denominator = _term(top), _term(bottom)
    if numerator is None or denominator is None or (slash and not denominator[1]):
        return None
    return Unit(*numerator, *denominator)


def _term(text: str) -> tuple[float, str] | None:
    """The multiplier and the name on one side of a unit's slash."""
    parts = _TERM.fullmatch(text) if len(text) < 40 else None
    if parts is None:
        return None
    scale = math.prod(
        float(power.replace("10^", "1e")) if power else _SIZES[re.sub("s?(of)?$", "", word)]
        for power, word in _MULTIPLIER.findall(f"{parts[1]} {parts[3]}")
    )
    name = _symbol(parts[2])
    # Only beside a currency do k and m mean thousand and million.
    for size in ("k", "m", "bn"):
        for rest in {parts[2].removeprefix(size), parts[2].removesuffix(size)} - {parts[2]}:
            if _symbol(rest) in CURRENCIES:
                return scale * _SIZES[size], _symbol(rest)
    return (scale, name) if _ANY_WORD.fullmatch(name) else None


def _symbol(word: str) -> str:
    return _SYMBOL_OF.get(word) or _SYMBOL_OF.get(word.removesuffix("s"), word)


def is_unit(text: str) -> bool:
    unit = parse_unit(text)
    return unit is not None and unit.is_known


def changes_amount(text: str) -> bool:
    """Whether a header's words are a unit, a multiplier or a denominator, and not just a remark."""
    # Wind is measured at a height of 10 m, and headers say so.
    is_height = re.fullmatch("10 ?m", text)
    return not is_height and (is_unit(text) or bool(_OF_AMOUNT.search(text)))


def stated_unit(remarks: Iterable[str]) -> str:
    """The unit in the bracketed `remarks` of a header, or "". Two units are joined by " & "."""
    spelling_of: dict[Unit | str, str] = {}
    for part in re.split(r"(?<!\d),|,(?!\d)|[、;:・]", ";".join(remarks)):
        part = re.sub(r"^(?:in|units?) |単位は?|^at .*", "", _TAX.sub("", part).strip()).strip()
        part = re.sub(r"^([^/円]+)(?:当た?り|あたり)$", r"/\1", _AROUND_YEN.sub("", part))
        is_one_unit = is_unit(part) or re.search(r"\bper |[×/]", part)
        for word in filter(changes_amount, [part] if is_one_unit else part.split()):
            spelling_of.setdefault(parse_unit(word) or word, word)
    # A denominator goes last, wherever it was written.
    words = sorted(spelling_of.values(), key=lambda word: (parse_unit(word) or Unit()).per != "")
    return (" & " if sum(map(is_unit, words)) > 1 else " ").join(words)


def sizes_in(unit: str) -> dict[str, float]:
    """The units that convert to `unit`, with their factors: for "m", {"cm": 0.01, …}."""
    family = next((family for family in _FAMILIES if unit in family), {unit: 1.0})
    return {other: size / family[unit] for other, size in family.items()}


def exchange(unit: str, into: str) -> float | None:
    """The factor from one unit of money `into` another: 1000 from 千円 into 円.

    It is None between different currencies, and 1 if `unit` is empty.
    """
    old, new = (parse_unit(text) or Unit(name=text.lower()) for text in (unit or into, into))
    return old.scale / new.scale if old.symbol == new.symbol else None
