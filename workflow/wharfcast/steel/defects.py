"""Splash and tidal zone: defects in the lining that are followed one by one.

A defect's *level* runs from 0 to 3. Level 2 is MONITORED, and level 3 is FAILED.
"""

from wharfcast.core.messages import Message
from wharfcast.steel import equations as steel
from wharfcast.steel.items import Item, Jacket
from wharfcast.steel.records import Finding, grouped
from wharfcast.steel.settings import Steel
from wharfcast.steel.tables import DEFECT, FAILED, MONITORED


def assess_defects(jacket: Jacket, settings: Steel) -> list[Item]:
    """An item of the schedule for each of the jacket's defects."""
    histories = grouped(sorted(jacket.defects, key=lambda row: row.surveyed), "item").values()
    # The scatter of rates comes from every defect as it was first found at level 2 or 3.
    firsts = (
        next((row for row in rows if row.level >= MONITORED and row.depth_mm), None)
        for rows in histories
    )
    rates = [row.depth_mm / _exposure(jacket, row) for row in firsts if row and row.depth_mm]
    return [_assess(jacket, rows, rates, settings) for rows in histories]


def _exposure(jacket: Jacket, row: Finding) -> int:
    """The years from completion or the last repair to this finding; at least one."""
    repairs = [r.repaired for r in jacket.repairs if r.item == row.item]
    new = max((year for year in repairs if year < row.surveyed), default=jacket.structure.built)
    return max(int(row.surveyed - new), 1)


def _last_given(rows: list[Finding], column: str) -> float | None:
    return next(filter(None, (getattr(row, column) for row in reversed(rows))), None)


def _assess(jacket: Jacket, history: list[Finding], rates: list[float], settings: Steel) -> Item:
    """One defect's item, from its findings in order of time.

    Level 3 is repaired at once, level 2 gets a forecast, and a lower level gets no date. `rates`
    (mm/year) are those of all the jacket's defects, for the scatter where this one has none given.
    """
    latest, structure = history[-1], jacket.structure
    item = Item(latest.item, DEFECT, latest, _last_given(history, "consequence"))
    since_repair = jacket.since_repair(item.name, history)
    if not since_repair:
        item.figures["level"] = 0
        item.notes.append(Message("repaired in {year}").format(year=jacket.last_repair(item.name)))
        return item
    lining, lining_sd = structure.lining_mm, structure.lining_sd_mm
    item.figures = {"level": latest.level, "depth_mm": latest.depth_mm}
    item.figures |= {"thickness_mm": lining, "thickness_sd_mm": lining_sd}
    if latest.level == FAILED:
        first = next(row for row in since_repair if row.level == FAILED)
        item.fail("repair_defect", jacket.age(first.surveyed))
    elif latest.level == MONITORED and latest.depth_mm:
        rate = _rate(item, since_repair, _exposure(jacket, latest), settings)
        rate_sd = _last_given(since_repair, "rate_sd_mm_year")
        if rate_sd is None and len(set(rates)) > 1:
            _, rate_sd = item.moments(rates, Message("defects' rates"), settings)
        elif rate_sd is None:
            rate_sd = settings.rate_cov * rate
            item.warnings.append(
                Message("its rate's scatter is assumed to be {rate_cov:.0%}").format(
                    rate_cov=settings.rate_cov
                )
            )
        state = steel.defect_state(lining, lining_sd, latest.depth_mm, rate, rate_sd)
        item.forecast("inspect_defect", state, jacket.age(latest.surveyed), settings.threshold)
        item.figures |= {"rate_mm_year": rate, "rate_sd_mm_year": rate_sd}
    elif (depth := _last_given(since_repair, "depth_mm") or 0) >= settings.shallow_share * lining:
        item.warnings.append(
            Message(
                "{depth:g} mm of the {lining:g} mm lining is too deep for level {level}, which gets"
                " no date; check it, and list it at level 2 or 3 to have it followed"
            ).format(depth=depth, lining=lining, level=latest.level)
        )
    elif latest.level:
        item.notes.append(Message("measure again when all legs are inspected"))
    return item


def _rate(item: Item, since_repair: list[Finding], exposure: int, settings: Steel) -> float:
    """The defect's rate (mm/year): as given, or else measured, or else depth over `exposure`.

    `since_repair` are its findings since the last repair. A rate measured between the last two is
    raised to `least_rate` if it is lower.
    """
    *earlier, (year, depth) = (
        (row.surveyed, row.depth_mm) for row in since_repair if row.depth_mm is not None
    )
    if given := since_repair[-1].rate_mm_year:
        item.notes.append(Message("rate as given"))
        return given
    if not earlier:
        item.notes.append(Message("rate since the lining was new"))
        return depth / exposure
    since, depth_then = earlier[-1]
    measured = (depth - depth_then) / (year - since)
    least = steel.least_rate(depth, exposure, settings.least_exponent)
    if measured < least:
        item.warnings.append(
            Message("little or no growth since {since}; the least rate is assumed").format(
                since=since
            )
        )
        return least
    item.notes.append(Message("rate since the measurement of {since}").format(since=since))
    return float(measured)
