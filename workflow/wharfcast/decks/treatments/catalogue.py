"""The repair settings as arrays, for one scale and one Markov model."""

from collections.abc import Sequence

import numpy as np

from wharfcast.core.scales import Scale
from wharfcast.decks.treatments.equations import UNTOUCHED, Catalogue, Protections
from wharfcast.decks.treatments.settings import RENEWAL, Repair

# The group of members that decay at the deck's own rate. Each method's group follows, in order.
_UNTREATED = 0


def treatment_number(settings: Repair, restored: Sequence[str], method: str, grades: str) -> int:
    """The place in `catalogue_of` of making these `grades` sound, or if none, of `method`."""
    first_restoring = len(settings.names) - 1
    if grades:
        return first_restoring + restored.index(grades)
    if method == RENEWAL:
        return first_restoring + len(restored)
    return settings.names.index(method)


def catalogue_of(
    settings: Repair, scale: Scale, model: int, restored: Sequence[str] = ()
) -> Catalogue:
    """Treatments are in the order of `settings.names`, with the `restored` ones before renewal.

    Each of `restored` makes sound the grades that it lists, such as "b a".
    """
    grades, methods = scale.grades, settings.methods
    group = np.full((len(settings.names) + len(restored), len(grades)), UNTOUCHED)
    target = np.zeros_like(group)
    protection = Protections(
        np.zeros(len(group), int), np.ones(group.shape), np.full(group.shape, np.inf)
    )
    for treatment, use in enumerate(settings.uses[:-1]):  # All but renewal.
        for column, grade in enumerate(grades):
            if grade not in use:
                continue
            method = methods[use[grade]]
            target[treatment, column] = after = grades.index(method.grades[grade])
            if not method.life_years:
                group[treatment, column] = list(methods).index(use[grade]) + 1
                continue
            # A protective method has no group: members that it improves join the untreated.
            group[treatment, column] = _UNTREATED if after < column else UNTOUCHED
            protection.life[treatment] = settings.lives[settings.names[treatment]]
            if scale is Scale.SIX and (rate := settings.fixed_rate(use[grade])) is not None:
                protection.cap[treatment, after : column + 1] = rate
            else:
                protection.ratio[treatment, after : column + 1] = method.rate_ratio
    for treatment, listed in enumerate(restored, len(settings.names) - 1):
        group[treatment, np.isin(grades, listed.split())] = _UNTREATED
    group[-1] = _UNTREATED  # Renewal.

    slowed = np.zeros((len(methods) + 1, len(grades) - 1), dtype=bool)
    cap, ratio = np.full(len(slowed), np.inf), np.ones(len(slowed))
    for number, (name, method) in enumerate(methods.items(), 1):
        # As in eqs 16 and 18, a method slows the whole range from what it leaves to what it treats.
        span = [
            grades.index(grade)
            for pair in method.grades.items()
            for grade in pair
            if grade in grades
        ]
        slowed[number, min(span, default=0) : max(span, default=-1) + 1] = True
        if scale is Scale.SIX and (rate := settings.fixed_rate(name)) is not None:
            cap[number] = rate
        else:
            ratio[number] = method.rate_ratio
    durability = settings.durability if settings.wears_out else None
    renewal_ratio = settings.renewal_rate_ratio
    return Catalogue(
        model,
        group,
        target,
        slowed,
        cap,
        ratio,
        renewal_ratio,
        durability,
        len(restored),
        protection,
    )
