"""Each facility's details, packed so that the page unpacks only those that a reader opens."""

import base64
import gzip

import numpy as np
import pandas as pd

from wharfcast.grades import ALL_SHARE_COLUMNS, SCALES
from wharfcast.language import Translate
from wharfcast.models import markov
from wharfcast.report.wording import worded
from wharfcast.settings.maintenance import DO_NOTHING, RENEWAL, STANDARD
from wharfcast.stages.frames import SERIES, by_scale, floats, ints, with_shares
from wharfcast.stages.series import whole_surveys

PER_PACK = 200
_SOURCE = ["source_file", "source_sheet", "source_row"]


def facility_packs(
    tables: dict[str, pd.DataFrame], as_of: int, horizon: int, language: str, t: Translate
) -> tuple[list[str], set[str]]:
    """Gzipped JSON in base 64, and the characters in it.

    A row's `at` is its facility's place in the ranking, from 0.
    """
    order = pd.Index(tables["ranking"]["facility"])
    characters: set[str] = set()
    parts: list[list[bytes]] = [[] for _ in range(0, len(order), PER_PACK)]
    for name, table in _details(tables, as_of, horizon).items():
        at = order.get_indexer(pd.Index(table["facility"]))
        # The page needs the scale's code to pick its grades.
        table = worded(
            table.rename(columns={"scale": "grades"}).drop(columns="facility"), language, t
        ).assign(at=at)
        packs = table.groupby(at // PER_PACK).indices
        for number, part in enumerate(parts):
            rows = table.iloc[packs.get(number, np.array([], dtype=int))]
            text = rows.to_json(orient="split", index=False, double_precision=4, force_ascii=False)
            part.append(f'"{name}":{text}'.encode())
            characters.update(() if text.isascii() else text)
    packed = (gzip.compress(b"{%b}" % b",".join(part), 6, mtime=0) for part in parts)
    return [base64.b64encode(pack).decode() for pack in packed], characters


def _details(tables: dict[str, pd.DataFrame], as_of: int, horizon: int) -> dict[str, pd.DataFrame]:
    seen = whole_surveys(tables["evidence"])
    shares = [*SERIES, "scale", *ALL_SHARE_COLUMNS]
    capacity, rates = tables["capacity"], tables["forecast_rates"]
    blocks = capacity[capacity["block"] != ""]
    surveyed = blocks[blocks["basis"] == "survey"].drop_duplicates([*SERIES, "block"], keep="last")
    later = blocks[(blocks["basis"] == "forecast") & (blocks["year"] == as_of + horizon)]
    later = later[[*SERIES, "block", "capacity_ratio"]].rename(columns={"capacity_ratio": "later"})
    return {
        "register": tables["facilities"][["facility", "built", "importance", *_SOURCE]],
        "surveys": tables["surveys"][[*shares, "surveyed", "block", "members", *_SOURCE]].round(3),
        "seen": seen[[*shares, "surveyed"]].round(3),
        "fitted": _fitted(seen, tables["fits"])[
            [*shares, "surveyed", "model", "rate", "poor_fit"]
        ].round(3),
        "rates": rates[[*SERIES, "pooled", "rate", "rate_low", "rate_high", "note"]].assign(
            origin=rates["source"]
        ),
        "forecast": tables["forecast"][
            [*shares, "year", "mean_grade", "mean_grade_low", "mean_grade_high"]
        ].round(3),
        "lifetime": tables["lifetime"][
            [*SERIES, "life_year", "life_year_low", "life_year_high", "life_probability"]
        ].assign(state=tables["lifetime"]["status"]),
        "blocks": surveyed[
            [*SERIES, "block", "year", "capacity_ratio", "representative_grade"]
        ].merge(later, how="left"),
        "options": _telling_options(tables, as_of),
        "lifecycle": tables["lifecycle"][["facility", "target_year", "note", "basis"]],
        "inspections": tables["inspections"][
            [
                *SERIES,
                "next_year",
                "cause",
                "best_interval",
                "early_interval",
                "late_interval",
                "note",
            ]
        ],
    }


def _fitted(seen: pd.DataFrame, fits: pd.DataFrame) -> pd.DataFrame:
    """The own fit's shares at the age of each survey that it was fitted to."""
    rows = seen[(floats(seen["age"]) > 0) & (seen["history"] == "")].merge(
        fits.drop(columns="scale"), on=SERIES
    )
    parts = [rows.iloc[:0]]
    for scale, table in by_scale(rows):
        for model in np.unique(ints(table["model"])):
            own = table[table["model"] == model]
            parts.append(
                with_shares(
                    own,
                    scale,
                    markov.grade_shares(
                        floats(own["rate"]), ints(own["age"]), int(model), len(SCALES[scale])
                    ),
                )
            )
    return pd.concat(parts, ignore_index=True)


def _telling_options(tables: dict[str, pd.DataFrame], as_of: int) -> pd.DataFrame:
    """The few options that a reader compares: the answers, the plan's, and the obvious ones."""
    options, answers = tables["repair_options"], tables["lifecycle"].set_index("facility")
    chosen = {
        "cheapest": answers["cheapest_option"],
        "best_value": answers["best_value_option"],
        "planned": tables["plan"]
        .groupby("facility")["option"]
        .first()
        .reindex(answers.index)
        .fillna(0),
    }
    marks = {
        name: floats(picks.reindex(options["facility"])) == floats(options["option"])
        for name, picks in chosen.items()
    }
    table = options.assign(**marks, currency=options["cost_unit"] == "currency")
    renewals = table[table["action"] == RENEWAL].sort_values(["years_past", "discounted_cost"])
    now = table[(table["action"] == STANDARD) & (floats(table["year"]) == as_of)]
    obvious = renewals.drop_duplicates("facility").index.union(
        now.drop_duplicates("facility").index
    )
    shown = (
        table[list(marks)].any(axis=1) | (table["action"] == DO_NOTHING) | table.index.isin(obvious)
    )
    columns = [
        "facility",
        "action",
        "year",
        "later_years",
        "discounted_cost",
        "years_past",
        "life_year",
        "currency",
    ]
    return table[shown][[*columns, *marks]]
