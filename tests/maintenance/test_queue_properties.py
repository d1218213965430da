"""What holds for the queue on any port: seeded small ports, drawn from one synthetic portfolio."""

from random import Random

import numpy as np
import pandas as pd
import pytest

from helpers.portfolios import table
from helpers.projects import write
from wharfcast import api
from wharfcast.maintenance.programme.stage import choose_works

AS_OF, SEEDS, FACILITIES = 2020, range(24), 40
SETTINGS = {"forecast": {"rates": "facility"}, "fit": {"models": [1, 2]}}
PRICES = {"crack_repair,c": 3, "crack_repair,b": 6, "section_repair,a": 85, "access,": 6}
BLOCK = ["facility", "block"]


def assessed(folder, name_of, unit, shuffle):
    rng, register, surveys = np.random.default_rng(0), [], []
    for number in range(FACILITIES):
        name, blocks, wear = name_of(number), rng.integers(1, 5), rng.uniform(0.35, 0.8)
        built, importance, area = rng.integers(1965, 2005), rng.choice([1, 2]), rng.integers(15, 45)
        register.append(f"{name},{built},{importance},{10 * area * blocks}")
        for block in range(blocks):
            for member in ("slab", "beam"):
                counts = np.bincount(rng.binomial(3, wear, rng.integers(20, 60)), minlength=4)
                label = name_of(block) if blocks > 1 else ""
                surveys.append(",".join(map(str, [name, AS_OF, member, label, *counts])))
    prices = [f"{what},m2,{price * unit}" for what, price in PRICES.items()]
    files = {
        "data/facilities.csv": ("facility,built,importance,area_m2", register),
        "data/surveys/s.csv": ("facility,surveyed,member,block,d,c,b,a", surveys),
        "data/prices.csv": ("method,grade,per,price (円)", prices),
    }
    texts = {name: "\n".join([head, *shuffle(rows)]) for name, (head, rows) in files.items()}
    settings = api.Settings(**SETTINGS, as_of=AS_OF)
    return api.assess_decks(api.read_project(write(folder, texts), settings), settings)


def plain_name(number):
    return str(100 + number)


def other_name(number):
    """In the opposite order."""
    return str(999 - number)


@pytest.fixture(scope="module")
def portfolio(tmp_path_factory):
    return assessed(tmp_path_factory.mktemp("ports"), plain_name, 1, list)


@pytest.fixture(scope="module")
def disguised(tmp_path_factory):
    """The same portfolio, with other names, shuffled rows, and prices in a smaller unit."""
    folder = tmp_path_factory.mktemp("disguised")
    return assessed(folder, other_name, 1000, lambda rows: Random(1).sample(rows, len(rows)))


def small_port(portfolio, seed, name_of=plain_name, unit=1):
    """A few facilities, and settings for their plan."""
    rng = Random(seed)
    names = [name_of(number) for number in rng.sample(range(FACILITIES), rng.randint(3, 7))]
    tables = {
        name: rows[rows["facility"].isin(names)].reset_index(drop=True)
        if "facility" in rows
        else rows
        for name, rows in portfolio.items()
    }
    budget = rng.randrange(5_000, 50_000) * unit
    plan = {
        "budget": rng.choice([budget, {AS_OF: budget, AS_OF + 2: budget * rng.choice([0.5, 2])}]),
        "target_year": AS_OF + 12,
        "multi_year": rng.random() < 0.7,
        "revisit_years": rng.choice([0, 5, 9]),
        "not_before": {names[0]: AS_OF + rng.randrange(4)},
        "compare_budgets": [],
    }
    return tables, plan


def planned(tables, plan, as_of=AS_OF, **changes):
    return choose_works(tables, api.Settings(**SETTINGS, as_of=as_of, plan=plan | changes))


@pytest.fixture(scope="module", params=SEEDS)
def case(request, portfolio):
    tables, plan = small_port(portfolio, request.param)
    return request.param, tables, plan, planned(tables, plan)


def test_the_budget_is_kept_and_every_table_has_the_same_sums(case):
    *_, found = case
    spending = found["spending"].set_index("year")
    assert (spending["planned"] <= spending["budget"] * (1 + 1e-9)).all()
    paid = found["queue"].groupby("year")["paid"].sum()
    assert paid.tolist() == pytest.approx(spending["planned"][paid.index].tolist())
    summary = found["plan_summary"].iloc[0]
    assert summary.programme_cost == pytest.approx(paid.sum())
    assert summary.harm_bound <= min(summary.harm, summary.worst_first_harm)
    assert summary.bound <= min(summary.weighted_years_past, summary.worst_first_years_past)


