"""Piles, anodes, fenders and the engineer's own works, in the decks' queue."""

import pytest

from helpers.portfolios import one
from helpers.small_port import FILES, SETTINGS, read, run
from wharfcast import api
from wharfcast.maintenance.programme.stage import choose_works

DECK_PRICES = """method,grade,member,per,price (千円)
crack_repair,c,,m2,8
crack_repair,b,,m2,15
section_repair,a,,m2,85
access,,,m2,6
"""
SURVEY = "facility,surveyed,member,block,d,c,b,a\n"
WHARF = {
    "data/surveys/others.csv": SURVEY + "A,2020,pile,1,10,4,2,4\nA,2020,pile,2,20,0,0,0\n"
    "A,2020,fender,1,0,1,1,2\nA,2020,bollard,2,1,0,0,1",
    "data/prices.csv": DECK_PRICES + "jacket,,pile,本,900\nnew fender,a,fender,基,300\n"
    "new fender,b,fender,基,200\nnew anodes,,電気防食工,式,6000",
    "data/measurements/walls.csv": "facility,surveyed,block,member,original_mm,measured_mm,"
    "required_mm\nA,2020,2,pile,12,7,7.5",
    # 90 kg in 18 years, so the last 10 kg go by 2022, after a life of 20 years.
    "data/measurements/anodes.csv": "facility,surveyed,block,installed,initial_kg,remaining_kg\n"
    "B,2020,,2002,100,10",
    "data/other_works.csv": "施設名,工法,概算工事費(万円),実施年度,周期(年)\n"
    "B,渡橋の塗装,45,R3,10\nB,照明,10,R3,",
}
QUAY = {
    "data/facilities.csv": "facility,built,structure,area_m2\nQ,1980,矢板式,200",
    "data/surveys/s.csv": SURVEY + "Q,2020,鋼矢板,1,5,2,1,2\nQ,2020,上部工,1,0,0,1,1",
    "data/prices.csv": "method,member,per,price (千円)\nweld,鋼矢板,枚,400\npatch,上部工,m2,3",
}


@pytest.fixture(scope="module")
def wharf(tmp_path_factory):
    return run(tmp_path_factory.mktemp("wharf"), WHARF, target_year=2045)


def replanned(tables, **plan):
    return choose_works(tables, api.Settings(**SETTINGS, plan={"compare_budgets": []} | plan))


def test_each_need_has_its_class_and_the_quantity_that_its_cause_calls_for(wharf):
    now = wharf["works"].query("year == 2020 and member != ''").set_index(["member", "block"])
    assert now[["class", "method", "working", "cost"]].T.to_dict("list") == {
        ("pile", "1"): [1, "jacket", "a: 4 member × 900", 3600],
        ("pile", "2"): [1, "jacket", "20 member × 900", 18000],
        ("fender", "1"): [2, "new fender", "a: 2 member × 300 + b: 1 member × 200", 800],
        ("cathodic_protection", ""): [3, "new anodes", "1 block × 6000", 6000],
    }
    assert now["reason"].str.contains("assumed to become").all()
    assert "measured 7 mm in 2020, where 7.5 mm is required" in now["reason"]["pile", "2"]


def test_a_wall_that_thins_later_does_not_put_back_piles_found_in_grade_a(tmp_path):
    files = WHARF | {
        "data/surveys/others.csv": SURVEY + "A,2018,pile,1,16,0,0,4\nA,2018,pile,2,16,0,0,4",
        "data/prices.csv": DECK_PRICES + "jacket,,pile,本,900",
    }
    piles = run(tmp_path, files)["queue"].query("year == 2020 and member == 'pile'")
    # Both have been overdue for two years, though block 2's wall was measured only in 2020.
    assert piles["urgency_score"].tolist() == pytest.approx([1.1**2] * 2)


def test_anodes_and_other_works_come_round_again(wharf):
    years = wharf["works"].groupby("method")["year"].agg(list)
    # New anodes are spent in 2040, and join the queue five years before.
    assert (years["new anodes"], years["渡橋の塗装"], years["照明"]) == (
        [2020, 2035],
        [2021, 2031, 2041],
        [2021],
    )
    assert one(wharf["works"], method="照明").cost == 100
    assert len(wharf["queue"].query("year == 2021 and member == 'other'")) == 2


def test_planned_work_shows_in_the_forecast_of_its_member_type(wharf):
    now = wharf["repair_forecast"].query("option == 'planned' and year == 2020")
    piles, fenders = (one(now, facility="A", member=member) for member in ("pile", "fender"))
    assert (piles.grade_d, piles.grade_b, piles.grade_a) == pytest.approx((34 / 40, 2 / 40, 0))
    assert (fenders.grade_d, fenders.grade_c) == pytest.approx((0.75, 0.25))


def test_a_need_with_no_price_stays_in_the_queue_and_is_counted(wharf):
    lines = wharf["queue"].query("member == 'bollard'")
    assert lines["year"].tolist() == list(range(2020, 2025))
    assert lines["cost"].isna().all()
    assert set(lines["status"]) == {"no price"}
    assert wharf["plan_summary"]["uncosted_needs"].item() == 1
    assert one(wharf["actions"], member="bollard", action="plan_repair").limit_passed


def test_all_member_types_share_one_budget_even_in_sections(wharf):
    tables = replanned(wharf, budget=5000, target_year=2045, compare_budgets=[5000])
    works = tables["works"]
    assert works.groupby("year")["cost"].sum().max() == pytest.approx(5000)
    walls = works.query("member == 'pile' and block == '2'")
    assert (set(walls["part"]), walls["cost"].sum()) == ({0.5}, pytest.approx(18000))
    assert tables["budgets"]["uncosted_needs"].item() == 1


