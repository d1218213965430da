from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from scipy import optimize, sparse

from wharfcast.maintenance.programme.equations import choosing


def random_choices(seed, blocks, options, years, size):
    rng = np.random.default_rng(seed)
    spending = rng.uniform(0.2, 1.1, (blocks, options, years)) * size
    spending *= rng.random(spending.shape) < 1.5 / years
    harm = rng.integers(0, 9, (blocks, options)) * rng.integers(1, 4, (blocks, 1))
    spending[:, 0], harm[:, 0] = 0, harm.max(axis=1) + 1
    spending = spending.reshape(-1, years)
    return choosing.Choices(
        np.repeat(np.arange(blocks), options),
        harm.ravel().astype(float),
        spending @ 0.97 ** np.arange(years),
        sparse.csr_array(spending),
        access=rng.uniform(0, 0.15, blocks) * size,
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_small_plan_with_parts_and_access_equals_brute_force(seed):
    choices, parts = random_choices(seed, 5, 4, 3, 1.0), np.array([1, 1, 1, 1, 2])
    spending, ways = choices.spending.toarray(), []
    for block, count in enumerate(parts):
        ways.append([])
        for picks in map(
            list, combinations_with_replacement(range(4 * block, 4 * block + 4), count)
        ):
            paid = spending[picks].mean(axis=0) + choices.access[block] * spending[picks].any(
                axis=0
            )
            ways[-1].append([choices.harm[picks].mean(), choices.cost[picks].mean(), *paid])
    every = np.array(list(product(*ways))).sum(axis=1)
    best = min(map(tuple, every[(every[:, 2:] <= 1).all(axis=1), :2]))
    taken, bound = choosing.least_harm(choices, choices.harm, np.ones(3), parts, 3)
    share = taken / parts[choices.block]
    assert (choices.harm @ share, choices.cost @ share) == pytest.approx(best)
    assert bound == pytest.approx(best[0])


# With 50, what is left after pricing is still large, and goes to the interior-point method.
@pytest.mark.parametrize("direct", [choosing._DIRECT_OPTIONS, 50])
def test_a_large_plan_is_affordable_repeatable_and_close_to_the_true_bound(monkeypatch, direct):
    monkeypatch.setattr(choosing, "_DIRECT_OPTIONS", direct)
    choices, parts = random_choices(1, 1500, 8, 10, 0.012), np.ones(1500, dtype=int)
    spending = choices.spending.toarray()
    spending += (spending > 0) * choices.access.repeat(8)[:, None]
    one_each = sparse.csr_array((np.ones(12_000), (choices.block, np.arange(12_000))))
    relaxed = optimize.linprog(choices.harm, spending.T, np.ones(10), one_each, parts).fun
    taken, bound = choosing.least_harm(choices, choices.harm, np.ones(10), parts, 10)
    assert (taken @ spending).max() <= 1 + 1e-9
    assert 0.99 * (choices.harm @ taken) <= bound <= relaxed + 1e-6
    again, _ = choosing.least_harm(choices, choices.harm, np.ones(10), parts, 10)
    assert again.tolist() == taken.tolist()
