"""What the measurements say of each block, in the form in which the ranking and the plan use it."""

import pandas as pd

from wharfcast.core.messages import stock
from wharfcast.core.tables import columns as col
from wharfcast.core.tables.schema import Schema, Tables

WALL, ANODE, POTENTIAL = stock("wall thickness"), stock("anode mass"), stock("potential")
CATHODIC_PROTECTION = "cathodic_protection"

# The worst reading of each kind in each block; an empty block is the whole facility. `reading` and
# `limit` are in mm, kg or mV. `repaired` is the year of a repair since the reading, which
# `limit_year` allows for. `life_years` is how long a new wall or new anodes would last.
MEASURED_LIMITS = Schema(
    "measured_limits",
    ["facility", "block", "member", "measurement"],
    **col.FACILITY,
    block=col.text(),
    member=col.text(),
    measurement=col.text([WALL, ANODE, POTENTIAL]),
    surveyed=col.YEAR,
    reading=col.number(),
    limit=col.number(),
    limit_year=col.YEAR,
    life_years=col.OPTIONAL_AMOUNT,
    repaired=col.OPTIONAL_WHOLE,
    reason=col.text(),
    reason_ja=col.text(),
    **col.SOURCE,
)


def measured_limits(tables: Tables) -> pd.DataFrame:
    """Empty for a project with no measurements."""
    return tables["measured_limits"] if "measured_limits" in tables else MEASURED_LIMITS.empty()
