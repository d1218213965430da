"""Turns files as people save them into cells, headers, numbers and years.

`layout.read_tables` is the way in. It finds each table in a file, and `headers` says what its
columns hold. `records` then reads plain tables, and `decks.surveys.shapes` reads surveys.

    field    A column as the program names it, such as `facility`, whatever the user's header is.
    heading  What one header cell means: a field or a grade, and a unit.
    role     What a column is used for in its table. It is usually the column's field.
    scope    What a header says of all the cells under it, such as their span or member type.
    title    A field's value for a whole table, written above it: "Facility: North Pier".
    caption  Any line of text above a table.
    fold     To drop a word's case, spaces and punctuation, so that its spellings compare equal.
    account  The record of how a table was read, which reading.csv shows.
    words    As a parameter, the `Vocabulary` of headers and member types for a kind of table.

An index of a row or a column counts from 0. Only a `Place` has the row's number as Excel shows it.
"""
