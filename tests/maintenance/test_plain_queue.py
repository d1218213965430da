"""One small port against the rule of docs/maintenance.md, written out with lists and loops."""

import pytest

from helpers.projects import write
from wharfcast import api
from wharfcast.maintenance.programme.stage import choose_works

# Members in d, c, b and a, for slabs and then for beams. Each block is 400 m2.
BLOCKS = {
    ("A", "1"): ([2, 6, 6, 6], [0, 2, 5, 13]),
    ("A", "2"): ([6, 7, 4, 3], [2, 5, 6, 7]),
    ("A", "3"): ([9, 7, 3, 1], [5, 6, 5, 4]),
    ("B", "1"): ([3, 6, 3, 8], [4, 5, 6, 5]),
    ("B", "2"): ([1, 2, 15, 2], [1, 1, 13, 5]),
    ("C", "1"): ([1, 3, 5, 11], [1, 4, 6, 9]),
}
IMPORTANCE, AREA, YEARS = {"A": 1, "B": 2, "C": 1}, 400, 25
SETTINGS = {"as_of": 2020, "forecast": {"rates": "facility"}, "fit": {"models": [1]}}


def aged(members, x):
    """d, c, b, a, and then the repaired members that are held in c and in b."""
    d, c, b, a, held_c, held_b = members
    worn_c, worn_b = held_c * x * max(0.6, 1 / 1.6), held_b * x * max(0.45, 1 / 2.4)
    return [
        d * (1 - x),
        c * (1 - x) + d * x,
        b * (1 - x) + c * x + worn_c,
        a + b * x + worn_b,
        held_c - worn_c,
        held_b - worn_b,
    ]


def treated(members, with_cracks):
    """The members afterwards, and the price for each m2. Grade a always gets section repair."""
    d, c, b, a, held_c, held_b = members
    if with_cracks:
        return [d, 0, 0, 0, c + b + held_c + held_b, a], 2 * (c + held_c + b + held_b) + 85 * a
    return [d, c, b, 0, held_c, held_b + a], 85 * a


def worst(block, rates, years):
    for _ in range(years):
        block = [aged(members, x) for members, x in zip(block, rates, strict=True)]
    return max(members[3] for members in block)


def severity(share):
    return (share / 0.3) ** 2 if share > 0.3 else max(share / 0.3 - 0.8, 0) / 0.2


def best_job(block, rates):
    offers = []
    for with_cracks in (True, False):
        after, prices = zip(*(treated(members, with_cracks) for members in block), strict=True)
        work = AREA * sum(prices) / 2
        gain = worst(block, rates, 5) - worst(after, rates, 5)
        offers.append((work / gain, work + 6 * AREA, with_cracks))
    return min(offers)[1:]


def plain_queue(rates, budget, multi_year):
    """Payments by (year, facility, block), the harm, and the backlog at the end."""
    blocks = {key: [[n / 20 for n in own] + [0, 0] for own in pair] for key, pair in BLOCKS.items()}
    payments, repaired, begun, harm = {}, {}, [], 0
    for year in range(2020, 2020 + YEARS):
        jobs, backlog, money, is_first_misfit = [], 0, budget, True
        shares = {key: worst(block, rates[key[0]], 1) for key, block in blocks.items()}
        for key, share in shares.items():
            if share > 0.24 and key not in [job[0] for job in begun]:
                job_class = 1 if share >= 0.5 else 2 if share >= 0.3 else 3
                cost, with_cracks = best_job(blocks[key], rates[key[0]])
                if job_class == 1 or year >= repaired.get(key, 0) + 5:
                    urgency = IMPORTANCE[key[0]] * severity(share)
                    jobs.append((job_class, -urgency, key, cost, with_cracks))
                elif job_class == 2:
                    backlog += cost
        line, carried, begun = begun + [job[2:] for job in sorted(jobs)], len(begun), []
        for place, (key, owed, with_cracks) in enumerate(line):
            if owed <= money:
                payments[year, *key], money, repaired[key] = owed, money - owed, year
                blocks[key] = [treated(members, with_cracks)[0] for members in blocks[key]]
                continue
            if place < carried or (multi_year and is_first_misfit and money >= owed / 10):
                payments[year, *key], owed, money = money, owed - money, 0
                begun.append((key, owed, with_cracks))
            is_first_misfit = False
            backlog += owed if shares[key] >= 0.3 else 0
        for key, block in blocks.items():
            blocks[key] = [
                aged(members, x) for members, x in zip(block, rates[key[0]], strict=True)
            ]
            # Three facilities share six equal blocks, so each block is half an average facility.
            harm += IMPORTANCE[key[0]] * severity(worst(blocks[key], rates[key[0]], 0)) / 2
    return payments, harm, backlog


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    rows = [
        ",".join(map(str, [facility, 2020, member, block, *counts]))
        for (facility, block), pair in BLOCKS.items()
        for member, counts in zip(("slab", "beam"), pair, strict=True)
    ]
    files = {
        "data/facilities.csv": "facility,built,importance,area_m2\n"
        "A,1975,1,1200\nB,1985,2,800\nC,1990,1,400",
        "data/surveys/s.csv": "\n".join(["facility,surveyed,member,block,d,c,b,a", *rows]),
        "data/prices.csv": "method,grade,per,price (千円)\ncrack_repair,,m2,2\n"
        "section_repair,a,m2,85\naccess,,m2,6",
    }
    folder, settings = write(tmp_path_factory.mktemp("plain"), files), api.Settings(**SETTINGS)
    return api.assess_decks(api.read_project(folder, settings), settings)


@pytest.mark.parametrize(
    ("budget", "multi_year"),
    [(13_000, True), (18_000, True), (26_000, False), (60_000, True)],
)
def test_the_programme_equals_a_plain_simulation(assessed, budget, multi_year):
    rate = assessed["forecast_rates"].set_index(["facility", "member"])["rate"]
    rates = {name: (rate[name, "slab"], rate[name, "beam"]) for name in IMPORTANCE}
    payments, harm, backlog = plain_queue(rates, budget, multi_year)
    plan = {"budget": budget, "multi_year": multi_year, "target_year": 2020 + YEARS}
    tables = choose_works(assessed, api.Settings(**SETTINGS, plan=plan | {"compare_budgets": []}))
    found = tables["works"].groupby(["year", "facility", "block"])["cost"].sum().to_dict()
    assert found == pytest.approx(payments)
    assert {"crack_repair", "section_repair"} < set(tables["works"]["method"])
    summary = tables["plan_summary"].iloc[0]
    assert (summary.harm, summary.backlog_cost) == pytest.approx((harm, backlog))
