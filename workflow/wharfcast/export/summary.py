"""The plan's first page, with the facility's facts, ratings and inspections; and its basis."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from wharfcast.core.members import in_listed_order, listed, plural
from wharfcast.core.tables.frames import records
from wharfcast.core.urgency import urgency_names
from wharfcast.decks.ranking.ratings import latest_ratings
from wharfcast.decks.surveys.blocks import in_order
from wharfcast.export import grades
from wharfcast.export.form import LABEL, Cell, Column, Form
from wharfcast.export.results import Facility
from wharfcast.report.assumptions import assumptions
from wharfcast.report.due import INSPECTIONS
from wharfcast.report.register import FACTS, INSPECTION_CLASSES

_FORMS = {"replacement_cost": "#,##0.###", "area_m2": "#,##0", "subsidy_rate": "0.0%"}
_BLOCKS_IN_A_TABLE, _WARNINGS = 13, 5
_TO_FILL_IN = {"border": 1, "num_format": "@"}


def write(form: Form, facility: Facility, title: str) -> None:
    t, as_of = facility.results.wording.t, facility.results.as_of
    form.text(title, bold=True, font_size=14)
    form.note(t("Assessment as of {year}", year=as_of))
    form.heading(t("The facility"))
    form.pairs(_facts(facility))
    _write_standing(form, facility)
    form.heading(t("The engineer's overall judgement"), keep_with=100)
    form.line([Cell(None, form.columns, _TO_FILL_IN)], 64)
    form.line(
        [
            cell
            for label in (t("Date"), t("Engineer"))
            for cell in (
                Cell(label, 4, LABEL | {"border_color": "#000000"}),
                Cell(None, 8, _TO_FILL_IN),
            )
        ],
        22,
    )
    _write_ratings(form, facility)
    _write_inspections(form, facility)
    grades.write(form, facility)


def _facts(facility: Facility) -> list[tuple[str, Any, str]]:
    t, entry = facility.results.wording.t, facility.tables["facilities"].iloc[0]
    facts = []
    for name, title in FACTS.items():
        value, label = entry[name], t(title)
        if pd.isna(value) or value == "":
            continue
        if name == "facility" and not entry["name"]:
            # A register with one column for both may well hold names there.
            label = t("Facility")
        if name == "replacement_cost" and entry["cost_currency"]:
            label += f" ({entry['cost_currency']})"
        form = "#,##0" if name == "replacement_cost" and value >= 100 else _FORMS.get(name)
        value = t(INSPECTION_CLASSES[value]) if name == "inspection_class" else value
        facts.append((label, value, form or "General"))
        if name == "design_life" and pd.notna(entry["built"]):
            end = int(entry["built"] + value)
            said = t("{year} (already passed)", year=end) if end < facility.results.as_of else end
            facts.append((t("End of the design life"), said, "General"))
    return facts


def _write_standing(form: Form, facility: Facility) -> None:
    results, (row,) = facility.results, facility.rows("ranking")
    t, is_ranked = results.wording.t, pd.notna(row.rank)
    urgency = urgency_names(results.horizon_year)[int(row.urgency) if is_ranked else 0]
    priority = t("Priority") if pd.notna(row.capacity_horizon) else t("Priority (assumed)")
    rank = t("{rank} of {count:,}", rank=row.rank, count=results.ranked) if is_ranked else ""
    form.heading(t("Assessment"))
    form.pairs(
        [
            (t("Urgency"), t(urgency), "General"),
            (t("Rating (indicative)"), row.rating, "General"),
            (t("Rank"), rank, "General"),
            (priority, row.priority, "0.000"),
        ]
    )
    form.text(row.reason)


def _write_ratings(form: Form, facility: Facility) -> None:
    results, ratings = facility.results, facility.tables["ratings"]
    t, latest = results.wording.t, latest_ratings(ratings)
    if latest.empty:
        return
    surveyed = {(row.member, row.block): row.rating for row in records(latest)}
    ahead = ratings[(ratings["basis"] == "forecast") & (ratings["year"] == results.horizon_year)]
    later = {row.member: row.rating for row in records(ahead[ahead["block"] == ""])}
    years = latest.groupby("member")["year"].max()
    members, blocks = (
        [*in_listed_order(set(latest["member"]) - {""}), ""],
        in_order(latest["block"]),
    )
    form.heading(t("Ratings by member type and block"), keep_with=15 * (len(members) + 2))
    for first in range(0, max(len(blocks), 1), _BLOCKS_IN_A_TABLE):
        own = blocks[first : first + _BLOCKS_IN_A_TABLE]
        span = min(_BLOCKS_IN_A_TABLE // max(len(own), 1), 2)
        columns = [
            Column(t("Members"), 4),
            Column(t("Surveyed"), 2),
            *(Column(block, span) for block in own),
            Column(t("Whole"), 2),
            Column(t("{year}, with no repairs", year=results.horizon_year), 3),
        ]
        rows = (
            [
                t(plural(member)) if member else t("All"),
                years.get(member),
                *(surveyed.get((member, block), "–") for block in (*own, "")),
                later.get(member, "–"),
            ]
            for member in members
        )
        if own:
            over = Cell(t("Block"), span * len(own), LABEL | {"font_size": 7.5, "align": "center"})
            form.keep(45)
            form.line([Cell(None, columns[0].span + columns[1].span, {}), over])
        form.table(columns, rows, font_size=7.5)
    form.note(
        t(
            "The rating A-D is as last surveyed. It is indicative: its rule has not been checked"
            " against the inspection guideline, which also asks for an engineer's judgement."
        )
    )


def _write_inspections(form: Form, facility: Facility) -> None:
    wording, actions = facility.results.wording, facility.tables["actions"]
    t, due = (
        wording.t,
        actions[actions["action"].isin(INSPECTIONS)].sort_values("year", kind="stable"),
    )
    form.heading(t("Inspection plan"))
    form.table(
        [Column(t("Year"), 4), Column(t("Block"), 2), Column(t("Action"), 3), Column(t("Why"), 15)],
        (
            [facility.fiscal_year(row.year), row.block, row.action, row.reason]
            for row in records(wording.table(due))
        ),
        font_size=7.5,
    )
    form.advance(6)
    form.table(
        [
            Column(t("Periodic inspection"), 7),
            Column(t("Surveyed"), 2),
            Column(t("Recommended"), 3),
            Column(t("Required by"), 3),
            Column(t("Longest interval allowed (years)"), 4),
            Column(t("Why"), 5),
        ],
        _periodic(facility),
        font_size=7.5,
    )


def _periodic(facility: Facility) -> Iterator[list[Any]]:
    """One row for all the member types that fall due alike."""
    wording, columns = facility.results.wording, ["surveyed", "next_year", "required_year"]
    table = facility.tables["inspections"].sort_values("next_year", kind="stable")
    allowed = facility.results.settings.inspection.required_years
    is_priority = facility.tables["facilities"]["inspection_class"].item() == "priority"
    for _, own in table.groupby([*columns, "cause"], sort=False, dropna=False):
        row = records(own)[0]
        years = (getattr(row, column) for column in columns)
        yield [
            wording.t(listed(own["member"])),
            *years,
            allowed.priority if is_priority else allowed.normal,
            wording.value(row.cause),
        ]


def write_basis(form: Form, facility: Facility) -> None:
    results, (entry,) = facility.results, facility.rows("facilities")
    t, manifest, warnings = results.wording.t, results.manifest, facility.rows("problems")
    form.heading(t("Assumptions"))
    form.text(
        t(
            "This is a screening from visual grades. It is no substitute for a structural"
            " assessment."
        ),
        bold=True,
    )
    for line in assumptions(facility.tables, results.settings, t):
        form.text(line, font_size=7.5)
    if warnings:
        form.heading(t("Data warnings: {n}", n=len(warnings)), keep_with=30)
        texts = Counter(f"{row.message} {row.file} {row.sheet}".strip() for row in warnings)
        for text, count in list(texts.items())[:_WARNINGS]:
            form.text(text if count == 1 else f"{text} (×{count})", font_size=7.5)
        if len(texts) > _WARNINGS:
            form.note(t("The rest are in problems.csv."))
    form.heading(t("The assessment that this plan comes from"), keep_with=45)
    place = [entry.source_file, entry.source_sheet, t("row {n}", n=entry.source_row)]
    form.pairs(
        [
            (t("Identity"), manifest.identity, "@"),
            (t("Year"), results.as_of, "General"),
            (t("Software"), f"wharfcast {manifest.versions['wharfcast']}", "General"),
            (t("Register"), ", ".join(filter(None, place)), "General"),
        ]
    )
