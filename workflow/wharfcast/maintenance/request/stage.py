"""Sums the programme's works by facility and year, and divides each sum by the subsidy rate."""

from wharfcast.core.tables.schema import Tables
from wharfcast.maintenance.request.tables import REQUEST
from wharfcast.maintenance.tables import COSTED, REASONS

UNUSED_COLUMNS = {"works": set(REASONS)}


def make_request(tables: Tables, _settings: object) -> Tables:
    """A facility with no `subsidy_rate` in the register gets no subsidy."""
    works = tables["works"][tables["works"]["in_programme"]]
    # Committed work with no arithmetic behind it is at a contract's stated cost.
    is_contract = works["committed"] & (works["working"] == "")
    works = works.assign(contract_cost=works["cost"].where(is_contract, 0.0))
    sums = dict.fromkeys(["direct_cost", "cost", "contract_cost"], "sum")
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
