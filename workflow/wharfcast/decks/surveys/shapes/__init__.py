"""From a survey table of any shape to its surveys.

`recognise` and `row_roles` give each column one role. `groups` finds the columns that describe one
subject. `melt` turns grades, ticks and counts alike into entries, which `sums` adds up. `amounts`
makes a survey of each sum. `totals`, `leftovers`, `lookalikes` and `defect_lists` only check.

A table either *lists members*, with a grade or a tick for each, or gives an amount for each grade.

    subject  What a grade is about: a facility, year, member type and block, with port and day.
    group    The columns that describe one subject on a row, such as d, c, b, a under 床版 (slab).
    grid     A table of grades whose columns are spans, blocks, member types or members.
    corner   A grid's header left of its grades, such as 部材＼スパン (member by span).
    item     An inspection item, such as cracking. A member takes the grade of its worst item.
    amount   A count of members, a share or an extent.
    extent   An area or a length.
    entry    One amount in one grade, with its row and column.
    lot      The entries of one subject, or of one group on one row of counts.

`sheets/__init__.py` defines field, role, scope and title. Japanese that recurs here: 劣化度
(deterioration grade), 部材 (member), 部材数 (number of members), スパン (span), 割合 (share),
上部工 (superstructure), 前回 and 今回 (the previous survey and this one).
"""
