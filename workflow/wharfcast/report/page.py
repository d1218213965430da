"""Renders report.html: one file that needs no network, font or other file."""

import base64
import json
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from wharfcast.audit.manifest import Manifest
from wharfcast.core.distant_years import last_named_year
from wharfcast.core.messages import Message, Translate, catalogue, facility_label, translator
from wharfcast.core.palette import DARK_GRADES, GRADE_COLOURS
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import among, floats, records
from wharfcast.core.tables.schema import Tables
from wharfcast.core.urgency import urgency_names
from wharfcast.decks.forecast.backtest_verdict import shortcomings
from wharfcast.decks.forecast.limits import rules_in_force
from wharfcast.decks.forecast.tables import BEYOND
from wharfcast.girders.governing import governing_girders
from wharfcast.report import money_charts, portfolio_charts
from wharfcast.report.assumptions import assumptions
from wharfcast.report.due import is_on_deck
from wharfcast.report.facility_data import PER_PACK, facility_packs
from wharfcast.report.first_screen import first_screen, has_only_placeholders
from wharfcast.report.font import embedded_font
from wharfcast.report.measured import MEASUREMENTS, WHY_UNCHARTED
from wharfcast.report.programme import amount, programme_of, queue_of, unit_of
from wharfcast.report.scenarios import side_by_side
from wharfcast.report.strategies import comparison_of
from wharfcast.report.wording import SETTING, Wording
from wharfcast.settings.loading import leaves
from wharfcast.settings.schema import Settings
from wharfcast.sheets.discovery import shown
from wharfcast.sheets.years import fiscal_year

_FILES = Path(__file__).with_name("page_files")
_SCRIPTS = ("dom", "charts", "lists", "blocks", "maps", "measured", "due", "facility", "main")
# A national portfolio's would not fit in a page that can be sent by mail.
_IN_PROGRAMME, _MOST_ACTIONS = 100, 5000
_LISTED, _IN_PLACEHOLDER_PROGRAMME = 20, 5
# A sentence ends at a full stop, unless a number or a small letter follows as in "No. 3".
_FIRST_SENTENCE = r"(?s)^(.*?(?:。|\.(?= [^a-z\d])|$))"


class _Part(NamedTuple):
    """A template between the summary and the optional branches, with its links in the contents."""

    template: str
    links: list[tuple[str, str]]


@dataclass(frozen=True)
class _Reader:
    """The tables, and their wording for one language."""

    tables: Tables
    wording: Wording

    def records(self, table: pd.DataFrame) -> list[Any]:
        return records(self.wording.table(table))

    def rows(self, name: str, most: int | None = None) -> list[Any]:
        return self.records(self.tables[name].iloc[:most]) if name in self.tables else []


