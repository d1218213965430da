"""The grades of each block at its latest survey, for the members that no map shows."""

import pandas as pd

from wharfcast.core.members import in_listed_order, plural
from wharfcast.core.tables.frames import records
from wharfcast.decks.shares import by_scale, shares_of
from wharfcast.decks.surveys.blocks import in_order
from wharfcast.export.form import Column, Form
from wharfcast.export.results import Facility

_SURVEY = ["member", "block", "surveyed"]


def write(form: Form, facility: Facility) -> None:
    t, table = facility.results.wording.t, _unmapped(facility)
    for scale, rows in by_scale(table):
        form.heading(t("Members by grade at the latest survey"))
        form.table(
            [
                Column(t("Members"), 4),
                Column(t("Block"), 3),
                Column(t("Surveyed"), 2),
                *(Column(grade, 2, "0") for grade in scale.grades),
                Column(t("Total"), 2, "0"),
            ],
            (
                [
                    t(plural(row.member)),
                    row.block or t("Whole"),
                    row.surveyed,
                    # A survey that gave only shares has no number of members to show.
                    *(share * row.members if row.has_count else f"{share:.0%}" for share in shares),
                    row.members if row.has_count else "–",
                ]
                for row, shares in zip(records(rows), shares_of(rows, scale), strict=True)
            ),
            font_size=7.5,
        )


def _unmapped(facility: Facility) -> pd.DataFrame:
    condition, members = facility.tables["condition"], facility.tables["members"]
    table = facility.tables["evidence"].merge(condition[condition["weight"] > 0][_SURVEY])
    mapped = pd.MultiIndex.from_frame(members[_SURVEY])
    table = table[~pd.MultiIndex.from_frame(table[_SURVEY]).isin(mapped)]
    orders = {"member": in_listed_order(table["member"]), "block": ["", *in_order(table["block"])]}
    return table.sort_values(
        list(orders), key=lambda column: column.map(orders[str(column.name)].index)
    )