def test_the_budget_needed_clears_every_priced_need(wharf):
    least = wharf["plan_summary"]["least_budget"].item()
    assert replanned(wharf, budget=least)["plan_summary"]["programme_backlog_cost"].item() == 0
    assert replanned(wharf, budget=least * 0.9)["plan_summary"]["programme_backlog_cost"].item() > 0


def test_a_grave_need_that_waits_is_a_passed_limit_and_asks_about_the_loads(tmp_path):
    tables = run(tmp_path, WHARF, not_before={"A": 2022})
    advice = tables["actions"].query("action == 'consider_limiting_loads'")
    assert set(zip(advice["member"], advice["block"], strict=True)) == {
        ("pile", "1"),
        ("pile", "2"),
    }
    assert advice["limit_passed"].all()
    assert advice["reason"].str.endswith("It waits until 2022.").all()
    assert tables["problems"]["message"].str.contains("though piles in blocks 1, 2").sum() == 1


def test_recorded_and_committed_work_on_other_types_meets_their_needs(tmp_path):
    files = WHARF | {
        "data/repairs.csv": "facility,year,method,member,block,工事費(千円)\n"
        "A,2020,new fender,fender,1,750\nA,2020,jacket,pile,2,未定",
        "data/commitments.csv": "facility,year,method,member,block\nA,2020,Jacket,pile,1",
    }
    tables = run(tmp_path, files, overheads={"tax": 0.1}, years=2)
    assert one(tables["repairs"], member="fender").cost == 750
    fenders = one(tables["forecast"], member="fender", year=2020)
    assert (fenders.grade_d, fenders.grade_c) == pytest.approx((0.75, 0.25))
    work = one(tables["works"].query("in_programme and member in ['pile', 'fender']"), year=2020)
    assert (work.committed, work.direct_cost, work.cost) == (True, 3600, pytest.approx(3960))


def test_a_port_of_quays_has_a_programme_and_its_superstructure_is_the_coping(tmp_path):
    tables = run(tmp_path, QUAY, budget=5000)
    now = tables["works"].query("year == 2020")
    assert dict(zip(now["member"], now["cost"], strict=True)) == {"sheet_pile": 800, "coping": 300}
    assert one(tables["actions"], action="weld", year=2020).limit_passed
    repairs = {"data/repairs.csv": "facility,year,method,member\nQ,2020,patch,上部工"}
    assert read(tmp_path, QUAY | repairs)[0]["repairs"]["member"].item() == "coping"


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("prices", DECK_PRICES + "jacket,,pile,m2,9", "row 6.*per member or per block"),
        ("prices", DECK_PRICES + "jacket,,,m2,9", "row 6.*found 'jacket'"),
        ("repairs", "facility,year,method\nA,2019,jacket", "row 2.*give its member type"),
        ("commitments", "facility,year,method,member\nA,2021,x,pile", "no price for piles"),
        ("other_works", "facility,method,cost,due_year,block\nA,x,1,2021,9", "no block '9'"),
        ("other_works", "facility,method,cost,due_year\nA,x,,2021", "row 2.*is empty"),
    ],
)
def test_work_that_cannot_be_costed_is_refused(tmp_path, name, content, said):
    with pytest.raises(api.BadInputError, match=said):
        read(tmp_path, {f"data/{name}.csv": content})


def test_a_method_needs_only_what_its_project_uses(tmp_path):
    repair = {"methods": {"section_repair": {"grades": {"a": "c", "b": "c"}}}}
    prices = FILES["data/prices.csv"] + "section_repair,b,m2,40"
    _, settings = read(tmp_path, {"data/prices.csv": prices}, repair)
    assert settings.repair.uses[0].keys() == {"I", "II", "c", "b", "a"}
    with pytest.raises(api.BadInputError, match="section_repair has no cost for grade b"):
        read(tmp_path, {"data/prices.csv": "method,per,price"}, repair)


@pytest.mark.parametrize(
    "done",
    [
        {},
        {"data/repairs.csv": "facility,year,method,member,block\nA,2020,jacket,pile,1"},
        {
            "data/commitments.csv": "facility,year,method,member,block,cost (千円)\n"
            "A,2020,jacket,pile,1,3600"
        },
    ],
    ids=["planned", "recorded", "committed"],
)
def test_mending_the_piles_in_grade_a_leaves_the_later_job_on_their_thinning_wall(tmp_path, done):
    # 4 mm in 50 years leaves 1 mm for 12.5 more: too thin in 2032, and listed five years before.
    walls = (
        "facility,surveyed,block,member,original_mm,measured_mm,required_mm\nA,2020,1,pile,12,8,7"
    )
    works = run(tmp_path, WHARF | {"data/measurements/walls.csv": walls} | done)["works"]
    later = one(works.query("member == 'pile' and block == '1' and year > 2020"))
    assert (later.year, later.cost) == (2027, 20 * 900)


def test_a_blocks_failed_beams_do_not_hide_the_inspection_of_its_piles_rated_a(wharf):
    due = wharf["actions"].query(
        "asset == 'A' and action == 'detailed_inspection' and block == '1'"
    )
    assert set(due["member"]) == {"beam", "pile"}


@pytest.mark.parametrize(
    ("year", "budget", "is_warned"), [(2020, 5000, True), (2019, 5000, False), (2020, None, False)]
)
def test_this_years_repairs_warn_that_its_budget_is_spent_again(tmp_path, year, budget, is_warned):
    repairs = {"data/repairs.csv": f"facility,year,method\nA,{year},section_repair"}
    kinds = read(tmp_path, repairs, budget=budget)[0]["problems"]["kind"].tolist()
    assert ("budget already spent" in kinds) == is_warned
