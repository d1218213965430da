"""What the workbook adds to a CSV file's columns, or shows otherwise, for a reader."""

import numpy as np
import pandas as pd

from wharfcast.core.messages import Message, Translate, term
from wharfcast.core.tables.schema import Tables
from wharfcast.maintenance.programme.works import LUMP_SUM
from wharfcast.maintenance.repairs.tariffs import MEMBER, UNITS
from wharfcast.report.measured import wall_years

# Where a column's usual title would be untrue on a sheet, it is translated under another name.
_RENAMED = {
    "works": {"cost": "cost_with_overheads"},
    "strategies": {"backlog_cost": "final_backlog_cost", "block_years_past": "all_block_years"},
}
OWN_COLUMNS = (
    *("wall_limit_year", "job_quantity", "quantity_note"),
    *(name for names in _RENAMED.values() for name in names.values()),
)
# In a translated sheet these stand together, where the first is, in the order of the arithmetic.
_TOGETHER = {
    "works": (
        *("method", "member", "part", "job_quantity", "paid_share", "quantity", "unit"),
        *("quantity_note", "working", "direct_cost", "cost"),
    ),
    "lifetime": ("life_year", "wall_limit_year"),
}
# Japanese counts each kind of thing with a word of its own.
_COUNTERS = {
    "pile": Message("pile(s)"),
    "sheet_pile": Message("sheet pile(s)"),
    "cathodic_protection": Message("anode(s)"),
    "fender": Message("fender(s)"),
}


def with_own_columns(name: str, table: pd.DataFrame, tables: Tables, t: Translate) -> pd.DataFrame:
    """They come last, where they move none of the CSV file's columns."""
    if name == "works":
        return _with_quantities(table, t)
    if name == "lifetime" and (years := wall_years(tables)).notna().any():
        return table.assign(wall_limit_year=years.astype("Int64").array)
    return table


def _with_quantities(works: pd.DataFrame, t: Translate) -> pd.DataFrame:
    """A fraction of a member is one year's share of a job, or else an expected number."""
    whole = (works["quantity"] / works["paid_share"]).round(6)
    is_expected = (works["unit"] == MEMBER) & (whole % 1 > 0)
    notes = np.select(
        [is_expected, works["paid_share"] < 1], [t("expected number"), t("this year's share")], ""
    )
    return works.assign(job_quantity=whole, quantity_note=pd.array(notes, dtype="str"))


def rearranged(name: str, table: pd.DataFrame, t: Translate) -> pd.DataFrame:
    """For a translated sheet, which need not keep to the CSV file's columns."""
    if name == "works":
        table = _with_units_in_words(table, t)
    if together := [column for column in _TOGETHER.get(name, ()) if column in table]:
        others = [c for c in table.columns if c not in together[1:]]
        at = others.index(together[0])
        table = table[[*others[:at], *together, *others[at + 1 :]]]
    words = {True: t("yes"), False: t("no")}
    flags = {str(c): table[c].map(words).astype("str") for c in table.select_dtypes("bool")}
    return table.assign(**flags).rename(columns=_RENAMED.get(name, {}))


def _with_units_in_words(works: pd.DataFrame, t: Translate) -> pd.DataFrame:
    working, unit = works["working"], works["unit"]
    for member, counter in _COUNTERS.items():
        is_own = works["member"] == member
        counted = working[is_own].str.replace(f" {MEMBER} × ", f" {t(counter)} × ")
        working, unit = (
            working.mask(is_own, counted),
            unit.mask(is_own & (unit == MEMBER), t(counter)),
        )
    for code in {*UNITS, LUMP_SUM}:
        working = working.str.replace(f" {code} × ", f" {t(term(code))} × ")
    return works.assign(working=working, unit=unit)
