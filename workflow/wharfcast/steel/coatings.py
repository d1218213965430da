"""Atmospheric zone: when chloride gets through each section's coating."""

import numpy as np

from wharfcast.core.messages import Message
from wharfcast.steel import equations as steel
from wharfcast.steel.items import Item, Jacket
from wharfcast.steel.records import Coating, Coupon, Thickness, grouped
from wharfcast.steel.settings import Steel
from wharfcast.steel.tables import COATING, FAILED, UNKNOWN

# A mean and a standard deviation.
Moments = tuple[float, float]


def assess_coatings(jacket: Jacket, settings: Steel) -> list[Item]:
    # Each coupon counts once, by its latest reading.
    coupons = grouped(jacket.coupons, "coupon").values()
    diffusions = [_diffusion(max(rows, key=lambda row: row.surveyed)) for rows in coupons]
    readings = grouped(jacket.thicknesses, "item")
    return [
        _assess(jacket, coating, readings[coating.item], diffusions, settings)
        for coating in jacket.coatings
    ]


def _diffusion(coupon: Coupon) -> float:
    """The coupon's diffusion coefficient (mm²/year): as given, or else from its penetration."""
    if coupon.diffusion_mm2_year:
        return float(coupon.diffusion_mm2_year)
    years = np.array(coupon.surveyed - coupon.exposed)
    return float(steel.coupon_diffusion(np.array(coupon.penetration_mm), years))


def _assess(
    jacket: Jacket,
    coating: Coating,
    readings: list[Thickness],
    diffusions: list[float],
    settings: Steel,
) -> Item:
    """One coating's item of the schedule: relined at once if it has failed, or else forecast.

    `diffusions` (mm²/year) are those of the jacket's coupons, for a coating that has none given.
    """
    item = Item(coating.item, COATING, coating, coating.consequence)
    relined = jacket.last_repair(item.name)
    if relined:
        item.notes.append(Message("relined in {relined}").format(relined=relined))
    damage = [row for row in jacket.since_repair(item.name, jacket.damage) if row.level]
    item.figures["level"] = max((row.level for row in damage), default=0)
    if failed := [row for row in damage if row.level == FAILED]:
        item.source = failed[0]
        item.fail("reline_coating", jacket.age(failed[0].surveyed))
        return item
    thickness = _thickness(item, coating, readings, relined or 0, settings)
    diffusion = _given(coating.diffusion_mm2_year, coating.diffusion_sd_mm2_year)
    if diffusion is None and len(diffusions) > 1:
        diffusion = item.moments(diffusions, Message("coupons"), settings)
    if thickness is None or diffusion is None:
        item.status, item.action = UNKNOWN, "measure_coating"
        item.warnings.append(Message("fewer than two thicknesses or coupons were measured by then"))
        return item
    start = jacket.age(relined) if relined else 0

    def state(loss: float) -> steel.LimitState:
        return steel.coating_state(thickness[0] - loss, thickness[1], *diffusion)

    def due(loss: float, found_age: int) -> float:
        """The age at which relining is due, for a flaw `loss` mm deep seen at `found_age`."""
        return max(start + steel.years_to_threshold(state(loss), settings.threshold), found_age)

    loss = max((row.depth_mm or 0 for row in damage), default=0.0)
    item.forecast("reline_coating", state(loss), start, settings.threshold)
    # A flaw brings the date forward, but not to before the survey that found the flaw.
    item.due_age = min([due(0, 0), *(due(r.depth_mm or 0, jacket.age(r.surveyed)) for r in damage)])
    item.figures |= {"thickness_mm": thickness[0], "thickness_sd_mm": thickness[1]}
    item.figures |= {"diffusion_mm2_year": diffusion[0], "diffusion_sd_mm2_year": diffusion[1]}
    item.figures["depth_mm"] = loss
    if steel.years_to_threshold(state(0), settings.threshold) == 0:
        item.warnings.append(
            Message("the scatter of its thickness alone passes the threshold, even when new")
        )
    return item


def _thickness(
    item: Item, coating: Coating, readings: list[Thickness], relined: int, settings: Steel
) -> Moments | None:
    """The mean and deviation (mm): as given, or else read since the relining, or else ever read."""
    present = [row.thickness_mm for row in readings if row.surveyed >= relined]
    if given := _given(coating.thickness_mm, coating.thickness_sd_mm):
        if readings:
            item.warnings.append(Message("its thickness is given, so its readings are not used"))
        return given
    if len(present) > 1:
        return item.moments(present, Message("thickness readings"), settings)
    if len(readings) > 1:
        item.warnings.append(Message("the new coating is assumed to be as thick as the old"))
        return item.moments(
            [row.thickness_mm for row in readings], Message("thickness readings"), settings
        )
    return None


def _given(mean: float | None, deviation: float | None) -> Moments | None:
    return None if mean is None or deviation is None else (mean, deviation)
