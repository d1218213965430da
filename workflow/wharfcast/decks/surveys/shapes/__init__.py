"""From a survey table of any shape to its surveys.

`recognise` and `row_roles` give each column one role. `groups` finds the columns that describe one
subject. `melt` turns grades, ticks and counts alike into one long table, which `sums` adds up.
"""
