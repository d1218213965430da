"""Every table's schema, by the name of its file."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from wharfcast.core.tables import common, measured
from wharfcast.core.tables.files import read_csv, write_csv
from wharfcast.core.tables.schema import Schema
from wharfcast.decks.forecast import tables as forecast
from wharfcast.decks.ranking import tables as ranking
from wharfcast.decks.rates import tables as rates
from wharfcast.decks.surveys import tables as surveys
from wharfcast.girders import tables as girders
from wharfcast.load_tests import tables as load_tests
from wharfcast.maintenance import tables as maintenance
from wharfcast.maintenance.inspections import tables as inspections
from wharfcast.maintenance.request import tables as request
from wharfcast.maintenance.scenarios import tables as scenarios
from wharfcast.measurements import tables as measurements
from wharfcast.sheets import tables as sheets
from wharfcast.steel import tables as steel

_MODULES = (
    *(common, sheets, surveys, rates, forecast, ranking),
    *(measured, measurements),
    *(maintenance, request, scenarios, inspections, load_tests, girders, steel),
)
SCHEMAS = {
    schema.name: schema
    for module in _MODULES
    for schema in vars(module).values()
    if isinstance(schema, Schema)
}


def write_table(name: str, table: pd.DataFrame, path: Path) -> None:
    write_csv(SCHEMAS[name], table, path)


def read_table(
    path: Path | str, name: str | None = None, *, without: Collection[str] = ()
) -> pd.DataFrame:
    """A result table with its types, less the columns `without`.

    `name` is its schema, by default the file's own name.
    """
    return read_csv(SCHEMAS[name or Path(path).stem], Path(path), without)
