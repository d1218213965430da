"""Decides whether a table's sums are counts or shares, and makes a survey of each."""

from operator import attrgetter

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.keys import Survey
from wharfcast.decks.surveys.shapes.figures import EXTENT, PERCENT
from wharfcast.decks.surveys.shapes.groups import SHARES
from wharfcast.decks.surveys.shapes.melt import AT_AMOUNT, AT_ID
from wharfcast.decks.surveys.shapes.member_ids import ONE_FOR_SEVERAL
from wharfcast.decks.surveys.shapes.row_roles import COUNTS_MEMBERS
from wharfcast.decks.surveys.shapes.sums import Sum
from wharfcast.sheets.cells import quoted
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import fold, is_total

# Few facilities have more members of one type, but many have more square metres or feet.
_MANY_MEMBERS = 1000
_PORT, _DAY = attrgetter("port"), attrgetter("day")


def whole_of(table: Table, sums: list[Sum]) -> float | None:
    """What a row of shares adds up to, 1 or 100; or None if the sums count members.

    The evidence is taken in order: percent signs and headers, fractions, a column with the number
    of members, and last the rows' own totals, which get a warning because they may mislead.
    """
    if not sums or (sums[0].group.lists_members and all(row.unit != PERCENT for row in sums)):
        return None
    rows_adding_to = {whole: sum(row.adds_up_to(whole) for row in sums) for whole in (1, 100)}
    are_fractions = all(max(row.amounts) <= 1 for row in sums if row.unit != PERCENT)
    whole = 1 if rows_adding_to[1] > rows_adding_to[100] or are_fractions else 100
    fitting_rows = rows_adding_to[whole]
    if any(row.unit == PERCENT or row.group.holds == SHARES for row in sums):
        return whole
    if not all(row.is_whole_numbers for row in sums):
        return whole if 2 * fitting_rows >= len(sums) or are_fractions else None
    if not fitting_rows:
        return None
    # 60, 30, 10 and 0 beside "40 members" must be percentages.
    mismatches = [n != row.total for row in sums if (n := _stated_members(row, whole)) is not None]
    if 2 * sum(mismatches) > len(mismatches) and 2 * fitting_rows > len(sums):
        return whole
    states_members, names_members = bool(mismatches), bool(sums[0].entries[0][AT_ID])
    # One mistyped row does not make a table of percentages into counts.
    rows_needed = len(sums) if whole == 1 else 0.75 * len(sums)
    if fitting_rows < rows_needed or states_members or names_members:
        return None
    if whole == 1:
        message = Message(
            "every row adds up to 1, so the table is read as shares; add a members column if"
            " each is one member"
        )
    else:
        message = Message(
            "most rows add up to about 100, and the table is read as counts; if these are"
            " percentages, write % in the headers. Only the weight of each row depends on it"
        )
    table.warn("counts or shares", table.header.row, None, message)
    return 1 if whole == 1 else None


def _stated_members(row: Sum, whole: float) -> float | None:
    """The figure in the row's total column, unless that is just the shares' own sum."""
    column, stated = row.group.total, row.stated
    if column is None or stated is None or stated.unit == PERCENT or column.heading.is_share:
        return None
    return None if is_total(column.label) and abs(stated.value / whole - 1) < 0.05 else stated.value


def survey_of(table: Table, row: Sum, whole: float | None) -> Survey | None:
    """The survey in a sum, or None after reporting a fault. `whole` is from `whole_of`."""
    total, subjects = row.total, row.subjects
    if row.unit == EXTENT:
        members, is_valid = None, True
    elif whole:
        members = _stated_members(row, whole)
        is_valid = _check_shares(table, row, whole, members)
    else:
        members, is_valid = total, _check_counts(table, row)
    if not is_valid:
        return None
    # By position, which is quicker than by name, as this runs for every row of counts.
    return Survey(
        subjects[0].key,
        table.place(row.first),
        row.scale,
        tuple([amount / total for amount in row.amounts]),
        None if members is None else round(members),
        row.last + 1,
        table.sources,
        row.names,
        max(map(_PORT, subjects)),  # Any name sorts after an empty one.
        tuple(sorted(filter(None, set(map(_DAY, subjects))))),
        subjects[0].is_recalled,
        row.listed,
    )


def _check_counts(table: Table, row: Sum) -> bool:
    """Report fractional counts, and one member for a range of ids. True if all are whole."""
    fractions = [] if row.is_whole_numbers else [e for e in row.entries if e[AT_AMOUNT].value % 1]
    for index, column, _, _, amount in fractions:
        message = Message(
            "found {value:.10g}; expected a whole number of members. The table is read as"
            " counts because its rows do not add up to 1 or 100, as shares would"
        ).format(value=amount.value)
        table.error("fractional count", index, table.header.fields.get("amount", column), message)
    if row.total == 1 and "~" in (name := row.entries[0][AT_ID]) and not row.group.lists_members:
        table.error("several members", row.first, None, ONE_FOR_SEVERAL.format(found=quoted(name)))
    return not fractions


def _check_shares(table: Table, row: Sum, whole: float, members: float | None) -> bool:
    """Whether the shares add up and `members` is a whole number. If not, report it."""
    if not row.adds_up_to(whole):
        found = ", ".join(f"{c.label} = {amount.value:.10g}" for _, c, _, _, amount in row.entries)
        message = Message("the shares ({found}) add up to {total:.4g}%; expected 98% to 102%")
        message = message.format(
            found=found, total=row.total * (1 if row.unit == PERCENT else 100 / whole)
        )
        table.error("shares do not add up", row.first, None, message)
    elif members is not None and (members < 1 or members % 1):
        message = Message(
            "found {members:.10g}; expected the number of members graded, a whole number from 1"
        )
        table.error("member count", row.first, row.group.total, message.format(members=members))
    else:
        return True
    return False


def check_large_counts(table: Table, sums: list[Sum]) -> None:
    """Warn of a count so large that it may be an area, unless a header says it is members."""
    # A total that comes from as many entries is a list of members, however long.
    large = (row for row in sums if row.total > _MANY_MEMBERS and row.total > len(row.entries))
    row = next(large, None)
    columns = [*table.header.values, *table.header.having("members", "amount")]
    texts = (fold(text) for column in columns for text in column.above)
    if (
        row
        and not any(map(COUNTS_MEMBERS.search, texts))
        and not any(c.heading.is_alias for c in columns)
    ):
        message = Message(
            "adds up to {total:,.0f}, which looks like an area or a length, but is read as that"
            " many members. If it is one, write its unit in the headers, as in a (m2); if not, add"
            " a column headed members (部材数)"
        )
        table.warn("counts or areas", row.first, None, message.format(total=row.total))
