"""Each facility's details, packed so that the page unpacks only those that a reader opens."""

import base64
import gzip
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic_core import to_json

from wharfcast.core.members import in_listed_order
from wharfcast.core.scales import ALL_SHARE_COLUMNS, Scale
from wharfcast.core.tables.measured import measured_limits
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.model_course import expected_shares
from wharfcast.decks.ranking.ratings import latest_ratings
from wharfcast.decks.shares import SERIES, shares_of
from wharfcast.decks.surveys.evidence import whole_surveys
from wharfcast.report.due import INSPECTIONS, is_failed_block, is_on_deck
from wharfcast.report.measured import MEASUREMENTS, lives
from wharfcast.report.member_maps import laid_out, notable
from wharfcast.report.wording import Wording

PER_PACK = 200
# Rows of members.csv, so that a national page can still be sent by mail.
MOST_MAPPED = 300_000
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
    parts: list[list[bytes]] = [[] for _ in range(0, len(order), PER_PACK)]
    details = _details(tables, as_of, horizon)
    for name in list(details):
        table = details.pop(name)  # So that its memory is free once it is packed.
        at = order.get_indexer(pd.Index(table["facility"]))
        columns = _plain_columns(table.drop(columns="facility").assign(at=at), wording)
        places = np.argsort(at, kind="stable")
        packs = np.split(
            places, np.searchsorted(at[places], np.arange(PER_PACK, len(order), PER_PACK))
        )
        for part, rows in zip(parts, packs, strict=True):
            text = to_json({key: values[rows].tolist() for key, values in columns.items()})
            part.append(b'"%b":%b' % (name.encode(), text))
            characters.update(() if text.isascii() else text.decode())
    packed = (gzip.compress(b"{%b}" % b",".join(part), 6, mtime=0) for part in parts)
    return [base64.b64encode(pack).decode() for pack in packed], characters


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


def _details(tables: dict[str, pd.DataFrame], as_of: int, horizon: int) -> dict[str, pd.DataFrame]:
    """The tables behind a facility's details, by the names that the page's script uses."""
    seen = whole_surveys(tables["evidence"])
    shares = [*SERIES, "scale", *ALL_SHARE_COLUMNS]
    capacity, rates = tables["capacity"], tables["forecast_rates"]
    queue, lifetime, register = tables["queue"], lives(tables), tables["facilities"]
    planned, members = tables["repair_forecast"], _mapped(tables)
    planned = planned[(planned["option"] == "planned") & (planned["year"] == as_of + horizon)]
    blocks = capacity[capacity["block"] != ""]
    surveyed = blocks[blocks["basis"] == "survey"].drop_duplicates([*SERIES, "block"], keep="last")
    later = blocks[(blocks["basis"] == "forecast") & (blocks["year"] == as_of + horizon)]
    later = later[[*SERIES, "block", "capacity_ratio"]].rename(columns={"capacity_ratio": "later"})
    return {
        "register": register[["facility", "built", "importance", *_SOURCE]].assign(
            has_members=register["facility"].isin(tables["members"]["facility"].unique())
        ),
        "standing": tables["ranking"][["facility", "reason", "reason_ja"]],
        "actions": _actions(tables["actions"]),
        "ratings": _ratings(tables["ratings"], as_of + horizon),
        "members": _ordered(members.drop(columns=["previous_grade", "is_worst", "worsened"])),
        "notable": _ordered(notable(members)).sort_values("order", kind="stable"),
        "planned": planned[[*SERIES, "mean_grade"]].round({"mean_grade": 2}),
        "surveys": tables["surveys"][[*shares, "surveyed", "block", "members", *_SOURCE]],
        "seen": seen[[*shares, "surveyed"]],
        "fitted": expected_shares(seen, tables["fits"], tables["repaired_course"])[
            [*shares, "surveyed", "model", "rate", "poor_fit", "repaired"]
        ],
        "rates": _ordered(rates[[*SERIES, "pooled", "rate", "rate_low", "rate_high", "note"]])
        .assign(origin=rates["source"])
        .sort_values("order", kind="stable"),
        "forecast": tables["forecast"][
            [*shares, "year", "mean_grade", "mean_grade_low", "mean_grade_high"]
        ].round(dict.fromkeys(["mean_grade", "mean_grade_low", "mean_grade_high"], 2)),
        "lifetime": lifetime[
            [
                *SERIES,
                "life_year",
                "life_year_low",
                "life_year_high",
                "life_probability",
                "uncharted",
            ]
        ].assign(state=lifetime["status"]),
        "limits": measured_limits(tables)[["facility", "limit_year", "reason", "reason_ja"]],
        **{
            name: tables[name][["facility", *(column.name for column in shown)]]
            for name, (_, shown) in MEASUREMENTS.items()
            if name in tables
        },
        "blocks": surveyed[
            [*SERIES, "block", "year", "capacity_ratio", "representative_grade"]
        ].merge(later, how="left"),
        "queue": queue[~queue["funded"] & (queue["year"] == as_of)][
            ["facility", "block", "member", "action", "reason", "reason_ja"]
        ].assign(is_on_deck=True),
        "work": tables["work_parts"][["facility", "block", "year"]].drop_duplicates(),
        "inspections": tables["inspections"][
            [
                *SERIES,
                "next_year",
                "required_year",
                "cause",
                "best_interval",
                "early_interval",
                "late_interval",
            ]
        ],
    }
