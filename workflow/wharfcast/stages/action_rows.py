"""A branch's part of the list of actions."""

from collections.abc import Mapping, Sequence

import pandas as pd

from wharfcast.tables.schemas import dtypes


def action_table(rows: Sequence[Mapping[str, object]]) -> pd.DataFrame:
    """Typed as in actions.csv, less the `kind` that `list_actions` adds."""
    types = {column: kind for column, kind in dtypes("actions").items() if column != "kind"}
    return pd.DataFrame(list(rows), columns=list(types)).astype(types)
