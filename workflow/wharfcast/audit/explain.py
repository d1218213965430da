"""`wharfcast explain`: traces a facility from source rows to rank, from the result tables alone."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from wharfcast.audit.explain_measurements import MEASUREMENT_LINES
from wharfcast.audit.manifest import NotFoundError
from wharfcast.audit.stored_words import as_message, coded_messages
from wharfcast.core.distant_years import NAMED_YEARS, last_named_year, year_or_after
from wharfcast.core.locations import RESULTS
from wharfcast.core.members import plural
from wharfcast.core.messages import Message, facility_label, joined, term, translator
from wharfcast.core.problems import Place
from wharfcast.core.scales import SCALES
from wharfcast.core.tables.plain import TextRow, text_rows
from wharfcast.decks.surveys.facility_names import FacilityFinder
from wharfcast.sheets.cells import CellError, text_of

_SOURCES = {
    "survey": Message("from the surveys"),
    "environment": Message("estimated from the environment"),
    "portfolio": Message("assumed to be the portfolio's median"),
    "assumed": Message("an assumed typical rate"),
}
_BOUNDS = {
    "fit": Message("rate {rate:.4f} a year"),
    "upper_bound": Message("rate at most {rate:.4f} a year"),
    "lower_bound": Message("rate at least {rate:.4f} a year"),
    "after_repair": Message("rate at least {rate:.4f} a year"),
}
_URGENCY = {
    "1": Message("act now"),
    "2": Message("act within the horizon"),
    "3": Message("caution"),
    "4": Message("no limit passed, or reached within the horizon"),
}


def find_facility(folder: Path, wanted: str, port: str = "") -> str:
    """The identifier of the facility with this identifier or name. Raises NotFoundError."""
    rows = text_rows(folder / RESULTS / "facilities.csv")
    find = FacilityFinder({row["facility"]: (row["name"], row["port"]) for row in rows})
    try:
        return find(text_of(wanted), port)
    except CellError as error:
        raise NotFoundError(error.message) from None


def _source(row: TextRow) -> Place:
    return Place(row["source_file"], row["source_sheet"], int(row["source_row"]))


def _note(row: TextRow) -> Message:
    note: list[Message | str] = ["; ", term(row["note"])] if row["note"] else []
    return joined([*note, " (", _source(row).as_message(), ")"], "")


def _shares(row: TextRow) -> str:
    return ", ".join(
        f"{grade} {float(row[f'grade_{grade}']):.1%}" for grade in SCALES[row["scale"]].grades
    )


def explain(folder: Path, facility: str, as_of: int, horizon: int, language: str) -> Iterator[str]:
    """The lines to print: a heading, and then a section for each result table in turn."""

    def rows(table: str) -> list[TextRow]:
        return list(text_rows(folder / RESULTS / f"{table}.csv", facility))

    (register,), (ranking,) = rows("facilities"), rows("ranking")
    t, coded = translator(language), coded_messages(folder)
    years = str(as_of), str(as_of + horizon)
    built = register["built"]
    yield t(
        "{facility}, {built}, as of {year} ({place})",
        facility=facility_label(facility, register["name"]),
        built=t("completed {year}", year=built) if built else t("no completion year"),
        year=as_of,
        place=_source(register).as_message(),
    )
    sections: dict[str, Iterable[Message]] = {
        t("Source rows (surveys.csv)"): map(_survey, rows("surveys")),
        t("Fit (fits.csv)"): map(_fit, rows("fits")),
        t("Rate used for the forecast (forecast_rates.csv)"): (
            _rate(row, coded) for row in rows("forecast_rates")
        ),
        t("Forecast (forecast.csv)"): (
            _forecast(row) for row in rows("forecast") if row["year"] in years
        ),
        t("Lifetime (lifetime.csv)"): (_lifetime(row, as_of) for row in rows("lifetime")),
        t("Capacity ratio, a lower bound for screening and not a load rating (capacity.csv)"): (
            _capacity(row)
            for row in rows("capacity")
            if not row["block"] and (row["basis"] == "survey" or row["year"] in years)
        ),
        **{
            t(title): [line(row, as_of) + _note(row) for row in rows(table)]
            for table, (title, line) in MEASUREMENT_LINES.items()
            if (folder / RESULTS / f"{table}.csv").exists() and rows(table)
        },
        t("Score and rank (ranking.csv)"): _rank(ranking, register, language),
        t("Warnings (problems.csv)"): (
            as_message(row["message"], coded) for row in rows("problems")
        ),
    }
    for title, lines in sections.items():
        yield f"\n{title}"
        yield from (f"  {t(line)}" for line in list(lines) or [Message("none")])


def _interval(row: TextRow, name: str, form: str) -> Message | str:
    """The column `name` in the format `form`, with its 90% interval if that has any width."""
    value, low, high = (
        row[name + end] and format(float(row[name + end]), form) for end in ("", "_low", "_high")
    )
    if low == high:
        return value
    return Message("{value} (90%: {low} to {high})").format(value=value, low=low, high=high)


def _survey(row: TextRow) -> Message:
    """A row of surveys.csv: its year, members, shares and place in the source file."""
    block = Message("block {blocks}").format(blocks=row["block"]) if row["block"] else ""
    count = (
        Message("{n} members").format(n=row["members"])
        if row["members"]
        else Message("shares only")
    )
    place = _source(row).as_message()
    if (last := row["source_last_row"]) != row["source_row"]:
        place = Message("{place} to {row}").format(place=place, row=last)
    what = joined(filter(None, [plural(row["member"]), block, count]))
    return joined([row["surveyed"], " ", what, f": {_shares(row)} (", place, ")"], "")


def _fit(row: TextRow) -> Message:
    """A row of fits.csv: the model, its rate, and how well it fits."""
    message = Message(
        "{members}: model {model} on {scale}, {rate}; {misfit:.0%} of members lie off the model"
    ).format(
        members=plural(row["member"]),
        model=row["model"],
        scale=SCALES[row["scale"]].label,
        rate=_BOUNDS[row["kind"]].format(rate=float(row["rate"])),
        misfit=float(row["misfit"]),
    )
    return message + Message(", poor fit") if row["poor_fit"] == "true" else message


def _rate(row: TextRow, coded: dict[str, str]) -> Message:
    is_pooled = row["pooled"] == "true"
    message = Message("{members}: {rate} a year, model {model}, {source}").format(
        members=plural(row["member"]),
        rate=_interval(row, "rate", ".4f"),
        model=row["model"],
        source=Message("pooled with the portfolio") if is_pooled else _SOURCES[row["source"]],
    )
    return joined([message, as_message(row["note"], coded)], "; ") if row["note"] else message


def _forecast(row: TextRow) -> Message:
    return Message("{members} in {year}: {shares}; mean grade {mean}").format(
        members=plural(row["member"]),
        year=row["year"],
        shares=_shares(row),
        mean=_interval(row, "mean_grade", ".2f"),
    )


def _lifetime(row: TextRow, as_of: int) -> Message:
    """A row of lifetime.csv: the years of both limits, and the life that is left."""

    def when(name: str, status: str) -> Message:
        year, low, high = (
            year_or_after(int(row[f"{name}_year{end}"]), as_of) for end in ("", "_low", "_high")
        )
        interval = Message("{value} (90%: {low} to {high})").format(value=year, low=low, high=high)
        age, is_named = row[f"{name}_age"], int(row[f"{name}_year"]) <= last_named_year(as_of)
        aged = Message(", age {age}").format(age=age) if age and is_named else ""
        return joined([year if low == high else interval, aged, " [", term(status), "]"], "")

    left = int(row["remaining_years"])
    return Message(
        "{members}: caution {caution}; end of life {life}; {years} years left; chance of the end"
        " within the horizon {chance:.0%}"
    ).format(
        members=plural(row["member"]),
        caution=when("caution", row["caution_status"]),
        life=when("life", row["status"]),
        years=left if left <= NAMED_YEARS else f">{NAMED_YEARS}",
        chance=float(row["life_probability"]),
    )


def _capacity(row: TextRow) -> Message:
    return Message("{members} in {year} ({basis}): {ratio}, representative grade {grade}").format(
        members=plural(row["member"]),
        year=row["year"],
        basis=term(row["basis"]),
        ratio=_interval(row, "capacity_ratio", ".3f"),
        grade=row["representative_grade"],
    )


def _rank(row: TextRow, register: TextRow, language: str) -> Iterator[Message]:
    """How the facility's row of ranking.csv leads from its score to its rank."""
    if row["score"]:
        yield Message(
            "score = importance {importance} x (1 - {ratio:.3f}, the {members}' ratio at the"
            " horizon) = {score:.3f}"
        ).format(
            importance=register["importance"],
            ratio=float(row["capacity_horizon"]),
            members=plural(row["governing_member"]),
            score=float(row["score"]),
        )
    if row["priority"] and not row["score"]:
        yield Message(
            "priority = importance {importance} x the shortfall that its members' grades would mean"
            " in a deck = {priority:.3f} (an assumption, since it has no capacity ratio)"
        ).format(importance=register["importance"], priority=float(row["priority"]))
    elif row["priority"]:
        yield Message(
            "priority = the same, averaged over the years to the horizon = {priority:.3f}"
        ).format(priority=float(row["priority"]))
    if row["rank"]:
        yield Message("urgency {level}: {meaning}").format(
            level=row["urgency"], meaning=_URGENCY[row["urgency"]]
        )
        yield Message("rank {rank}").format(rank=_interval(row, "rank", ".0f"))
    yield joined([row["reason_ja" if language == "ja" else "reason"]])