def render_report(
    tables: dict[str, pd.DataFrame], manifest: Manifest, settings: Settings, figures: list[Path]
) -> str:
    """`tables` are those of `contents.REPORT_TABLES` that the project has."""
    t, as_of, horizon = translator(settings.language), manifest.as_of, settings.forecast.horizon
    reader, has_decks = (
        _Reader(tables, Wording(settings.language, tables["messages"])),
        "ranking" in tables,
    )
    script = "\n".join((_FILES / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    actions, ranking_first = tables["actions"], has_decks and has_only_placeholders(tables)
    most = _IN_PLACEHOLDER_PROGRAMME if ranking_first else _IN_PROGRAMME
    programme = programme_of(tables, reader.wording, most)
    queue = queue_of(tables, reader.wording, most) if has_decks else []
    strategies = comparison_of(tables, settings, t, _IN_PROGRAMME)
    what_ifs = side_by_side(
        tables, settings, reader.wording, lambda key: t(Message(key, SETTING)), _IN_PROGRAMME
    )
    found = {
        "programme": programme,
        "queue": queue,
        "strategies": strategies,
        "scenarios": what_ifs,
    }
    data = {
        "asOf": as_of,
        "horizonYear": as_of + horizon,
        "lastNamedYear": last_named_year(as_of),
        "fiscalYears": {
            year: fiscal_year(year, settings.language, settings.fiscal_year_starts)
            for year in range(as_of, as_of + settings.plan.span(as_of) + 1)
        },
        "words": {text: t(text) for text in script_texts(script)},
        "actions": _columnar(
            reader.wording.table(
                actions.assign(subject=actions["kind"], is_on_deck=is_on_deck(actions)).head(
                    _MOST_ACTIONS
                )
            )
        ),
        **(_deck_data(reader, settings, as_of + horizon) if has_decks else {}),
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
        facility_packs(tables, as_of, horizon, reader.wording) if has_decks else ([], set())
    )
    page = environment.get_template("report.html").render(
        t=t,
        settings=settings,
        manifest=manifest,
        as_of=as_of,
        horizon_year=as_of + horizon,
        parts=_parts(t, has_decks, {name for name, own in found.items() if not own}, ranking_first),
        ranking_first=ranking_first,
        decks=first_screen(tables, reader.wording, as_of, as_of + horizon) if has_decks else None,
        due=int((actions["year"] == as_of).sum()),
        programme=programme,
        queue=queue,
        plan=next(iter(records(tables["plan_summary"])), None) if has_decks else None,
        strategies=strategies,
        what_ifs=what_ifs,
        amount=amount,
        unit_of=partial(unit_of, t=t),
        word=reader.wording.value,
        fiscal_year=partial(
            fiscal_year, language=settings.language, first_month=settings.fiscal_year_starts
        ),
        rows=reader.rows,
        listed=_LISTED,
        most_actions=_MOST_ACTIONS,
        sizes={name: len(table) for name, table in tables.items()},
        backtest=_backtest(reader),
        backtest_shortcomings=[
            t(text) for text in shortcomings(tables["backtest"], settings.forecast.rates)
        ]
        if "backtest" in tables
        else [],
        girders=_weakest_girders(reader),
        steel=records(
            reader.wording.table(tables["steel_schedule"].sort_values("rank").head(_LISTED))
        )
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


def _parts(t: Translate, has_decks: bool, absent: set[str], ranking_first: bool) -> list[_Part]:
    actions = _Part("actions.html", [("actions", t("Actions"))])
    if not has_decks:
        return [actions]
    ranking = _Part("decks.html", [("ranking", t("Ranking")), ("decay", t("Deterioration"))])
    money = [
        _Part(f"{name}.html", [(anchor, title)])
        for name, anchor, title in (
            ("programme", "programme", t("Programme")),
            ("money", "plan", t("Budget")),
            ("queue", "queue", t("Queue")),
            ("strategies", "strategies", t("Strategies")),
            ("scenarios", "scenarios", t("Scenarios")),
        )
        if name not in absent
    ]
    return [ranking, actions, *money] if ranking_first else [*money, ranking, actions]


def script_texts(script: str) -> list[str]:
    """The texts that a script or a template passes to `t`."""
    return sorted(set(re.findall(r'\bt\(\s*"([^"]+)"', script)))


def _columnar(table: pd.DataFrame) -> Any:
    return json.loads(table.to_json(orient="split", index=False, double_precision=4))


def _deck_data(reader: _Reader, settings: Settings, horizon_year: int) -> dict[str, Any]:
    tables, t = reader.tables, reader.wording.t
    ranking, lifetime = tables["ranking"], tables["lifetime"]
    dated = lifetime["facility"][
        (lifetime["status"] != BEYOND) & lifetime["member"].isin(settings.governing_members)
    ]
    table = ranking.assign(trust=ranking["basis"], beyond=~among(ranking["facility"], dated))
    # Rounded once, to the figures shown, so that they agree with the reasons and the terminal.
    for column, digits in (("priority", 3), ("capacity_horizon", 2)):
        table[column] = [round(value, digits) for value in floats(table[column]).tolist()]
    unused = [
        "governing_member",
        "urgent_member",
        "capacity_surveyed",
        "worst_grade_share",
        "worst_block",
        "remaining_years",
        "scale",
        "rates",
    ]
    table = reader.wording.table(table.drop(columns=unused))
    # The first sentence is what decides the urgency. The facility's view has the rest.
    table["reason"] = table["reason"].str.extract(_FIRST_SENTENCE)[0]
    return {
        "ranking": _columnar(table),
        "darkGrades": DARK_GRADES,
        "urgencies": [t(name) for name in urgency_names(horizon_year)],
        "measurements": [
            (name, t(title), [column._asdict() | {"title": t(column.title)} for column in shown])
            for name, (title, shown) in MEASUREMENTS.items()
        ],
        "uncharted": {why: t(text) for why, text in WHY_UNCHARTED.items()},
        "perPack": PER_PACK,
        "scales": {scale: scale.grades for scale in Scale},
        "colours": GRADE_COLOURS,
        "limits": {scale: _limit_lines(scale, settings, t) for scale in Scale},
        "charts": {
            "decay": [
                *portfolio_charts.limit_charts(lifetime, t),
                *portfolio_charts.environment_charts(tables, t),
            ],
            "spending": [
                *money_charts.budget_charts(tables, t),
                *money_charts.spending_charts(tables["spending"], t),
            ],
        },
    }


def _backtest(reader: _Reader) -> list[Any]:
    names = {
        "no_change": Message("No change"),
        "paper": Message("The paper's method"),
        "facility": Message("Each facility's own rate"),
        "pooled": Message("Pooled rates"),
    }
    table = reader.tables.get("backtest")
    return (
        []
        if table is None
        else records(table.assign(label=[reader.wording.t(names[m]) for m in table["method"]]))
    )


def _weakest_girders(reader: _Reader) -> list[Any]:
    """For each bridge and limit, the girder that passes it first."""
    if "girder_limits" not in reader.tables:
        return []
    first = governing_girders(reader.tables["girder_limits"])
    return records(reader.wording.table(first.head(_LISTED)))


def _warnings(reader: _Reader) -> list[tuple[str, int, list[Any]]]:
    problems, register = reader.tables["problems"], reader.tables.get("facilities")
    names = {} if register is None else register.set_index("facility")["name"].to_dict()
    labels = [facility_label(own, names.get(own, "")) for own in problems["facility"]]
    kinds = problems.assign(facility=labels).groupby("kind")
    return [
        (reader.wording.value(str(kind)), len(rows), reader.records(rows.head(_LISTED)))
        for kind, rows in kinds
    ]


def _setting_rows(settings: Settings) -> list[tuple[str, str, str, bool]]:
    """Each setting, any translation of it, its value, and whether that differs from the default."""
    defaults, labels = dict(leaves(Settings())), catalogue(settings.language)
    return [
        (
            key,
            labels.get((SETTING, key), ""),
            json.dumps(value, ensure_ascii=False).strip('"'),
            value != defaults[key],
        )
        for key, value in leaves(settings)
        if key != "shards"
    ]


def _limit_lines(scale: Scale, settings: Settings, t: Translate) -> list[tuple[float, str]]:
    """Each share to draw, with the limits that lie there. The end of life comes first."""
    lines: dict[float, list[str]] = {}
    limits = settings.limits
    for name, own, wording in (
        ("life", limits, t("end of life")),
        ("life", limits.of_blocks(), t("repair limit")),
        ("caution", limits, t("caution")),
    ):
        rule = rules_in_force(scale, own)[name]
        grades = " + ".join(scale.grades[scale.grades.index(rule.grade) :][::-1])
        lines.setdefault(getattr(own, rule.setting), []).append(f"{wording}: {grades}")
    return [(share, t("; ").join(names)) for share, names in lines.items()]
