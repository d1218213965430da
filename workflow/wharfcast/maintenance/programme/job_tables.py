"""The queue's records as tables, with names, calendar years and reasons."""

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
    """A row for each record. A deck block's `number` is kept, and `members` set a job's class.

    The `item_number` is a job's row in the table of its own source.
    """
    table, as_of = pd.DataFrame(jobs).rename(columns={"block": "item_number"}), portfolio.as_of
    priced, others, listed = portfolio.priced, portfolio.others, portfolio.other_works
    source, number = jobs["source"], jobs["block"]

    def texts(*choices: tuple[Iterable[str], np.ndarray]) -> "pd.Series[str]":
        """Each source's names, with the place among them. Negative places count from the end."""
        names, places = list[str](), np.zeros(len(jobs), dtype=np.int64)
        for own, (listed_names, at) in enumerate(choices):
            first = len(names)
            names += listed_names
            places = np.where(
                source == own, first + at % np.int64(max(len(names) - first, 1)), places
            )
        return pd.Series(names, dtype="str").take(places).reset_index(drop=True)

    def of_others(column: str) -> list[tuple[Iterable[str], np.ndarray]]:
        return [(rows[column].tolist(), number) for rows in (others.items, listed)]

    types = [DECK_MEMBERS[members.type] for members in priced.stock.members]
    worst = [SCALES[name].worst for name in others.items["scale"].tolist()]
    restored = [g for own in others.methods["grades"] for g in (own, own and ALL_GRADES)]
    none, choice = ([""], number), jobs["treatment"]
    estimates = np.append(floats(listed["cost"]), np.nan)
    return table.assign(
        year=as_of + ints(table["year"]),
        free_from=as_of + ints(table["free_from"]),
        due=as_of + ints(table["due"]),
        number=np.where(source == DECKS, number, ALL_BLOCKS),
        work=np.where(source == OTHER_WORKS, number + 1, 0),
        estimate=estimates[np.where(source == OTHER_WORKS, number, -1)],
        facility=pd.Series(portfolio.labels.index).take(jobs["facility"]).reset_index(drop=True),
        block=texts(([*priced.blocks["block"].tolist(), ""], number), *of_others("block")),
        member=texts(none, *of_others("member")),
        members=texts((types, jobs["member"]), *of_others("member")),
        grade=texts(
            ([t.scale.worst for t in priced.tariffs], jobs["member"]), (worst, number), none
        ),
        action=texts(
            ([*repair.names, CLOSURE, ""], choice),
            ([*others.methods["method"], ""], choice // 2),
            (listed["method"].tolist(), number),
        ),
        grades=texts(none, ([*restored, ""], choice), none),
        part=jobs["percent"] / WHOLE,
    )


def with_committed(
    jobs: pd.DataFrame, committed: pd.DataFrame, ranking: pd.DataFrame, repair: Repair
) -> pd.DataFrame:
    """The named `jobs`, after each year's `committed` works in the order of the `ranking`."""
    decided = summed(committed.assign(work=0), [*_LINE, "job"], repair)
    rank = decided["facility"].map(ranking.set_index("facility")["rank"]).astype(float)
    decided = decided.assign(rank=rank).sort_values(["year", "rank", "facility", "block", "member"])
    is_first = ~decided.duplicated(_LINE)
    decided = decided.assign(
        place=is_first.groupby(decided["year"]).cumsum(), paid=decided["cost"], owed=0.0, part=1.0
    )
    taken = jobs["year"].map(decided.groupby("year")["place"].max()).fillna(0)
    jobs = jobs.assign(place=ints(jobs["place"] + taken))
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
    """The `works` with their jobs' first classes, reasons and units, numbered as they start."""
    firsts = _with_reasons(jobs[jobs["funded"]].drop_duplicates("job"), portfolio)
    firsts = firsts.set_index("job")[["class", *schemas.REASONS, *schemas.COSTED]]
    table = works.join(firsts, on="job")
    return table.assign(job=1 + firsts.index.get_indexer(pd.Index(table["job"])))


def queue_table(
    jobs: pd.DataFrame, portfolio: Portfolio, names: "pd.Series[str]", last_year: int
) -> pd.DataFrame:
    """A row for each block in each year until `last_year`, however many sections the block has."""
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
    funded = (
        rows[["place", "facility", "block", "member"]]
        .where(rows["funded"])
        .groupby(rows["year"])
        .ffill()
    )
    is_unstarted = rows["job"] == 0
    for_money = is_unstarted & rows["hold"].isin([Hold.NONE, Hold.ONE_YEAR])
    rows = rows.assign(
        behind=funded["place"].where(for_money),
        ahead_facility=funded["facility"],
        ahead_name=funded["facility"].map(names),
        ahead_block=funded["block"],
        ahead_member=funded["member"],
        share=rows["share"].clip(0, 1),
        urgency_score=rows["urgency"],
    )
    is_dated = (rows["hold"] != Hold.NO_PRICE) & (rows["class"] < PROTECTION_CLASS)
    rows = _with_reasons(
        rows,
        portfolio,
        (rows["added"].notna(), ["added"], reasons.with_added),
        (is_unstarted & (rows["hold"] > Hold.NONE), ["hold"], reasons.held),
        (for_money, _AHEAD, reasons.behind),
        (is_unstarted & is_dated, ["waits_until"], reasons.until),
        (~is_unstarted & rows["waits"], ["waits_until"], reasons.next_section),
    )
    return rows.assign(cause=np.array([*schemas.CAUSES, ""])[ints(rows["cause"].fillna(-1))])


def _next_starts(waiting: pd.DataFrame, jobs: pd.DataFrame) -> "pd.Series[float]":
    """The year in which each waiting job starts, or other work is done in its stead."""

    def first(later: pd.DataFrame, by: list[str]) -> "pd.Series[float]":
        pairs = waiting[[*by, "year"]].reset_index(names="row").merge(later[[*by, "year"]], on=by)
        pairs = pairs[pairs["year_y"] > pairs["year_x"]]
        return pairs.groupby("row")["year_y"].min().reindex(waiting.index).astype(float)

    starts = jobs[jobs["status"] == schemas.STARTS]
    # A block is free from the year after its last commitment.
    committed = waiting["free_from"] - 1
    own = first(starts, ["source", "item"]).mask(waiting["hold"] == Hold.COMMITMENT, committed)
    own = own.fillna(first(starts[starts["action"] == CLOSURE], ["facility"]))
    return own.mask(waiting["action"] == CLOSURE, first(starts, ["facility"]))
