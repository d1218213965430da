"""What a price is for, which its cell, its header and the column `per` may each say."""

from dataclasses import replace
from typing import NamedTuple

from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.maintenance.repairs import tariffs
from wharfcast.sheets.cells import CellError, quoted, sound_text
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.numbers import DecimalMark
from wharfcast.sheets.quantities import Price, currency_name
from wharfcast.sheets.records import Record, listed_choices
from wharfcast.sheets.units import exchange, parse_unit

_PER_WORDS = {
    tariffs.M2: "平米",
    tariffs.MEMBER: "members 部材 本 枚 個 基",
    tariffs.BLOCK: "blocks ブロック 式",
}
_PER = {word: per for per, words in _PER_WORDS.items() for word in (per, *words.split())}


class Basis(NamedTuple):
    """What the column `per` says: 円/100m2 (yen per 100 m2) is ("m2", 100, "円")."""

    per: str
    per_count: float
    currency: str


def as_basis(cell: Cell, _mark: DecimalMark, _unit: str) -> Basis:
    """Parse the column `per`: m2, member or block, perhaps with a quantity and a currency."""
    # 一式 and 式 both mean a lump sum, which is taken to be for one block.
    text = sound_text(cell).lower().replace("一式", "式").strip("()")
    unit = parse_unit(text)
    if unit and not unit.per and unit.name in _PER:
        return Basis(_PER[unit.name], unit.scale, "")
    # As in 円/100m2, or /100m2 with nothing before the slash.
    if unit and unit.per in _PER and (unit.is_money or (unit.scale == 1 and not unit.name)):
        return Basis(_PER[unit.per], unit.per_count, currency_name(text))
    message = Message("found {found}; expected {choices}")
    raise CellError(
        "unknown word", message.format(found=quoted(cell), choices=listed_choices(_PER_WORDS))
    )


def for_one_unit(record: Record, problems: Problems) -> Record | None:
    """A row of prices with its price for one `per`. None after reporting that its units clash."""
    price: Price = record.values["price"]
    basis: Basis = record.values["per"]
    is_other_basis = price.per and (
        _PER.get(price.per) != basis.per or basis.per_count not in (1, price.per_count)
    )
    if is_other_basis or (basis.currency and exchange(price.currency, basis.currency) != 1):
        message = Message(
            "is a price in {stated}, but the row's unit is {unit}; expected one unit. Convert the"
            " price to one for each m2, member or block"
        ).format(
            stated=_written(price.currency, price.per_count, price.per),
            unit=_written(basis.currency, basis.per_count, basis.per),
        )
        problems.error("unit", replace(record.place, column="price"), message)
        return None
    amount = price.amount if price.per else price.amount / basis.per_count
    values = {"price": amount, "currency": price.currency or basis.currency, "per": basis.per}
    return Record(record.place, record.values | values)


def _written(currency: str, per_count: float, per: str) -> str:
    return "/".join(filter(None, [currency, per if per_count == 1 else f"{per_count:g}{per}"]))