def test_no_job_starts_ahead_of_a_graver_class_that_could_have_started(case):
    _, _, plan, found = case
    budgets = found["spending"].set_index("year")["budget"]
    for year, queue in found["queue"].groupby("year"):
        free = queue[queue["status"].isin(["starts", "waits its turn", "does not fit in the year"])]
        assert free["class"].is_monotonic_increasing
        left = budgets[year] - queue["paid"].cumsum()
        for job in free[~free["funded"]].itertuples():
            if free["funded"][free["class"] > free["class"][job.Index]].any():
                # The graver job did not fit. If it was the first such, it could not begin either.
                assert job.cost > left[job.Index]
                is_first = job.Index == free.index[free["paid"] < free["cost"] - 1e-6][0]
                can_finish = job.cost - left[job.Index] <= budgets[[year + 1, year + 2]].sum()
                if plan["multi_year"] and is_first and can_finish:
                    assert left[job.Index] < job.cost / 10


def test_every_job_mends_the_worst_grade_and_pays_for_its_access_once(case):
    _, _, plan, found = case
    works = found["works"]
    jobs = works.groupby("job")
    assert jobs["method"].agg(lambda methods: "section_repair" in set(methods)).all()
    access = works[works["method"] == "access"].groupby("job")["paid_share"].sum()
    is_finished = jobs["year"].max() < plan["target_year"] - 1
    assert access[is_finished].tolist() == pytest.approx([1] * is_finished.sum())
    assert plan["multi_year"] or (jobs["year"].nunique() == 1).all()
    whole = works[works["part"] == 1].groupby([*BLOCK, "job"]).agg({"year": ["min", "max"]})["year"]
    gaps = whole["min"] - whole["max"].groupby(BLOCK).shift()
    too_soon = gaps[gaps < plan["revisit_years"]].index.get_level_values("job")
    assert (works["class"][works["job"].isin(too_soon)] == 1).all()
    ((name, first),) = plan["not_before"].items()
    assert (works["year"][works["facility"] == name] >= first).all()
    assert (works[["reason", "reason_ja"]] != "").all(axis=None)


def test_a_plan_that_is_carried_out_and_rolled_on_keeps_its_other_jobs(case):
    """Sections cannot be recorded as repairs, so this budget needs none in the first year."""
    _, tables, plan, found = case
    dearest = found["queue"].query("year == @AS_OF")["cost"].max()
    plan = plan | {"budget": 1.01 * np.nan_to_num(dearest)}
    before = planned(tables, plan)
    first = before["queue"].query("year == @AS_OF and funded")
    first = first.assign(method=first["action"], cost=first["cost"] - first["paid"])
    done = first[first["cost"] < 1e-6][[*BLOCK, "year", "method"]]
    begun = first[first["cost"] >= 1e-6][[*BLOCK, "method", "cost"]].assign(year=AS_OF + 1)
    rolled = tables | {
        "assessment": pd.DataFrame({"as_of": [AS_OF + 1]}),
        "repairs": table("repairs", done.to_dict("records"), "repairs.csv"),
        "commitments": table("commitments", begun.to_dict("records"), "commitments.csv"),
    }
    after = planned(rolled, plan, AS_OF + 1)
    was, now = (
        own["works"].query("year > @AS_OF").groupby(["year", *BLOCK])["cost"].sum().to_dict()
        for own in (before, after)
    )
    assert len(done) and was
    assert now == pytest.approx(was)


def test_names_row_order_the_unit_of_money_and_compared_budgets_change_nothing(case, disguised):
    seed, *_, found = case
    tables, plan = small_port(disguised, seed, other_name, 1000)
    other = planned(tables, plan, compare_budgets=[7e6, 28e6])
    names = {other_name(number): plain_name(number) for number in range(FACILITIES)} | {"": ""}
    for name, key in (("works", ["job", "year", "method"]), ("queue", ["year", "place"])):
        ours = found[name].set_index(key).sort_index()
        theirs = other[name].set_index(key).sort_index()
        theirs = theirs.assign(**{column: theirs[column].map(names) for column in BLOCK})
        theirs["cost"] /= 1000
        columns = [*BLOCK, "class", "cost"]
        pd.testing.assert_frame_equal(ours[columns], theirs[columns], check_dtype=False)
    least = [own["plan_summary"]["least_budget"].item() for own in (found, other)]
    assert least[1] == pytest.approx(1000 * least[0])


def test_the_budget_needed_is_enough_and_a_little_less_is_not(case):
    _, tables, plan, found = case
    least = found["plan_summary"]["least_budget"].item()
    enough = planned(tables, plan, budget=least, compare_budgets=[0.95 * least])
    summary, poorer = enough["plan_summary"].iloc[0], enough["budgets"].iloc[0]
    last = enough["queue"].query("year == @AS_OF + 4 and `class` <= 2")
    waiting = last[last["paid"] < last["cost"] - 1e-6]
    assert set(waiting["status"]) <= {"repaired too recently"}
    assert summary.blocks_past == summary.needs_left_out == len(waiting)
    assert summary.programme_cost == pytest.approx(found["plan_summary"]["least_budget_total"][0])
    assert poorer.programme_backlog_cost > 0 or least == 0
