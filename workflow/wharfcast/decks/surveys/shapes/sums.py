"""Adds the entries up by grade, with each member counted once."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, repeat

from wharfcast.core.messages import Message
from wharfcast.core.scales import SCALE_OF_GRADE, Scale
from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.facility_names import plain_port
from wharfcast.decks.surveys.keys import Key, ListedMember
from wharfcast.decks.surveys.shapes.figures import EXTENT, PERCENT, SEVERITY, AmountParser
from wharfcast.decks.surveys.shapes.groups import EXTENTS, Group
from wharfcast.decks.surveys.shapes.melt import AT_COLUMN, AT_GRADE, AT_ID, AT_ROW, Entry, Lot
from wharfcast.decks.surveys.shapes.member_ids import member_name
from wharfcast.decks.surveys.shapes.member_places import listed_member
from wharfcast.decks.surveys.shapes.subjects import Subject
from wharfcast.decks.surveys.visits import visit_numbers
from wharfcast.decks.surveys.vocabulary import is_extent_unit
from wharfcast.sheets.cells import quoted, text_of
from wharfcast.sheets.numbers import Quantity
from wharfcast.sheets.table import Table

# Shares may miss the whole by this much, since they are printed rounded.
SHARE_SLACK = 0.02 + 1e-9


@dataclass(slots=True)
class Sum:
    """The amounts by grade, sound first, of one block in one visit or of one row of counts.

    Attributes:
        subjects: Those of its lots. A total has none.
        unit: PERCENT, EXTENT, or "" for plain numbers.
        names: Each member's grade by its name, as in `Survey.member_ids`.
        first: The index of its first row.
        last: The index of its last row.
        stated: The figure in the group's total column.
        listed: The members that have an id.
    """

    subjects: list[Subject]
    group: Group
    entries: list[Entry]
    scale: Scale
    amounts: list[float]
    total: float
    unit: str
    names: dict[str, str]
    first: int
    last: int
    stated: Quantity | None
    listed: tuple[ListedMember, ...]

    @property
    def is_whole_numbers(self) -> bool:
        return all(map(float.is_integer, self.amounts))

    def adds_up_to(self, whole: float) -> bool:
        return abs(self.total / (100 if self.unit == PERCENT else whole) - 1) <= SHARE_SLACK


def add_up(table: Table, lots: list[Lot], amount: AmountParser) -> list[Sum]:
    """A sum for each block and visit of a list of members, or for each lot of counts."""
    lots = [lot for lot in lots if lot.entries]
    lots_by_sum = (
        _visits(table, lots) if lots and lots[0].group.lists_members else ([n] for n in lots)
    )
    return [summed for parts in lots_by_sum if (summed := _sum(table, parts, amount))]


def _visits(table: Table, lots: list[Lot]) -> Iterator[list[Lot]]:
    """The lots of one block in one visit, which may cover several days and spans."""
    subjects = [(lot.subject, lot) for lot in lots if lot.subject]
    ports: dict[str, set[str]] = {}
    for subject, _ in subjects:
        ports.setdefault(subject.key.facility, set()).add(plain_port(subject.port))
    blocks: dict[tuple[object, ...], list[tuple[Subject, Lot]]] = {}
    for subject, lot in subjects:
        # A port that is written only once, as merged cells leave it in CSV, holds for the rest.
        port = plain_port(subject.port) if len(ports[subject.key.facility] - {""}) > 1 else ""
        block = (
            *subject.key.without_block,
            canonical_block(subject.key.block),
            port,
            subject.is_recalled,
        )
        blocks.setdefault(block, []).append((subject, lot))
    for parts in blocks.values():
        days = {subject.day for subject, _ in parts if subject.day}
        if len(days) < 2:
            yield [lot for _, lot in parts]
            continue
        numbers = visit_numbers(days, table.place(parts[0][1].first), table.problems)
        visits: dict[int, list[Lot]] = {}
        for subject, lot in parts:
            visit = numbers[subject.day] if subject.day else max(numbers.values())
            visits.setdefault(visit, []).append(lot)
        yield from visits.values()


def _sum(table: Table, lots: list[Lot], amount: AmountParser) -> Sum | None:
    """The lots added up by grade. None if all is nought, or if the grades are on two scales."""
    subject, group, first, entries = lots[0]
    subjects, names, last = [subject] if subject else [], dict[str, str](), first
    listed: tuple[ListedMember, ...] = ()
    if group.lists_members:
        subjects = [lot.subject for lot in lots if lot.subject]
        last = max(lot.entries[-1][AT_ROW] for lot in lots)
        entries, names, listed = _each_member_once(table, lots, subjects)
    elif subject and (subject.span or entries[0][AT_ID]):
        names = {member_name(subject.span, entries[0][AT_ID]): ""}
    scale, unit = SCALE_OF_GRADE[lots[0].entries[0][AT_GRADE]], ""
    amounts = dict.fromkeys(scale.grades, 0.0)
    try:
        for _, _, _, grade, (value, entry_unit) in entries:
            amounts[grade] += value
            unit = entry_unit or unit
    except KeyError:
        message = Message("{key} mixes grades {grades}; expected one scale, 0-V or d-a")
        grades = ", ".join(sorted({entry[AT_GRADE] for entry in entries}))
        if subject:
            table.error(
                "two scales",
                first,
                entries[0][AT_COLUMN],
                message.format(key=subject.key, grades=grades),
            )
        return None
    if unit == PERCENT:
        # Among percentages, a bare 0.6 is a fraction if the row then comes nearer to the whole.
        # Read as 60%, it adds 99 times its value to what has been counted already.
        additions = [(grade, 99 * n.value) for _, _, _, grade, n in entries if not n.unit]
        shortfall = 100 - sum(amounts.values())
        if sum(addition for _, addition in additions) < 2 * shortfall:
            for grade, addition in additions:
                amounts[grade] += addition
    fields = table.header.fields
    in_extents = "unit" in fields and is_extent_unit(text_of(table.given(first, "unit")))
    if group.holds == EXTENTS or "extent" in fields or (in_extents and not group.lists_members):
        unit = EXTENT
    stated = table.parse(first, group.total, amount) if subject and group.total else None
    values = [*amounts.values()]
    total = sum(values)
    summed = Sum(
        subjects, group, entries, scale, values, total, unit, names, first, last, stated, listed
    )
    return summed if summed.total else None


def _each_member_once(
    table: Table, lots: list[Lot], subjects: list[Subject]
) -> tuple[list[Entry], dict[str, str], tuple[ListedMember, ...]]:
    """The entries that count, and a `Sum`'s `names` and `listed`.

    A member with a row for each inspection item takes its worst grade. Any other repeat is
    reported, and only its first row counts.
    """
    named: dict[str, Entry] = {}
    spans: dict[str, str] = {}
    unnamed: list[Entry] = []
    item, id_column = table.header.fields.get("item"), table.header.fields.get("member_id")
    items_seen, merged = set[tuple[str, str]](), table.sheet.merged
    pairs = chain(
        *(zip(lot.entries, repeat(s.span)) for lot, s in zip(lots, subjects, strict=True))
    )
    key = subjects[0].key
    for entry, span in sorted(pairs, key=lambda pair: pair[0][AT_ROW]) if len(lots) > 1 else pairs:
        index, column, member_id, grade, _ = entry
        if item and not member_id:
            span_and_item = span, text_of(table.given(index, "item"))
            if id_column or span_and_item in items_seen:
                message = Message(
                    "lists inspection items of {key}, but not which member this one belongs to."
                    " Fill in a column member_id (部材番号) on every row; or, if each row is"
                    " another member, map {label} to ignore under inputs.column_aliases"
                ).format(key=key, label=quoted(item.name))
                table.error("item without a member", index, id_column or item, message)
                continue
            items_seen.add(span_and_item)
        elif not member_id:
            row = table.sheet.rows[index]
            # One grade may be written across several spans, each of which has its own header.
            if (index, column.index) in merged and not (
                any(column.scope) and row[column.index - 1] == row[column.index]
            ):
                message = Message(
                    "is merged with the row above, so the number of members is unclear; unmerge it"
                )
                table.error("merged grade", index, column, message)
            unnamed.append(entry)
            continue
        earlier = named.setdefault(name := member_name(span, member_id), entry)
        if earlier is entry:
            spans[name] = span
            continue
        if not item:
            _report_repeat(table, entry, earlier, key)
        elif SCALE_OF_GRADE[grade] != SCALE_OF_GRADE[earlier[AT_GRADE]]:
            unnamed.append(entry)  # so that the mixture is reported
        elif SEVERITY[grade] > SEVERITY[earlier[AT_GRADE]]:
            named[name] = entry
    names = {name: entry[AT_GRADE] for name, entry in named.items()}
    members = tuple(listed_member(table, spans[name], entry) for name, entry in named.items())
    if unnamed:
        # Unnamed members of different spans are still known to be different members.
        names = {member_name(subject.span, ""): "" for subject in subjects}
    if "" in names:  # Some members have neither an id nor a span.
        names = {}
    return [*named.values(), *unnamed], names, members


def _report_repeat(table: Table, entry: Entry, earlier: Entry, key: Key) -> None:
    """Warn of a member that is listed twice, or refuse it if the two grades differ."""
    (index, _, name, grade, _), column = entry, table.header.fields.get("member_id")
    message = Message("member {name} of {key} is also on row {earlier}").format(
        name=quoted(name), key=key, earlier=earlier[AT_ROW] + 1
    )
    if grade == earlier[AT_GRADE]:
        message = Message("{message}; it counts once").format(message=message)
        table.warn("repeated member", index, column, message)
        return
    message += Message(
        ", graded {earlier_grade} there and {grade} here; expected one grade"
    ).format(earlier_grade=earlier[AT_GRADE], grade=grade)
    message += Message(
        ". If a column tells the rows apart, map it to item or span under inputs.column_aliases"
    )
    table.error("repeated member", index, column, message)
