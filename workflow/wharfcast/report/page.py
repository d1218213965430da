"""Renders report.html: one file that needs no network, font or other file."""

import base64
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from wharfcast.audit.manifest import Manifest
from wharfcast.grades import SCALES
from wharfcast.language import Translate, translator
from wharfcast.palette import GRADE_COLOURS
from wharfcast.reading.discovery import shown
from wharfcast.report import portfolio_charts
from wharfcast.report.assumptions import assumptions
from wharfcast.report.facility_data import PER_PACK, facility_packs
from wharfcast.report.font import embedded_font
from wharfcast.report.wording import spoken, worded
from wharfcast.settings.loading import leaves
from wharfcast.settings.schema import Settings
from wharfcast.stages.frames import records
from wharfcast.stages.girders_governing import governing_girders
from wharfcast.stages.limits import limits_of
from wharfcast.tables.decks import BEYOND

_FILES = Path(__file__).with_name("page_files")
_SCRIPTS = ("dom.js", "charts.js", "lists.js", "facility.js", "main.js")
_FIRST_SCREEN = 5
_LISTED = 20


@dataclass(frozen=True)
class _Reader:
    """The tables, and their wording for one language."""

    tables: dict[str, pd.DataFrame]
    language: str
    t: Translate

    def worded(self, table: pd.DataFrame) -> pd.DataFrame:
        return worded(table, self.language, self.t)

    def rows(self, name: str, most: int | None = None) -> list[Any]:
        return records(self.worded(self.tables[name].iloc[:most])) if name in self.tables else []


