"""What a finished run has to say: as data for a scheduler, and as lines for a person."""

from collections.abc import Iterator
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from wharfcast.audit.manifest import Manifest
from wharfcast.audit.moves import moves
from wharfcast.audit.stored_words import as_message, coded_messages
from wharfcast.core.distant_years import year_or_after
from wharfcast.core.locations import MANIFEST, REPORT, RESULTS, WORKBOOK
from wharfcast.core.messages import Message, Translate, facility_label, term, translator
from wharfcast.core.tables.plain import TextRow, text_rows
from wharfcast.core.urgency import urgency_names
from wharfcast.report.headline import urgent, with_works

_LISTED = 10
_OLD_AFTER_YEARS = 2


def summarise_results(folder: Path, stages: list[str], is_new: bool) -> dict[str, Any]:
    """`changes` and `newly_crossed` are empty unless the assessment is new: none is told twice."""
    manifest = Manifest.read(folder / MANIFEST)

    def rows(table: str) -> list[TextRow]:
        return list(text_rows(folder / RESULTS / f"{table}.csv"))

    ranking, actions = rows("ranking"), rows("actions")
    failed = [row for row in actions if row["action"] == "detailed_inspection" and row["block"]]
    changes = rows("changes") if is_new else []
    names = {row["facility"]: row["name"] for row in ranking}
    changes = [_typed(row) | {"name": names.get(row["facility"], "")} for row in changes]
    columns = (
        "rank",
        "facility",
        "name",
        "urgency",
        "score",
        "priority",
        "rating",
        "capacity_horizon",
        "life_year",
        "basis",
        "reason",
    )
    return {
        "assessment": manifest.identity,
        "as_of": manifest.as_of,
        "horizon_year": manifest.as_of + manifest.settings["forecast"]["horizon"],
        "rates": manifest.settings["forecast"]["rates"],
        "stages_run": stages,
        "facilities": len(ranking),
        "unranked": sum(not row["rank"] for row in ranking),
        "by_urgency": {level: sum(row["urgency"] == level for row in ranking) for level in "1234"},
        "top": [
            _typed({name: row[name] for name in columns})
            for row in ranking[:_LISTED]
            if row["rank"]
        ],
        "changes": changes,
        "newly_crossed": [row["facility"] for row in changes if row["newly_crossed"]],
        "actions_due": sum(int(row["year"]) <= manifest.as_of for row in actions),
        "failed_blocks": sum(row["limit_passed"] == "true" for row in failed),
        "warnings": len(rows("problems")),
        "results": str((folder / RESULTS).resolve()),
        "report": str((folder / REPORT).resolve()),
    }


def _typed(row: TextRow) -> dict[str, Any]:
    def typed(name: str, text: str) -> object:
        if name.startswith(("rank", "urgency", "life_year")):
            return int(text) if text else None
        return (
            (float(text) if text else None)
            if name.startswith(("score", "priority", "capacity"))
            else text
        )

    return {name: typed(name, text) for name, text in row.items()}


def closing_lines(summary: dict[str, Any], folder: Path, language: str) -> Iterator[RenderableType]:
    """Users' text goes in as `Text`, so that brackets in it are never read as markup."""
    t, as_of = translator(language), summary["as_of"]
    if not summary["stages_run"]:
        yield Text(t("Nothing to be done: the results are up to date."))
    if (years := date.today().year - as_of) >= _OLD_AFTER_YEARS:
        note = t(
            "NOTE: this assessment is as of {year}, {years} years ago. For the present, set"
            " `as_of: today` in config.yaml.",
            year=as_of,
            years=years,
        )
        yield Text(f"\n{note}", "bold yellow")
    if summary["facilities"]:
        yield from _ranking(summary, folder, t)
    if summary["changes"]:
        yield from _changes(summary["changes"], coded_messages(folder), as_of, t)
    yield Text()
    yield Text(
        t(
            "Actions due in {year}: {n:,}, in {path}",
            year=as_of,
            n=summary["actions_due"],
            path=_where("actions", folder, t),
        )
    )
    if warnings := summary["warnings"]:
        yield Text(t("Warnings: {n:,}, in {path}", n=warnings, path=_where("problems", folder, t)))
    yield Text(t("Report: {path}", path=folder / REPORT))


