"""The Markov chain of deck deterioration (Komure et al. 2002, eqs 6-9).

Time moves in whole years. Model k gives each grade k states and moves a member on by one state
with probability k·x a year, so the rate x (grades per year) means the same in every model. The
worst grade is absorbing, and has one state; the others are the *passing* grades.

Throughout, `model` is k, and `grades` is the number of grades. `shares` and `states` hold shares
of members by grade and by state, along the last axis, with the sound end first.
"""

import numpy as np
import scipy

from wharfcast.core.arrays import Floats, Ints


def grade_shares(rate: Floats, age: Ints, model: int, grades: int) -> Floats:
    """Shares of members in each grade, [..., grade], by eq. 8 in closed form.

    P(grade ≤ g) = BinomCDF(k(g + 1) − 1; t, k·x), with g = 0 for sound.

    Args:
        rate: The rate x (grades per year).
        age: Years t since all members were sound. It broadcasts with `rate`.
        model: The number k of states in a grade.
        grades: The number of grades on the scale.
    """
    last_state = model * (grades - 1)
    step = np.clip(model * np.asarray(rate), 1e-300, 1 - 1e-16)
    # Summing the binomial's terms, not subtracting CDFs, keeps the tiny shares a likelihood needs.
    log_stay, odds = np.log1p(-step), np.log(step) - np.log1p(-step)
    shares = np.zeros((grades, *np.broadcast_shapes(step.shape, np.shape(age))))
    ways = np.ones(np.shape(age))
    for moves in range(last_state):
        shares[moves // model] += ways * np.exp(moves * odds + np.maximum(age, moves) * log_stay)
        ways = ways * (age - moves) / (moves + 1)
    beyond = scipy.special.betainc(last_state, np.maximum(age - last_state + 1, 1), step)
    shares[-1] = beyond * (age >= last_state)
    return np.ascontiguousarray(np.moveaxis(shares, 0, -1))


def rate_for_share(share: Floats, grade: Ints, age: Ints, model: int) -> Floats:
    """The rate (1/year) that puts `share` of members in `grade` or worse at `age` (years).

    Inverts eq. 8. Where the grade cannot be reached by that age, the fastest rate, 1/k.
    """
    moves = model * np.maximum(grade, 1)
    step = scipy.special.betaincinv(moves, np.maximum(age - moves + 1, 1), share)
    return np.where(age >= moves, step, 1.0) / model


def worst_reachable_grade(age: Ints, model: int, grades: int) -> Ints:
    """The worst grade that the chain can reach in `age` years, at one state a year."""
    return np.minimum(age // model, grades - 1)


def advance(states: Floats, steps: Floats) -> Floats:
    """The shares by state a year later (eq. 6).

    `steps` is each state's yearly probability of moving on, which is 0 for the last state.
    """
    moving = np.multiply(states, steps, order="C")
    after = np.subtract(states, moving, order="C")
    # Nothing leaves a last state, so one shift of the flat array serves every chain in it.
    after.reshape(-1)[1:] += moving.reshape(-1)[:-1]
    return np.asarray(after)


def state_steps(rates: Floats, model: int) -> Floats:
    """Each state's yearly probability of moving on, k·x (eq. 9), from `rates` by passing grade."""
    passing = np.repeat(np.minimum(model * rates, 1.0), model, axis=-1)
    return np.concatenate([passing, np.zeros((*rates.shape[:-1], 1))], axis=-1)


def by_grade(states: Floats, model: int) -> Floats:
    """Add up shares by state into shares by grade."""
    if model == 1:
        return states
    passing = states[..., 0:-1:model].copy()
    for offset in range(1, model):
        passing += states[..., offset:-1:model]
    return np.concatenate([passing, states[..., -1:]], axis=-1)


def sound_states(series: int, model: int, grades: int) -> Floats:
    """The states of decks as built (eq. 7): [series, state]."""
    states = np.zeros((series, model * (grades - 1) + 1))
    states[:, 0] = 1.0
    return states


def split_grades(states: Floats, model: int) -> Floats:
    """P(state | grade) as [..., grade, state], from shares by state.

    A grade that holds no members is put wholly in its first state.
    """
    state = np.arange(states.shape[-1])
    grade = np.arange(state[-1] // model + 1)[:, None]
    within = states[..., None, :] * (state // model == grade)
    total = within.sum(axis=-1, keepdims=True)
    split: Floats = within / np.where(total > 0, total, 1.0)
    return np.where(total > 0, split, state == model * grade)


def grade_states(rates: Floats, age: Ints, model: int) -> Floats:
    """P(state | grade) as [series, grade, state], for decks that ran from new until `age` (years).

    `rates` is [series, passing grade], in grades per year.
    """
    states = sound_states(len(rates), model, rates.shape[1] + 1)
    at_age, steps = states.copy(), state_steps(rates, model)
    # Model 1 has one state in each grade, so its split does not depend on age.
    last_year = int(age.max(initial=0)) if model > 1 else 0
    for year in range(1, last_year + 1):
        states = advance(states, steps)
        at_age[age == year] = states[age == year]
    return split_grades(at_age, model)


def carry(states: Floats, rates: Floats, model: int, years: Ints) -> Floats:
    """Run the chain (eq. 6), and return the shares as [series, year, group, grade].

    Args:
        states: Starting shares, [series, group, state]. A series' groups share its rates.
        rates: Grades per year, [series, passing grade].
        model: The number k of states in a grade.
        years: The years after the start for which shares are wanted, [series, year].
    """
    # The series lie innermost in memory, in the result too: NumPy is slow along short axes.
    now, steps = states.T.copy(), state_steps(rates, model).T[:-1, None, :].copy()
    wanted = np.flatnonzero(np.bincount(years.ravel()))
    path, moving = np.empty((len(wanted), rates.shape[1] + 1, *now.shape[1:])), now[:-1].copy()
    for shares, gap in zip(path, np.diff(wanted, prepend=0), strict=True):
        for _ in range(gap):
            now[:-1] -= np.multiply(now[:-1], steps, out=moving)
            now[1:] += moving
        now[:-1].reshape(len(shares) - 1, model, *now.shape[1:]).sum(axis=1, out=shares[:-1])
        shares[-1] = now[-1]
    if len(wanted) != years.shape[1] or (years != wanted).any():
        path = np.take_along_axis(path, wanted.searchsorted(years.T)[:, None, None, :], axis=0)
    return path.transpose(3, 0, 2, 1)


def mean_grade(shares: Floats) -> Floats:
    """The mean grade, with 0 for sound, over the last axis."""
    return np.asarray((shares * np.arange(shares.shape[-1])).sum(axis=-1))


def grade_variance(shares: Floats) -> Floats:
    """The variance of one member's grade (grades²), over the last axis."""
    squares = (shares * np.arange(shares.shape[-1]) ** 2).sum(axis=-1)
    return np.asarray(np.maximum(squares - mean_grade(shares) ** 2, 0.0))


def share_beyond(shares: Floats) -> Floats:
    """For each passing grade, the share of members in a worse one."""
    return np.cumsum(shares[..., ::-1], axis=-1)[..., -2::-1]


def grade_distance(forecast: Floats, found: Floats) -> Floats:
    """Sum over grades of the absolute difference in cumulative shares, in grades."""
    return np.asarray(np.abs(share_beyond(forecast) - share_beyond(found)).sum(axis=-1))
