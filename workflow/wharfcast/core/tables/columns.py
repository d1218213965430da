"""Building blocks of the table schemas. Text is never missing: none is the empty string."""

from collections.abc import Iterable

import pandera.pandas as pa

from wharfcast.core.scales import ALL_SHARE_COLUMNS, SCALES

Columns = dict[str, pa.Column]


def text(among: Iterable[str] | None = None) -> pa.Column:
    return pa.Column(str, [] if among is None else pa.Check.isin(list(among)))


def added_text() -> pa.Column:
    """A text column that may be absent, as in an earlier release's table, and is then empty."""
    return pa.Column(str, default="")


def flag() -> pa.Column:
    return pa.Column(bool)


def whole(low: int = 0, optional: bool = False) -> pa.Column:
    return pa.Column("Int64", pa.Check.ge(low), nullable=optional)


def number(low: float = -1e300, high: float = 1e300, optional: bool = False) -> pa.Column:
    """Always bounded, because pandera would let an infinity pass."""
    return pa.Column(float, pa.Check.in_range(low, high), nullable=optional)


def share(optional: bool = False) -> pa.Column:
    return number(0, 1, optional)


def with_interval(name: str, column: pa.Column) -> Columns:
    return {name: column, f"{name}_low": column, f"{name}_high": column}


AMOUNT, OPTIONAL_AMOUNT = number(0), number(0, optional=True)
YEAR, OPTIONAL_WHOLE = whole(), whole(optional=True)
OPTIONAL_NUMBER, OPTIONAL_SHARE = number(optional=True), share(optional=True)
FACILITY: Columns = {"facility": pa.Column(str, pa.Check.ne(""))}
FACILITY_MEMBER: Columns = {**FACILITY, "member": pa.Column(str, pa.Check.ne(""))}
SCALE: Columns = {"scale": text(SCALES)}
SHARES: Columns = {name: share(optional=True) for name in ALL_SHARE_COLUMNS}
SOURCE: Columns = {"source_file": text(), "source_sheet": text(), "source_row": whole(1)}
