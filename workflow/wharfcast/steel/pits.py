"""Splash and tidal zone: from the pits in sample sections to the inspection of all legs.

Each survey's deepest pits get a Gumbel fit, which gives the deepest pit to be expected on all legs.
A defect's *level* runs from 0 to 3, and defects from level 2 are monitored one by one (defects.py).
"""

from typing import Any

import numpy as np

from wharfcast.core import extremes
from wharfcast.core.arrays import Floats
from wharfcast.core.messages import Message
from wharfcast.steel import equations as steel
from wharfcast.steel.items import AGE_TOLERANCE, Item, Jacket
from wharfcast.steel.records import Pit, grouped
from wharfcast.steel.settings import Steel
from wharfcast.steel.tables import (
    ALL_LEGS,
    FORECAST,
    FOUND,
    FULL_INSPECTION,
    MONITORED,
    RECORDED,
    UNKNOWN,
    UNSURVEYED,
)

Fit = dict[str, Any]

# With fewer surveys, the line through the last two is the trend itself.
_SURVEYS_FOR_A_BEND = 3


def assess_pits(jacket: Jacket, settings: Steel) -> tuple[Item, list[Fit], list[Pit]]:
    """The schedule's item for all legs, each survey's Gumbel fit, and the pits that were fitted."""
    item = Item(ALL_LEGS, FULL_INSPECTION, jacket.structure)
    if not jacket.pits:
        item.status, item.action = UNSURVEYED, "survey_sample_sections"
        return item, [], []
    excluded_until = _excluded_until(jacket)
    fits, sample = [], []
    for year, pits in sorted(grouped(jacket.pits, "surveyed").items()):
        kept = [pit for pit in pits if year > excluded_until.get(pit.item, 0)]
        sections = grouped(kept, "section").values()
        deepest = [max(rows, key=lambda pit: pit.depth_mm) for rows in sections]
        sample += deepest
        fit = _fit([pit.depth_mm for pit in deepest], jacket.structure.sections, settings)
        fits.append(
            fit | {"surveyed": year, "age": jacket.age(year), "left_out": len(pits) - len(kept)}
        )
        if not fit["usable"] and fit["deepest_mm"] != 0:
            item.warnings.append(
                Message(
                    "the survey of {year} is left out of the trend: it needs {enough_sections}"
                    " sections whose depths are not all equal"
                ).format(year=year, enough_sections=settings.enough_sections)
            )
    _follow_trend(item, fits, jacket, settings)
    _heed_surveys(item, fits, jacket, settings)
    return item, fits, sample


def _excluded_until(jacket: Jacket) -> dict[str, float]:
    """By item with a defect of level 2 or 3, the last year in which the Gumbel fits exclude it.

    That is the year of its repair, or infinity if it has had none. Surveys from before the defect
    was found exclude the item too, or else the pits would seem to grow shallower in that year.
    """
    until: dict[str, float] = {}
    for row in jacket.defects:
        if row.level >= MONITORED:
            repairs = (r.repaired for r in jacket.repairs if r.item == row.item)
            end = min((year for year in repairs if year >= row.surveyed), default=np.inf)
            until[row.item] = max(end, until.get(row.item, 0))
    return until


def _fit(depths: list[float], sections: int, settings: Steel) -> Fit:
    """One survey's row of steel_pit_fits, from the deepest pit (mm) of each sampled section.

    `sections` is the number on all legs. Only a `usable` survey has a Gumbel line and an
    `extreme_mm`.
    """
    usable = len(depths) >= settings.enough_sections and len(set(depths)) > 1
    fit: Fit = {"n": len(depths), "return_period": sections, "usable": usable}
    fit["deepest_mm"] = max(depths, default=None)
    if usable:
        location, scale = extremes.gumbel_line(np.array(depths))
        # The deepest pit on all legs is at least as deep as the deepest in the sample.
        extreme = max(extremes.largest(location, scale, sections), *depths)
        fit |= {"location_mm": location, "scale_mm": scale, "extreme_mm": extreme}
    return fit


