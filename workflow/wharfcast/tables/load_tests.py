"""Schemas of the load tests' tables. docs/load-tests.md explains their columns."""

from collections.abc import Iterable, Mapping

import pandas as pd
import pandera.pandas as pa

from wharfcast.grades import SCALES
from wharfcast.tables.columns import SOURCE, flag, number, share, table, text, whole

FITTED_GRADES = SCALES["four"][1:]

_SPECIMEN = {"specimen": text(), "grade": text(SCALES["four"])}
_MEASURE = number(0, optional=True)
_VERDICT = {"usable": flag(), "note": text()}

SCHEMAS = {
    "load_tests": table(
        ["specimen"],
        {
            **_SPECIMEN,
            **dict.fromkeys(["capacity_ratio", "peak_load_kn", "shear_span_mm"], _MEASURE),
            **dict.fromkeys(["width_mm", "top_area_mm2", "top_depth_mm"], _MEASURE),
            **dict.fromkeys(["bottom_area_mm2", "bottom_depth_mm"], _MEASURE),
            **dict.fromkeys(["concrete_n_mm2", "yield_n_mm2"], _MEASURE),
            **SOURCE,
        },
    ),
    "load_test_ratios": table(
        ["specimen"],
        {
            **_SPECIMEN,
            "basis": text(["section", "given"]),
            "tested_moment_kn_m": _MEASURE,
            "ultimate_moment_kn_m": _MEASURE,
            "capacity_ratio": number(0),
            "outlier": flag(),
            "excluded": flag(),
            **SOURCE,
        },
    ),
    "load_test_fit": table(
        ["grade"],
        {
            "grade": text(FITTED_GRADES),
            "n": whole(),
            **dict.fromkeys(["shape", "scale", "minimum"], _MEASURE),
            "ks_p": share(optional=True),
            "probability": share(),
            "lower_bound": share(optional=True),
            **_VERDICT,
        },
    ),
    "load_test_extremes": table(
        ["deck"],
        {
            "deck": text(),
            "n": whole(),
            "members": whole(2),
            "return_period": number(1),
            **dict.fromkeys(["weibull_shape", "weibull_scale"], _MEASURE),
            "weibull_ks_p": share(optional=True),
            **dict.fromkeys(["weakest", "weakest_of_members"], _MEASURE),
            "gumbel_location": number(optional=True),
            "gumbel_scale": _MEASURE,
            "gumbel_ks_p": share(optional=True),
            "strongest": number(optional=True),
            **_VERDICT,
        },
    ),
}


def typed_table(schema: pa.DataFrameSchema, rows: Iterable[Mapping[str, object]]) -> pd.DataFrame:
    """The schema's columns, typed and sorted by its key. A value that a row lacks is empty."""
    listed, columns = list(rows), {}
    for name, column in schema.columns.items():
        values, kind = [row.get(name) for row in listed], str(column.dtype)
        if kind.startswith("str"):
            values, kind = [value or "" for value in values], "str"
        columns[name] = pd.Series(values, dtype=kind)
    return pd.DataFrame(columns).sort_values(schema.unique or list(columns), ignore_index=True)