def render_report(
    tables: dict[str, pd.DataFrame], manifest: Manifest, settings: Settings, figures: list[Path]
) -> str:
    """`tables` are those of `contents.REPORT_TABLES` that the project has."""
    t, as_of, horizon = translator(settings.language), manifest.as_of, settings.forecast.horizon
    reader, has_decks = _Reader(tables, settings.language, t), "ranking" in tables
    script = "\n".join((_FILES / name).read_text("utf-8") for name in _SCRIPTS)
    actions = tables["actions"]
    data = {
        "asOf": as_of,
        "horizonYear": as_of + horizon,
        "words": {text: t(text) for text in script_texts(script)},
        "actions": _columnar(reader.worded(actions).drop(columns="kind")),
        **(_deck_data(reader, settings) if has_decks else {}),
    }
    environment = Environment(
        loader=FileSystemLoader(_FILES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["missing"] = pd.isna
    packs, characters = (
        facility_packs(tables, as_of, horizon, settings.language, t) if has_decks else ([], set())
    )
    page = environment.get_template("report.html").render(
        t=t,
        settings=settings,
        manifest=manifest,
        as_of=as_of,
        horizon_year=as_of + horizon,
        decks=_first_screen(reader) if has_decks else None,
        due={
            kind: int(((actions["kind"] == kind) & (actions["year"] == as_of)).sum())
            for kind in ("deck", "girder", "steel")
        },
        rows=reader.rows,
        listed=_LISTED,
        sizes={name: len(table) for name, table in tables.items()},
        backtest=_backtest(reader),
        girders=_weakest_girders(reader),
        steel=records(reader.worded(tables["steel_schedule"].sort_values("rank").head(_LISTED)))
        if "steel_schedule" in tables
        else [],
        images={path.stem: base64.b64encode(path.read_bytes()).decode() for path in figures},
        warnings=_warnings(reader),
        assumptions=assumptions(tables, settings, t),
        setting_rows=_setting_rows(settings),
        inputs={shown(name): content for name, content in manifest.inputs.items()},
        packs=packs,
        # With every < escaped, no text in the data can end its script element.
        data=json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace(
            "<", "\\u003c"
        ),
        script=script,
    )
    # The font can be cut only once all of the page's text is known.
    return page.replace("FONT_SUBSET", embedded_font(characters | set(page)), 1)


def script_texts(script: str) -> list[str]:
    """The texts that a script or a template passes to `t`."""
    return sorted(set(re.findall(r'\bt\(\s*"([^"]+)"', script)))


def _columnar(table: pd.DataFrame) -> Any:
    return json.loads(table.to_json(orient="split", index=False, double_precision=4))


def _deck_data(reader: _Reader, settings: Settings) -> dict[str, Any]:
    tables, t = reader.tables, reader.t
    ranking, lifetime = tables["ranking"], tables["lifetime"]
    dated = lifetime["facility"][(lifetime["status"] != BEYOND) & (lifetime["member"] != "haunch")]
    table = ranking.assign(trust=ranking["basis"], beyond=~ranking["facility"].isin(dated))
    unused = [
        "governing_member",
        "capacity_surveyed",
        "worst_grade_share",
        "worst_block",
        "remaining_years",
        "scale",
        "rates",
    ]
    return {
        "ranking": _columnar(reader.worded(table.drop(columns=unused))),
        "perPack": PER_PACK,
        "scales": SCALES,
        "colours": GRADE_COLOURS,
        "limits": {
            scale: {name: limit.share for name, limit in limits_of(scale, settings.limits).items()}
            for scale in SCALES
        },
        "charts": {
            "decay": [
                *portfolio_charts.limit_charts(lifetime, t),
                *portfolio_charts.environment_charts(tables, t),
            ],
            "spending": portfolio_charts.spending_charts(tables["spending"], t),
        },
    }


def _first_screen(reader: _Reader) -> dict[str, Any]:
    ranking, changes, actions = (reader.tables[name] for name in ("ranking", "changes", "actions"))
    ranked = ranking.dropna(subset="rank")
    # Whatever the ranking's order, attention goes first to the limits that are passed.
    top = ranked[ranked["urgency"] < 4].sort_values(["urgency", "rank"]).head(_FIRST_SCREEN)
    own = actions[(actions["kind"] == "deck") & actions["asset"].isin(top["facility"])]
    steps: dict[str, list[Any]] = {name: [] for name in top["facility"]}
    for row in records(reader.worded(own)):
        steps[row.asset].append(row)
    telling = changes.assign(
        quiet=changes["newly_crossed"] == "", borrowed=changes["cause"].str.startswith("other")
    )
    return {
        "count": len(ranking),
        "unranked": len(ranking) - len(ranked),
        "urgency": {level: int((ranked["urgency"] == level).sum()) for level in (1, 2, 3, 4)},
        "top": records(reader.worded(top.assign(trust=top["basis"]).reset_index(names="at"))),
        "steps": steps,
        "changes": records(
            reader.worded(
                telling.sort_values(["quiet", "borrowed"], kind="stable").head(_FIRST_SCREEN)
            )
        ),
        "crossed": int((~telling["quiet"]).sum()),
        "both_scales": ranked["scale"].nunique() > 1,
    }


def _backtest(reader: _Reader) -> list[Any]:
    names = {
        "no_change": "No change",
        "paper": "The paper's method",
        "facility": "Each facility's own rate",
        "pooled": "Pooled rates",
    }
    table = reader.tables.get("backtest")
    return (
        []
        if table is None
        else records(table.assign(label=[reader.t(names[m]) for m in table["method"]]))
    )


def _weakest_girders(reader: _Reader) -> list[Any]:
    """For each bridge and limit, the girder that passes it first."""
    if "girder_limits" not in reader.tables:
        return []
    first = governing_girders(reader.tables["girder_limits"])
    return records(reader.worded(first.head(_LISTED)))


def _warnings(reader: _Reader) -> list[tuple[str, int, list[Any]]]:
    kinds = reader.tables["problems"].groupby("kind")
    return [
        (spoken(str(kind), reader.t), len(rows), records(rows.head(_LISTED)))
        for kind, rows in kinds
    ]


def _setting_rows(settings: Settings) -> list[tuple[str, str, bool]]:
    """Each setting, its value, and whether that differs from the default."""
    defaults = dict(leaves(Settings()))
    return [
        (key, json.dumps(value, ensure_ascii=False).strip('"'), value != defaults[key])
        for key, value in leaves(settings)
        if key != "shards"
    ]
