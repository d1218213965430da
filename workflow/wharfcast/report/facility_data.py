"""Each facility's details, packed so that the page unpacks only those that a reader opens."""

import base64
import gzip
import io
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic_core import to_json

from wharfcast.core.garbage_collection import release_free_memory
from wharfcast.core.members import in_listed_order
from wharfcast.core.scales import ALL_SHARE_COLUMNS, Scale
from wharfcast.core.tables.frames import among
from wharfcast.core.tables.measured import measured_limits
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.model_course import expected_shares
from wharfcast.decks.ranking.ratings import latest_ratings
from wharfcast.decks.shares import SERIES, shares_of
from wharfcast.decks.surveys.evidence import whole_surveys
from wharfcast.maintenance.tables import REASONS
from wharfcast.report.due import INSPECTIONS, is_failed_block, is_on_deck
from wharfcast.report.measured import MEASUREMENTS, lives
from wharfcast.report.member_maps import laid_out, notable
from wharfcast.report.wording import Wording

PER_PACK = 200
# Rows of members.csv, so that a national page can still be sent by mail.
MOST_MAPPED = 300_000
_SHARES = [*SERIES, "scale", *ALL_SHARE_COLUMNS]
_SOURCE = ["source_file", "source_sheet", "source_row"]


def facility_packs(
    tables: dict[str, pd.DataFrame], as_of: int, horizon: int, wording: Wording
) -> tuple[list[str], set[str]]:
    """The packs, and the characters that the page's font needs for them.

    A pack is gzipped JSON in base 64, with every table's rows for `PER_PACK` facilities in the
    order of the ranking. A row's `at` is its facility's place in the ranking, from 0.
    """
    order = pd.Index(tables["ranking"]["facility"])
    characters: set[str] = set()
    # Each pack is compressed as it grows: as plain JSON, a national portfolio's take 200 MB.
    packs = [io.BytesIO() for _ in range(0, len(order), PER_PACK)]
    streams = [gzip.GzipFile(fileobj=pack, mode="wb", compresslevel=6, mtime=0) for pack in packs]
    for number, (name, table) in enumerate(_details(tables, as_of, horizon)):
        at = order.get_indexer(pd.Index(table["facility"]))
        columns = _plain_columns(table.drop(columns="facility").assign(at=at), wording)
        places = np.argsort(at, kind="stable")
        ends = np.searchsorted(at[places], np.arange(PER_PACK, len(order), PER_PACK))
        for stream, rows in zip(streams, np.split(places, ends), strict=True):
            text = to_json({key: values[rows].tolist() for key, values in columns.items()})
            stream.write(b'%b"%b":%b' % (b"," if number else b"{", name.encode(), text))
            characters.update(() if text.isascii() else text.decode())
        del table, columns
        release_free_memory()
    for stream in streams:
        stream.write(b"}")
        stream.close()
    return [base64.b64encode(pack.getvalue()).decode() for pack in packs], characters


def _plain_columns(table: pd.DataFrame, wording: Wording) -> dict[str, NDArray[Any]]:
    """The table's columns, translated and ready for JSON, with None for a missing value.

    Shares on either scale become `share0`, `share1`, … in thousandths, which pack smaller.
    """
    columns: dict[str, NDArray[Any]] = {}
    if "scale" in table:
        shares = np.zeros((len(table), max(len(scale.grades) for scale in Scale)))
        for scale in Scale:
            shares[:, : len(scale.grades)] += np.nan_to_num(shares_of(table, scale))
        columns = {
            f"share{place}": values
            for place, values in enumerate(np.rint(1000 * shares.T).astype(int))
        }
        table = table.drop(columns=ALL_SHARE_COLUMNS).rename(columns={"scale": "grades"})
    for name, values in wording.table(table).items():
        rounded = values.round(4) if values.dtype == float else values
        is_plain = isinstance(values.dtype, np.dtype) and not values.hasnans
        if values.dtype == "str":
            codes, texts = pd.factorize(values)
            columns[str(name)] = texts.to_numpy(dtype=object)[codes]
        else:
            columns[str(name)] = (
                rounded.to_numpy()
                if is_plain
                else np.where(values.isna(), np.array(None), rounded.astype(object))
            )
    return columns


def _ordered(table: pd.DataFrame) -> pd.DataFrame:
    """`order` sorts the member types as engineers list them, with all types together last."""
    types = [*in_listed_order(set(table["member"].unique()) - {""}), ""]
    return table.assign(order=pd.Index(types).get_indexer(pd.Index(table["member"])))


def _mapped(tables: Tables) -> pd.DataFrame:
    """The members of as many facilities as fit, from the top of the ranking."""
    members = tables["members"]
    counts = members["facility"].value_counts().reindex(tables["ranking"]["facility"]).dropna()
    return laid_out(members[members["facility"].isin(counts.index[counts.cumsum() <= MOST_MAPPED])])


