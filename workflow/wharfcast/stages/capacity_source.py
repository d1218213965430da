"""Chooses between the published Weibull parameters and those of the project's own load tests."""

from collections.abc import Mapping

import pandas as pd

from wharfcast.problems import Problems
from wharfcast.settings.schema import Capacity
from wharfcast.stages import load_tests


def capacity_in_use(
    settings: Capacity, tables: Mapping[str, pd.DataFrame]
) -> tuple[Capacity, Problems]:
    """`tables` must hold load_test_fit if that is the source. Warnings name any fit not used."""
    if settings.source == "published":
        return settings, Problems()
    return load_tests.tested_weibulls(tables["load_test_fit"], settings)
