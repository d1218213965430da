"""The lines of `wharfcast explain` for wall thickness, anodes and cores."""

from wharfcast.core.distant_years import year_or_after
from wharfcast.core.members import plural
from wharfcast.core.messages import Message, joined
from wharfcast.core.tables.plain import TextRow


def _where(row: TextRow, *names: str) -> Message:
    block = Message("block {blocks}").format(blocks=row["block"]) if row["block"] else ""
    member = plural(row["member"]) if "member" in row else ""
    return joined(filter(None, [row["surveyed"], block, member, *names]), " ")


def _figure(row: TextRow, name: str, form: str = "g") -> str:
    return format(float(row[name]), form) if row[name] else "-"


def _year(row: TextRow, name: str, as_of: int) -> Message | str:
    return year_or_after(int(row[name]), as_of) if row[name] else "-"


def _wall(row: TextRow, as_of: int) -> Message:
    return Message(
        "{where}: {measured} mm of {original}; {rate} mm a year unprotected; required {required}"
        " mm, reached {year}"
    ).format(
        where=_where(row, row["member_id"], row["elevation_m"] and f"{row['elevation_m']} m"),
        **{name: _figure(row, f"{name}_mm") for name in ("measured", "original", "required")},
        rate=_figure(row, "rate_mm_year", ".4f"),
        year=_year(row, "limit_year", as_of),
    )


def _anode(row: TextRow, as_of: int) -> Message:
    return Message(
        "{where}: {remaining} kg of {initial}; {rate} kg a year; spent {year}; potential"
        " {potential} mV"
    ).format(
        where=_where(row, row["anode"]),
        **{name: _figure(row, f"{name}_kg") for name in ("remaining", "initial")},
        rate=_figure(row, "rate_kg_year", ".2f"),
        year=_year(row, "spent_year", as_of),
        potential=_figure(row, "potential_mv"),
    )


def _core(row: TextRow, as_of: int) -> Message:
    return Message(
        "{where}: C0 {surface} kg/m3, D {diffusion} cm2 a year; corrosion begins {year} under"
        " {cover} mm of cover"
    ).format(
        where=_where(row, row["core"]),
        surface=_figure(row, "surface_chloride_kg_m3", ".2f"),
        diffusion=_figure(row, "diffusion_cm2_year", ".3f"),
        year=_year(row, "onset_year", as_of),
        cover=_figure(row, "cover_mm"),
    )


MEASUREMENT_LINES = {
    "thickness": (Message("Wall thickness (thickness.csv)"), _wall),
    "anodes": (Message("Anodes and potentials (anodes.csv)"), _anode),
    "cores": (Message("Cores, which do not change the Markov rates (cores.csv)"), _core),
}
