"""A measurement or a sum of money, from a cell and its header: read whole, or refused."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from wharfcast.core.messages import Message
from wharfcast.sheets.cells import CellError, quoted, text_of
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.numbers import DecimalMark, parse_number
from wharfcast.sheets.units import Unit, changes_amount, exchange, parse_unit

_LARGEST_SUM = 1e18
_FAHRENHEIT, _FREEZING_F = ("°f", "f"), 32
_YEN = {1.0: "円", 1e3: "千円", 1e4: "万円", 1e6: "百万円", 1e8: "億円"}
_CODE = re.compile(r"\b(?!yen)[a-z]{3}\b")


def _with_unit(cell: Cell, mark: DecimalMark, header_unit: str) -> tuple[float, Unit, str] | None:
    """The number, its unit, and that unit as typed. A cell's own unit overrules its header's."""
    if (number := parse_number(cell, mark)) is None:
        return None
    in_cell, in_header = parse_unit(number.unit) or Unit(), parse_unit(header_unit)
    if in_cell.name:
        # 600000円 (yen) under 円/100m2 is still the price of 100 m2.
        if in_header and in_cell.is_money and not in_cell.per:
            in_cell = in_cell._replace(per_count=in_header.per_count, per=in_header.per)
        return number.value, in_cell, number.unit
    if in_header is None and not changes_amount(header_unit):
        in_header = Unit(name=header_unit)
    if in_header is None or 1 not in (in_cell.scale, in_header.scale):
        message = Message(
            "found {found} under the unit '{unit}', which can be read in more than one way;"
            " write one plain unit in the header's brackets, such as (m2) or (千円)"
        )
        raise CellError("unit", message.format(found=quoted(cell), unit=header_unit))
    unit = (
        in_header._replace(per_count=in_cell.per_count, per=in_cell.per)
        if in_cell.per
        else in_header
    )
    return number.value * in_cell.scale, unit, header_unit


@dataclass(frozen=True)
class Measure:
    """A parser of numbers from `low` to `high`. `sizes` gives each accepted unit's factor.

    If it `takes_remarks`, an unknown word in a header's brackets is ignored, and not refused.
    """

    low: float
    high: float
    expected: Message
    sizes: Mapping[str, float]
    is_whole: bool = False
    takes_remarks: bool = True

    def __call__(self, cell: Cell, mark: DecimalMark, header_unit: str) -> float | None:
        value = self.converted(cell, mark, header_unit)
        if value is None or (self.low <= value <= self.high and not (self.is_whole and value % 1)):
            return value
        message = Message("found {found}; expected {expected}")
        raise CellError("out of range", message.format(found=quoted(cell), expected=self.expected))

    def converted(self, cell: Cell, mark: DecimalMark, header_unit: str) -> float | None:
        """The cell's number in this measure's unit, unchecked for range. None if it is blank."""
        if (with_unit := _with_unit(cell, mark, header_unit)) is None:
            return None
        value, unit, typed = with_unit
        is_unit_in_cell = bool((number := parse_number(cell, mark)) and number.unit == typed)
        if unit.is_money and not (self.sizes or is_unit_in_cell):
            return value  # A weight may be given as a sum of money, in any one unit.
        is_remark = self.takes_remarks and not (is_unit_in_cell or unit.is_known)
        if unit.symbol and unit.symbol not in self.sizes and not is_remark:
            message = Message("found {found} in the unit '{unit}'; expected {expected}")
            raise CellError(
                "unit", message.format(found=quoted(cell), unit=typed, expected=self.expected)
            )
        value = value * unit.scale / unit.per_count
        if unit.symbol in _FAHRENHEIT:
            value -= _FREEZING_F
        size = self.sizes.get(unit.symbol, 1.0)
        # Converting leaves noise in the last digits.
        return round(value * size, 10) if self.high >= 1 else value * size


class Price(NamedTuple):
    """A unit price: 600000円/100m2 is (6000, "円", "m2", 100). `amount` is for one `per`."""

    amount: float
    currency: str
    per: str
    per_count: float


def currency_name(typed: str) -> str:
    """The money in a unit, as results name it: 千円 for 千円/m2 and for ×1000円. "" for none."""
    unit = parse_unit(typed)
    if unit is None or not unit.is_money:
        return ""
    name = re.split(r"/|\bper |\(?税|也", re.sub(r".*(当た?り|あたり)(?=.)", "", typed))[0].strip()
    if unit.name == "jpy" and re.search(r"[\d¥]", name) and name != "¥":
        name = _YEN.get(unit.scale, name)
    # Headers are read in lower case, but a currency's code is written in capitals.
    return _CODE.sub(lambda code: code[0].upper(), name)


def as_price(cell: Cell, mark: DecimalMark, header_unit: str) -> Price | None:
    """A sum of money that may have a denominator, as 600000円/100m2 has."""
    if (with_unit := _with_unit(cell, mark, header_unit)) is None:
        return None
    value, unit, typed = with_unit
    if unit.name and not unit.is_money:
        message = Message("found the unit '{given}'; expected a unit of money, such as 千円 or USD")
        raise CellError("unit", message.format(given=typed))
    currency, amount = (
        currency_name(typed),
        value / unit.per_count * (1 if unit.name else unit.scale),
    )
    # A sum such as 1億2000万円 or 600000円/100m2 is converted to its column's unit, or else to 円.
    if unit.per_count != 1 or re.search(r"[十百千万億兆] ?\d", text_of(cell)):
        into = currency_name(header_unit) or (_YEN[1] if unit.name == "jpy" else currency)
        if factor := exchange(currency, into):
            currency, amount = into, float(f"{amount * factor:.14g}")
    if not 0 <= amount <= _LARGEST_SUM:
        message = Message("found {found}; expected a sum of money, 0 or more")
        raise CellError("out of range", message.format(found=quoted(cell)))
    return Price(amount, currency, unit.per, unit.per_count)


def as_money(cell: Cell, mark: DecimalMark, header_unit: str) -> tuple[float, str] | None:
    """A sum of money and its currency, which may be "". A unit price, such as 円/m2, is refused."""
    price = as_price(cell, mark, header_unit)
    # 式 is "lump sum", so a price for one 式 is the whole sum.
    if price and price.per and (price.per, price.per_count) != ("式", 1):
        message = Message("found {found}, a sum for each {per}; expected the whole sum")
        raise CellError("unit", message.format(found=quoted(cell), per=price.per))
    return price and (price.amount, price.currency)
