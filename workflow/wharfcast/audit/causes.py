"""Why a facility's results differ between two assessments.

A function's `before` and `after` are the two manifests, or one facility's rows of a table in each.
"""

from wharfcast.audit.manifest import PRESENTATION_SETTINGS, Manifest, differing_settings
from wharfcast.core.messages import Message, joined, template
from wharfcast.core.scales import Scale
from wharfcast.core.tables.plain import TextRow
from wharfcast.sheets.discovery import sort_inputs

# The columns that change only with the readings, and not with the settings.
MEASURED_COLUMNS = {
    "thickness": ("member", "original_mm", "measured_mm", "required_mm", "protected_from"),
    "anodes": ("installed", "initial_kg", "remaining_kg", "potential_mv"),
    "cores": ("member", "core", "depths", "r2"),
}


def shared_causes(before: Manifest, after: Manifest) -> dict[Message, bool]:
    """Each cause that all facilities share, and whether it can reorder them by itself."""
    causes = {}
    if before.as_of != after.as_of:
        causes[
            Message("the year changed ({old} to {new})").format(old=before.as_of, new=after.as_of)
        ] = False
    not_listed = ("as_of", "scenarios", *PRESENTATION_SETTINGS)
    if keys := [
        key for key in differing_settings(before.settings, after.settings) if key not in not_listed
    ]:
        reorders = any(key.startswith("ranking.") for key in keys)
        causes[Message("setting changed: {keys}").format(keys=joined(keys))] = reorders
    if (before.code, before.versions) != (after.code, after.versions):
        causes[Message("the software changed")] = False
    return causes


def register_causes(before: list[TextRow], after: list[TextRow]) -> list[Message]:
    if not before or not after:
        return [Message("added to the register") if after else Message("removed from the register")]
    columns = [name for name, value in before[0].items() if after[0].get(name, value) != value]
    return (
        [Message("register changed: {columns}").format(columns=joined(columns))] if columns else []
    )


def repair_causes(before: list[TextRow], after: list[TextRow]) -> list[Message]:
    """A repair's cost is only shown, and so moves nothing."""
    old, new = (
        {
            (row["member"], row["block"], row["year"], row["method"], row.get("grades", ""))
            for row in rows
        }
        for rows in (before, after)
    )
    return [Message("recorded repairs changed")] if old != new else []


def survey_causes(before: list[TextRow], after: list[TextRow]) -> list[Message]:
    """The years with a new, corrected or removed survey, and any change of scale."""
    old, new = (
        {(row["surveyed"], row["member"], row["block"]): row for row in rows}
        for rows in (before, after)
    )
    old_years, new_years = ({year for year, _, _ in rows} for rows in (old, new))
    edited = {key[0] for key in old.keys() | new.keys() if old.get(key) != new.get(key)}
    altered_or_gone = {key[0] for key, row in old.items() if new.get(key) != row}
    kinds = {
        template("new survey ({years})"): edited - altered_or_gone,
        template("corrected survey ({years})"): altered_or_gone & new_years,
        template("survey removed ({years})"): old_years - new_years,
    }
    causes = [
        Message(kind).format(years=joined(sorted(years))) for kind, years in kinds.items() if years
    ]
    on_four = [any(row["scale"] == Scale.FOUR for row in rows) for rows in (before, after)]
    if before and after and on_four[0] != on_four[1]:
        causes.append(
            Message(
                "change of grade scale, whose limits tend to come sooner on four grades than on six"
            )
        )
    return causes


def measurement_causes(before: list[list[TextRow]], after: list[list[TextRow]]) -> list[Message]:
    """The years whose readings changed, from the rows of each table in MEASURED_COLUMNS."""
    old, new = (
        {
            (row["surveyed"], row["block"], *(row[name] for name in columns))
            for rows, columns in zip(side, MEASURED_COLUMNS.values(), strict=True)
            for row in rows
        }
        for side in (before, after)
    )
    years = sorted({reading[0] for reading in (new - old) or (old - new)})
    message = Message("measurements changed ({years})").format(years=joined(years))
    return [message] if years else []


def planning_causes(before: Manifest, after: Manifest) -> list[Message]:
    """The inputs that can move the programme and nothing else."""

    def contents(manifest: Manifest, kind: str) -> list[str]:
        return [manifest.inputs[name] for name in getattr(sort_inputs(manifest.inputs), kind)]

    kinds = {
        "blocks": Message("the table of blocks changed"),
        "prices": Message("prices changed"),
        "commitments": Message("commitments changed"),
        "other_works": Message("the port's list of other works changed"),
    }
    return [
        cause for kind, cause in kinds.items() if contents(before, kind) != contents(after, kind)
    ]


def pooling_causes(before: list[TextRow], after: list[TextRow]) -> list[Message]:
    """From a facility's forecast rates, where only other facilities' surveys have changed."""
    old = {row["member"]: row["rate"] for row in before}
    has_moved = any(
        row["pooled"] == "true" and old.get(row["member"], row["rate"]) != row["rate"]
        for row in after
    )
    return [Message("other facilities' surveys moved its pooled rate")] if has_moved else []


def model_causes(before: list[TextRow], after: list[TextRow]) -> list[Message]:
    """From a facility's forecast rates. Another model can move a life against its own survey."""
    old = {row["member"]: row["model"] for row in before}
    moves = {(old.get(row["member"], row["model"]), row["model"]) for row in after}
    return [
        Message("the forecast's Markov model changed ({old} to {new})").format(old=was, new=now)
        for was, now in sorted(moves)
        if was != now
    ]
