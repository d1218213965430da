"""Sums the programme's works by facility and year, and divides each sum by the subsidy rate."""

import pandas as pd

from wharfcast.core.tables.schema import Tables
from wharfcast.maintenance.request.tables import REQUEST
from wharfcast.maintenance.tables import COSTED, REASONS

UNUSED_COLUMNS = {"works": set(REASONS)}
# The shares of a job that is paid in full add up to 1 within this.
_ROUNDING = 1e-9


def make_request(tables: Tables, _settings: object) -> Tables:
    """A facility with no `subsidy_rate` in the register gets no subsidy."""
    works = tables["works"][tables["works"]["in_programme"]]
    # Committed work with no arithmetic behind it is at a contract's stated cost.
    is_contract = works["committed"] & (works["working"] == "")
    works = works.assign(
        contract_cost=works["cost"].where(is_contract, 0.0), owed_cost=_owed(works)
    )
    sums = dict.fromkeys(["direct_cost", "cost", "contract_cost", "owed_cost"], "sum")
    request = works.groupby(["facility", "year"], as_index=False).agg(
        sums | dict.fromkeys(COSTED, "first")
    )
    rate = request["facility"].map(tables["facilities"].set_index("facility")["subsidy_rate"])
    subsidy = request["cost"] * rate.astype(float).fillna(0.0)
    request = request.assign(
        overheads=(request["cost"] - request["direct_cost"]).clip(lower=0),
        subsidy_rate=rate,
        subsidy=subsidy,
        own_cost=request["cost"] - subsidy,
    )
    return {"request": REQUEST.stack([request])}


def _owed(works: pd.DataFrame) -> "pd.Series[float]":
    """What each job has left to pay after these works, on its last row.

    It comes from the shares paid, since the plan may end before the job does.
    """
    share = works.drop_duplicates(["job", "year"]).groupby("job")["paid_share"].sum()
    share = share[share.between(_ROUNDING, 1 - _ROUNDING)]
    owed = works.groupby("job")["cost"].sum() * (1 - share) / share
    last = works["job"][works["year"].sort_values(kind="stable").index].drop_duplicates(keep="last")
    return last.map(owed).reindex(works.index).astype(float).fillna(0.0)