def _where(table: str, folder: Path, t: Translate) -> str:
    """The CSV files are in English, so a project in another language is sent to its workbook."""
    language = Manifest.read(folder / MANIFEST).settings["language"]
    if language == "en":
        return str(folder / RESULTS / f"{table}.csv")
    sheet = Message(table, "sheet").words(language)
    return t("{path}, sheet '{sheet}'", path=folder / WORKBOOK, sheet=sheet)


def _ranking(summary: dict[str, Any], folder: Path, t: Translate) -> Iterator[RenderableType]:
    headline = t(
        "{count:,} facilities as of {year}, with {rates} rates.",
        count=summary["facilities"],
        year=summary["as_of"],
        rates=term(summary["rates"]),
    )
    now, soon = (summary["by_urgency"][level] for level in "12")
    headline += " " + urgent(summary["facilities"], now, soon, summary["horizon_year"], t)
    if worked := {row["facility"] for row in text_rows(folder / RESULTS / "request.csv")}:
        headline += " " + with_works(len(worked), t)
    if summary["failed_blocks"]:
        headline += " " + t(
            "Blocks estimated to be past the repair limit: {n:,}.", n=summary["failed_blocks"]
        )
    if summary["unranked"]:
        headline += " " + t("{n:,} could not be ranked.", n=summary["unranked"])
    yield Text(f"\n{headline}")
    yield _top(summary, t)
    yield Text(t("Ratings A-D are indicative. Capacity ratios are lower bounds, not load ratings."))
    if any(text_rows(folder / RESULTS / "thickness.csv")):
        yield Text(t("The end of life is by grades alone. A measured wall may be too thin sooner."))
    if any(map(_has_assumed_priority, summary["top"])):
        yield Text(t("* An assumption: with no deck, its other members' grades count as a deck's."))


def _has_assumed_priority(row: dict[str, Any]) -> bool:
    return row["priority"] is not None and row["capacity_horizon"] is None


def _top(summary: dict[str, Any], t: Translate) -> Table:
    table, words = Table(box=box.ASCII2, show_edge=False), (t("Facility"), t("Urgency"), t("Basis"))
    urgencies = urgency_names(summary["horizon_year"])
    for header in (
        t("Rank"),
        t("Facility"),
        t("Urgency"),
        t("Priority"),
        t("Rating"),
        t("Capacity {year}", year=summary["horizon_year"]),
        t("End of life"),
        t("Basis"),
    ):
        table.add_column(header, justify="left" if header in words else "right", overflow="fold")
    for row in summary["top"]:
        cells = (
            row["rank"],
            facility_label(row["facility"], row["name"]),
            f"{row['urgency']} {t(urgencies[row['urgency']])}",
            ("*" if _has_assumed_priority(row) else "")
            + ("" if row["priority"] is None else f"{row['priority']:.3f}"),
            row["rating"],
            "" if row["capacity_horizon"] is None else f"{row['capacity_horizon']:.2f}",
            t(year_or_after(row["life_year"], summary["as_of"])) if row["life_year"] else "",
            t(term(row["basis"])),
        )
        table.add_row(*(Text(str(cell)) for cell in cells))
    return table


def _changes(
    changes: list[dict[str, Any]], coded: dict[str, str], as_of: int, t: Translate
) -> Iterator[Text]:
    yield Text()
    yield Text(t("Facilities that changed since the previous assessment: {n:,}", n=len(changes)))
    for row in islice(changes, _LISTED):
        line = t(
            "{facility}: {moves}; {cause}.",
            facility=facility_label(row["facility"], row["name"]),
            moves=moves(row, as_of),
            cause=as_message(row["cause"], coded),
        )
        if crossed := row["newly_crossed"]:
            line += " " + t("NEWLY CROSSED the {limit} limit.", limit=term(crossed))
        yield Text(f"  {line}", "bold red" if crossed else "")
    if rest := changes[_LISTED:]:
        line = t(
            "and {n:,} more in changes.csv, of which {crossed:,} newly crossed a limit",
            n=len(rest),
            crossed=sum(bool(row["newly_crossed"]) for row in rest),
        )
        yield Text(f"  {line}")