def _follow_trend(item: Item, fits: list[Fit], jacket: Jacket, settings: Steel) -> None:
    """Set the item's due age and probability from the growth of the deepest pit on all legs."""
    lining, sections = jacket.structure.lining_mm, jacket.structure.sections
    item.figures["thickness_mm"] = lining
    usable = [fit for fit in fits if fit["usable"]]
    if not usable:
        if all(f["deepest_mm"] == 0 for f in fits) and fits[-1]["n"] >= settings.enough_sections:
            item.status = RECORDED
            item.warnings.append(
                Message("no pit has been found, so there is no date yet; keep sampling")
            )
        else:
            item.status, item.action = UNKNOWN, "survey_sample_sections"
            item.warnings.append(Message("no survey gives a fit, so there is no date"))
        return
    ages, depths = np.array([(fit["age"], fit["extreme_mm"]) for fit in usable]).T
    trend, is_raised = steel.depth_trend(ages, depths, settings.least_exponent)
    if is_raised:
        item.warnings.append(
            Message("the surveys show little or no growth, so the least rate is assumed")
        )
    if len(usable) == 1:
        item.notes.append(Message("one survey, joined to zero at completion"))
    line = _earlier_line(item, trend, ages, depths, jacket, settings)
    item.status, item.action, item.due_age = FORECAST, "inspect_all_legs", line.age_at(lining)
    item.figures |= {"start_age": 0, "depth_mm": line.intercept, "rate_mm_year": line.slope}
    spread = (usable[-1]["scale_mm"] / usable[-1]["extreme_mm"], lining, sections)
    # A line may pass under the latest estimate, but pits do not grow shallower.
    item.probability = lambda later: steel.perforation_probability(
        np.maximum(np.maximum(trend.depth_at(later), line.depth_at(later)), depths[-1]), *spread
    )
    allowed = steel.deepest_at_probability(settings.threshold, *spread)
    if depths[-1] >= allowed:
        # The threshold is already passed, so its age is interpolated between the surveys.
        reached = float(np.interp(allowed, np.maximum.accumulate([0, *depths]), [0, *ages]))
    else:
        reached = max(min(trend.age_at(allowed), line.age_at(allowed)), ages[-1])
    item.figures |= {
        "probability_due": float(steel.perforation_probability(np.array(lining), *spread)),
        "threshold": settings.threshold,
        "threshold_year": jacket.year(reached),
    }


def _earlier_line(
    item: Item,
    trend: steel.DepthLine,
    ages: Floats,
    depths: Floats,
    jacket: Jacket,
    settings: Steel,
) -> steel.DepthLine:
    """The line through all surveys or through the last two, whichever reaches the lining first.

    A line through all surveys averages away pits that are speeding up.
    """
    if len(ages) < _SURVEYS_FOR_A_BEND:
        return trend
    lining = jacket.structure.lining_mm
    least = min(steel.least_rate(depths[-1], ages[-1], settings.least_exponent), trend.slope)
    step = steel.last_step(ages, depths, least)
    by_step, by_trend = step.age_at(lining), trend.age_at(lining)
    # If the last but one survey was already through the lining, `_heed_surveys` sets the date.
    if not ages[-2] <= by_step < by_trend - AGE_TOLERANCE:
        return trend
    year = jacket.year(by_trend)
    item.figures |= {"trend_year": year, "trend_rate_mm_year": trend.slope}
    if step.slope > trend.slope and jacket.year(by_step) < year:
        item.warnings.append(
            Message(
                "pitting is speeding up, so the last two surveys set the date; the trend of all"
                " surveys gives {year}"
            ).format(year=year)
        )
    else:
        item.notes.append(Message("the last two surveys set the date"))
    return step


def _heed_surveys(item: Item, fits: list[Fit], jacket: Jacket, settings: Steel) -> None:
    """Overrule the trend if a survey is through the lining, or all legs were inspected since."""
    structure, latest = jacket.structure, fits[-1]
    inspected = structure.fully_inspected or 0
    for fit in fits:
        deepest = fit.get("extreme_mm") or fit["deepest_mm"] or 0
        is_perforated = fit["surveyed"] > inspected and deepest >= structure.lining_mm
        if is_perforated and (item.due_age is None or fit["age"] < item.due_age):
            item.status, item.action, item.due_age = FOUND, "inspect_all_legs", fit["age"]
            by_trend = item.figures.get("threshold_year") or np.inf
            item.figures["threshold_year"] = min(by_trend, fit["surveyed"])
            item.figures |= {"threshold": settings.threshold, "probability_due": None}
    if (latest["deepest_mm"] or 0) >= structure.lining_mm:
        item.probability = np.ones_like
        item.warnings.append(
            Message("a sampled pit is through the lining; list it as a level-3 defect")
        )
    was_due = item.due_age is not None and jacket.year(item.due_age) <= inspected
    if was_due and latest["surveyed"] <= inspected:
        item.status, item.action, item.due_age = UNKNOWN, "survey_sample_sections", None
        item.figures |= dict.fromkeys(["probability_due", "threshold_year"])
        item.warnings.append(
            Message("all legs were inspected in {inspected}; the next date needs a survey").format(
                inspected=inspected
            )
        )
    if not inspected and any(fit["left_out"] for fit in fits):
        item.warnings.append(
            Message(
                "defects have left the sample but no inspection of all legs is recorded, so"
                " unsampled legs may hold others and the date may be too late"
            )
        )