def _actions(actions: pd.DataFrame) -> pd.DataFrame:
    of_decks = actions[actions["kind"] == "deck"].rename(columns={"asset": "facility"})
    return of_decks.drop(columns=["kind", "name"]).assign(
        is_failed=is_failed_block(of_decks),
        is_on_deck=is_on_deck(of_decks),
        is_inspection=of_decks["action"].isin(INSPECTIONS),
    )


def _ratings(ratings: pd.DataFrame, horizon_year: int) -> pd.DataFrame:
    """The latest ratings, and each whole member type's forecast rating at the horizon."""
    ahead = ratings[(ratings["basis"] == "forecast") & (ratings["year"] == horizon_year)]
    rows = pd.concat([latest_ratings(ratings), ahead[ahead["block"] == ""]], ignore_index=True)
    rows["is_forecast"] = rows["basis"] == "forecast"
    return _ordered(rows[[*SERIES, "block", "rating", "is_forecast"]])


def _details(tables: Tables, as_of: int, horizon: int) -> Iterator[tuple[str, pd.DataFrame]]:
    """The tables behind a facility's details, by the names that the page's script uses.

    Each is made only when it is wanted, so that a national portfolio's fit in memory.
    """
    register, queue, inspections = tables["facilities"], tables["queue"], tables["inspections"]
    has_members = among(register["facility"], tables["members"]["facility"])
    register = register[["facility", "built", "importance", *_SOURCE]]
    yield "register", register.assign(has_members=has_members)
    yield "standing", tables["ranking"][["facility", *REASONS]]
    yield "actions", _actions(tables["actions"])
    yield "ratings", _ratings(tables["ratings"], as_of + horizon)
    yield from _surveyed(tables)
    yield from _forecast(tables, as_of + horizon)
    yield "limits", measured_limits(tables)[["facility", "limit_year", *REASONS]]
    for name, (_, shown) in MEASUREMENTS.items():
        if name in tables:
            yield name, tables[name][["facility", *(column.name for column in shown)]]
    yield "blocks", _capacities(tables["capacity"], as_of + horizon)
    waiting = queue[["facility", "block", "member", "action", *REASONS]]
    yield "queue", waiting[~queue["funded"] & (queue["year"] == as_of)].assign(is_on_deck=True)
    yield "work", tables["work_parts"][["facility", "block", "year"]].drop_duplicates()
    intervals = ["best_interval", "early_interval", "late_interval"]
    yield "inspections", inspections[[*SERIES, "next_year", "required_year", "cause", *intervals]]


def _surveyed(tables: Tables) -> Iterator[tuple[str, pd.DataFrame]]:
    """The details of what was seen: the members' maps, the surveys, and the fits to them."""
    members = _mapped(tables)
    yield "members", _ordered(members.drop(columns=["previous_grade", "is_worst", "worsened"]))
    yield "notable", _ordered(notable(members)).sort_values("order", kind="stable")
    yield "surveys", tables["surveys"][[*_SHARES, "surveyed", "block", "members", *_SOURCE]]
    seen = whole_surveys(tables["evidence"])
    yield "seen", seen[[*_SHARES, "surveyed"]]
    fitted = expected_shares(seen, tables["fits"], tables["repaired_course"])
    yield "fitted", fitted[[*_SHARES, "surveyed", "model", "rate", "poor_fit", "repaired"]]


def _forecast(tables: Tables, horizon_year: int) -> Iterator[tuple[str, pd.DataFrame]]:
    """The details of what is forecast: the rates, the grades with and without work, and lives."""
    rates, planned, lifetime = tables["forecast_rates"], tables["repair_forecast"], lives(tables)
    shown = _ordered(rates[[*SERIES, "pooled", "rate", "rate_low", "rate_high", "note"]])
    yield "rates", shown.assign(origin=rates["source"]).sort_values("order", kind="stable")
    means = dict.fromkeys(["mean_grade", "mean_grade_low", "mean_grade_high"], 2)
    yield "forecast", tables["forecast"][[*_SHARES, "year", *means]].round(means)
    planned = planned[(planned["option"] == "planned") & (planned["year"] == horizon_year)]
    yield "planned", planned[[*SERIES, "mean_grade"]].round(means)
    life = ["life_year", "life_year_low", "life_year_high", "life_probability", "uncharted"]
    yield "lifetime", lifetime[[*SERIES, *life]].assign(state=lifetime["status"])


def _capacities(capacity: pd.DataFrame, horizon_year: int) -> pd.DataFrame:
    """Each block's capacity ratio at its latest survey, and `later` at the horizon."""
    key, is_block = [*SERIES, "block"], capacity["block"] != ""
    surveyed = capacity[is_block & (capacity["basis"] == "survey")].drop_duplicates(
        key, keep="last"
    )
    is_later = is_block & (capacity["basis"] == "forecast") & (capacity["year"] == horizon_year)
    later = capacity[is_later][[*key, "capacity_ratio"]].rename(columns={"capacity_ratio": "later"})
    return surveyed[[*key, "year", "capacity_ratio", "representative_grade"]].merge(
        later, how="left"
    )
