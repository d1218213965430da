"""The table of single members: each one that has an id, at each survey."""

import pandas as pd

from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.keys import ListedMember, Survey


def member_table(surveys: list[Survey]) -> pd.DataFrame:
    """The members table. A member keeps the spelling of its id in its first survey."""
    listing = sorted(
        (s for s in surveys if s.listed),
        key=lambda survey: (survey.key.facility, survey.key.surveyed),
    )
    keys = pd.DataFrame(
        [(*s.key.without_block, canonical_block(s.key.block)) for s in listing],
        columns=["facility", "surveyed", "member", "block"],
    )
    members = [member for survey in listing for member in survey.listed]
    table = keys.loc[keys.index.repeat([len(s.listed) for s in listing])].reset_index(drop=True)
    table = table.join(pd.DataFrame(members, columns=list(ListedMember._fields)))
    same = table.groupby(["facility", "block", "member", "name"], sort=False)
    return table.assign(
        member_id=same["member_id"].transform("first"),
        previous_grade=same["grade"].shift().fillna(""),
    )
