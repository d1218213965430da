"""The queue's records as tables, with names, calendar years and reasons.

A *record* is one job in one year, with the fields of `queue.JOB`. Its `job` number is positive once
the job has begun, 0 while it waits, and negative for committed work. A *line* is a row of
queue.csv, which merges the records of a block's sections.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.scales import SCALES
from wharfcast.core.tables.frames import floats, ints
from wharfcast.decks.treatments.settings import CLOSURE, Repair
from wharfcast.maintenance import tables as schemas
from wharfcast.maintenance.other_members.offers import ALL_GRADES
from wharfcast.maintenance.programme import member_reasons, reasons
from wharfcast.maintenance.programme.equations.planning import DECKS, OTHER_WORKS
from wharfcast.maintenance.programme.equations.queue import (
    ALL_BLOCKS,
    PROTECTION_CLASS,
    WHOLE,
    Hold,
    Jobs,
)
from wharfcast.maintenance.programme.portfolio import Portfolio
from wharfcast.maintenance.programme.works import summed

# Each other `work` has a line of its own, even where it shares its block and member type.
_LINE = ["year", "facility", "block", "member", "work"]
_AHEAD = ["behind", "ahead_facility", "ahead_name", "ahead_block", "ahead_member"]


def named_jobs(jobs: Jobs, portfolio: Portfolio, repair: Repair) -> pd.DataFrame:
    """A row for each record, with names and calendar years in place of the queue's numbers.

    `item_number` is the job's row in its source's table. `number` is the same for a deck block, and
    `work` is the same counted from 1 for an other work. `member` is the type that is worked on
    (empty for a deck), and `members` is the type whose condition set the job's class.
    """
    table, as_of = pd.DataFrame(jobs).rename(columns={"block": "item_number"}), portfolio.as_of
    priced, others, other_works = portfolio.priced, portfolio.others, portfolio.other_works
    source, number = jobs["source"], jobs["block"]

    def texts(*by_source: tuple[Iterable[str], np.ndarray]) -> "pd.Series[str]":
        """Each job's name. `by_source` has, for each source, names and each job's index in them.

        The sources are in the order decks, other members, other works. An index of -1, which the
        queue uses for "none" or "all blocks", picks the source's last name.
        """
        names, places = list[str](), np.zeros(len(jobs), dtype=np.int64)
        for source_number, (source_names, at) in enumerate(by_source):
            first = len(names)
            names += source_names
            places = np.where(
                source == source_number, first + at % np.int64(max(len(names) - first, 1)), places
            )
        return pd.Series(names, dtype="str").take(places).reset_index(drop=True)

    def of_others(column: str) -> list[tuple[Iterable[str], np.ndarray]]:
        return [(rows[column].tolist(), number) for rows in (others.items, other_works)]

    types = [DECK_MEMBERS[members.type] for members in priced.stock.members]
    worst = [SCALES[name].worst for name in others.items["scale"].tolist()]
    # By choice (see `member_jobs.choice_of`): the grades treated by grade, then as a whole item.
    restored = [
        treated
        for grades in others.methods["grades"]
        for treated in (grades, ALL_GRADES if grades else "")
    ]
    no_name, choice = ([""], number), jobs["treatment"]
    estimates = np.append(floats(other_works["cost"]), np.nan)
    return table.assign(
        year=as_of + ints(table["year"]),
        free_from=as_of + ints(table["free_from"]),
        due=as_of + ints(table["due"]),
        number=np.where(source == DECKS, number, ALL_BLOCKS),
        work=np.where(source == OTHER_WORKS, number + 1, 0),
        estimate=estimates[np.where(source == OTHER_WORKS, number, -1)],
        facility=pd.Series(portfolio.labels.index).take(jobs["facility"]).reset_index(drop=True),
        block=texts(([*priced.blocks["block"].tolist(), ""], number), *of_others("block")),
        member=texts(no_name, *of_others("member")),
        members=texts((types, jobs["member"]), *of_others("member")),
        grade=texts(
            ([t.scale.worst for t in priced.tariffs], jobs["member"]), (worst, number), no_name
        ),
        action=texts(
            ([*repair.names, CLOSURE, ""], choice),
            ([*others.methods["method"], ""], choice // 2),
            (other_works["method"].tolist(), number),
        ),
        grades=texts(no_name, ([*restored, ""], choice), no_name),
        part=jobs["percent"] / WHOLE,
    )


def with_committed(
    jobs: pd.DataFrame, committed: pd.DataFrame, ranking: pd.DataFrame, repair: Repair
) -> pd.DataFrame:
    """The named `jobs` and the `committed` works in one table, with each record's `status`.

    Committed works take each year's first places, in the order of the `ranking`. `begun` and
    `finished` are the years of a job's first and last payments.
    """
    decided = summed(committed.assign(work=0), [*_LINE, "job"], repair)
    rank = decided["facility"].map(ranking.set_index("facility")["rank"]).astype(float)
    decided = decided.assign(rank=rank).sort_values(["year", "rank", "facility", "block", "member"])
    is_first = ~decided.duplicated(_LINE)
    decided = decided.assign(
        place=is_first.groupby(decided["year"]).cumsum(), paid=decided["cost"], owed=0.0, part=1.0
    )
    places_taken = jobs["year"].map(decided.groupby("year")["place"].max()).fillna(0)
    jobs = jobs.assign(place=ints(jobs["place"] + places_taken))
    table = pd.concat([decided.drop(columns="rank"), jobs], ignore_index=True)
    table = table.assign(funded=(table["paid"] > 0) | (table["owed"] == 0), waits=table["job"] == 0)
    table = table.sort_values(["year", "place", "waits"], kind="stable", ignore_index=True)
    by_job = table.assign(finished=table["year"].where(table["owed"] == 0)).groupby("job")
    begun = by_job["year"].transform("min")
    status = np.select(
        [table["job"] < 0, table["job"] == 0, table["year"] == begun],
        [schemas.COMMITTED, np.array(schemas.WAITS)[ints(table["hold"].fillna(0))], schemas.STARTS],
        schemas.CONTINUES,
    )
    return table.assign(
        status=status,
        begun=begun,
        finished=by_job["finished"].transform("max"),
        job_cost=table["cost"],
        job_class=table["class"],
        shown=table["share"].round(3),
    )


def _with_reasons(
    rows: pd.DataFrame, portfolio: Portfolio, *more: reasons.Sentence
) -> pd.DataFrame:
    """`rows` with `reason` and `reason_ja`: the sentences that any job may have, then `more`."""
    is_planned, continues = rows["job"] > 0, rows["status"] == schemas.CONTINUES
    return reasons.with_sentences(
        rows,
        reasons.of_class(rows),
        (
            rows["job_class"] == PROTECTION_CLASS,
            ["due", "delay", "saving", "cost_unit", "currency"],
            reasons.protection,
        ),
        (rows["is_added"].eq(True), ["job_class"], reasons.added),
        *member_reasons.of_class(rows, portfolio),
        ((rows["job"] >= 0) & ~continues, ["place"], reasons.place),
        (continues, ["place"], reasons.continued),
        (rows["job"] < 0, ["place"], reasons.committed),
        (
            (rows["source"] == DECKS) & is_planned & (rows["action"] == CLOSURE),
            ["action"],
            reasons.closure,
        ),
        (is_planned & (rows["part"] < 1), ["part"], reasons.section),
        (
            is_planned & (floats(rows["finished"]) != floats(rows["begun"])),
            ["begun", "finished", "job_cost", "cost_unit", "currency"],
            reasons.instalments,
        ),
        *more,
    )


def with_jobs(works: pd.DataFrame, jobs: pd.DataFrame, portfolio: Portfolio) -> pd.DataFrame:
    """The `works`, each with the class, reasons and cost unit of its job's first funded record.

    Jobs are numbered anew from 1, in the order in which they start.
    """
    firsts = _with_reasons(jobs[jobs["funded"]].drop_duplicates("job"), portfolio)
    firsts = firsts.set_index("job")[["class", *schemas.REASONS, *schemas.COSTED]]
    table = works.join(firsts, on="job")
    return table.assign(job=1 + firsts.index.get_indexer(pd.Index(table["job"])))


def queue_table(
    jobs: pd.DataFrame, portfolio: Portfolio, names: "pd.Series[str]", last_year: int
) -> pd.DataFrame:
    """The rows of queue.csv up to `last_year`: a line for each block and year, with its reasons.

    `jobs` is from `with_committed`, and `names` gives each facility's name.
    """
    rows = jobs[jobs["year"] <= last_year]
    rows = rows.assign(
        cost=rows["owed"] + rows["paid"],
        waits_until=_next_starts(rows[rows["waits"] & (rows["class"] < PROTECTION_CLASS)], jobs),
        added=rows["action"].where(rows["is_added"].eq(True)),
    )
    lines = rows.groupby(_LINE)
    rows = rows.assign(
        cost=lines["cost"].transform("sum", min_count=1),
        paid=lines["paid"].transform("sum"),
        added=lines["added"].transform("first"),
        waits=(rows["waits"] & (rows["class"] < PROTECTION_CLASS))
        .groupby(lines.ngroup())
        .transform("any"),
        waits_until=lines["waits_until"].transform("min"),
    )
    # A block's funded row comes before its waiting ones, and so speaks for the block.
    rows = rows.drop_duplicates(_LINE, ignore_index=True)
    # The nearest funded line above each line, which is the one that a waiting job is behind.
    funded_ahead = (
        rows[["place", "facility", "block", "member"]]
        .where(rows["funded"])
        .groupby(rows["year"])
        .ffill()
    )
    is_unstarted = rows["job"] == 0
    waits_for_money = is_unstarted & rows["hold"].isin([Hold.NONE, Hold.ONE_YEAR])
    rows = rows.assign(
        behind=funded_ahead["place"].where(waits_for_money),
        ahead_facility=funded_ahead["facility"],
        ahead_name=funded_ahead["facility"].map(names),
        ahead_block=funded_ahead["block"],
        ahead_member=funded_ahead["member"],
        share=rows["share"].clip(0, 1),
        urgency_score=rows["urgency"],
    )
    can_have_start_year = (rows["hold"] != Hold.NO_PRICE) & (rows["class"] < PROTECTION_CLASS)
    rows = _with_reasons(
        rows,
        portfolio,
        (rows["added"].notna(), ["added"], reasons.with_added),
        (is_unstarted & (rows["hold"] > Hold.NONE), ["hold"], reasons.held),
        (waits_for_money, _AHEAD, reasons.behind),
        (is_unstarted & can_have_start_year, ["waits_until"], reasons.until),
        (~is_unstarted & rows["waits"], ["waits_until"], reasons.next_section),
    )
    causes = rows["cause"].fillna(len(schemas.CAUSES))  # Committed work has no cause.
    return rows.assign(cause=np.array([*schemas.CAUSES, ""])[ints(causes)])


def _next_starts(waiting: pd.DataFrame, jobs: pd.DataFrame) -> "pd.Series[float]":
    """The year in which each waiting job starts, or other work is done in its stead."""

    def first(later: pd.DataFrame, by: list[str]) -> "pd.Series[float]":
        """For each waiting row, the first later year among the rows of `later` that match `by`."""
        pairs = waiting[[*by, "year"]].reset_index(names="row").merge(later[[*by, "year"]], on=by)
        pairs = pairs[pairs["year_y"] > pairs["year_x"]]
        return pairs.groupby("row")["year_y"].min().reindex(waiting.index).astype(float)

    starts = jobs[jobs["status"] == schemas.STARTS]
    # A block is free from the year after its last commitment.
    committed = waiting["free_from"] - 1
    start_year = first(starts, ["source", "item"]).mask(
        waiting["hold"] == Hold.COMMITMENT, committed
    )
    # Closing the facility does away with a repair, and any work there with a closure.
    start_year = start_year.fillna(first(starts[starts["action"] == CLOSURE], ["facility"]))
    return start_year.mask(waiting["action"] == CLOSURE, first(starts, ["facility"]))
