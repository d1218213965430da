"""Schemas of the tables that describe a run."""

from wharfcast.tables.columns import FACILITY, number, table, text, whole

SCHEMAS = {
    "assessment": table([], {"as_of": whole()}),
    # A validated bridge, as JSON.
    "bridges": table([], {"definition": text()}),
    "problems": table(
        [],
        {
            "file": text(),
            "sheet": text(),
            "row": whole(1, optional=True),
            "column": text(),
            "facility": text(),
            "kind": text(),
            "message": text(),
        },
    ),
    "changes": table(
        ["facility"],
        {
            **FACILITY,
            **{f"rank_{when}": whole(1, optional=True) for when in ("before", "after")},
            **{f"urgency_{when}": whole(1, optional=True) for when in ("before", "after")},
            **{f"score_{when}": number(0, optional=True) for when in ("before", "after")},
            "newly_crossed": text(["", "caution", "end of life"]),
            "cause": text(),
        },
    ),
}
