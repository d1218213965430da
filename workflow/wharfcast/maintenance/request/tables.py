"""The schema of the budget request."""

from wharfcast.core.tables import columns as col
from wharfcast.core.tables.schema import Schema
from wharfcast.maintenance.tables import COSTED

REQUEST = Schema(
    "request",
    ["year", "facility"],
    **col.FACILITY,
    year=col.YEAR,
    direct_cost=col.AMOUNT,
    overheads=col.AMOUNT,
    cost=col.AMOUNT,
    subsidy_rate=col.OPTIONAL_SHARE,
    subsidy=col.AMOUNT,
    own_cost=col.AMOUNT,
    contract_cost=col.AMOUNT,
    **COSTED,
    owed_cost=col.AMOUNT,
)
