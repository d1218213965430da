"""One pier on a small budget, worked by hand: what is owed, what waits, and how it is printed."""

import io
import shutil

import openpyxl
import pytest

from helpers.projects import finished_once, wharfcast, write
from wharfcast import api
from wharfcast.core.messages import translator
from wharfcast.export.maintenance_plan import maintenance_plan
from wharfcast.export.results import Results
from wharfcast.report.headline import urgent

# The wall has lost 2.5 mm in 50 years, so its last 0.5 mm goes by 2035. That is within five years
# from 2030, when the 8 piles cost 8 × 1,000 × 1.5 = 12,000, against a budget of 9,000.
# Half the budget cuts the job in two sections of 6,000, and pays 4,500 of the first.
FILES = {
    "config.yaml": "as_of: 2026\nlanguage: ja\nfiscal_year_starts: 4\n"
    "plan: {budget: 9000, overheads: {諸経費: 0.5}}\n"
    "scenarios: {半減: {plan: {budget: 4500}}}",
    "data/facilities.csv": "facility,port,built,design_life,area_m2,inspection_class\n"
    "中央桟橋,青波港,1975,50,400,priority\n",
    "data/surveys/s.csv": "facility,surveyed,block,member,d,c,b,a\n"
    "中央桟橋,2025,1,slab,19,1,0,0\n中央桟橋,2025,1,beam,28,2,0,0\n中央桟橋,2024,1,pile,7,1,0,0\n",
    "data/prices.csv": "method,member,per,price (千円)\ncrack_repair,,m2,9\nsection_repair,,m2,90\n"
    "鋼板溶接,pile,本,1000\n",
    "data/measurements/walls.csv": "facility,surveyed,block,member,original_mm,measured_mm,"
    "required_mm\n中央桟橋,2025,1,pile,12,9.5,9\n",
}


@pytest.fixture(scope="module")
def pier(tmp_path_factory):
    return finished_once(tmp_path_factory, "pier", lambda folder: write(folder, FILES))


@pytest.fixture(scope="module")
def book(pier):
    return openpyxl.load_workbook(pier / "results/assessment.xlsx", data_only=True)


def lines(sheet):
    return [[value for value in row if value not in (None, "")] for row in sheet.values]


def named(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_smaller_budget_does_not_look_cheaper(pier, open_report):
    page = open_report(pier)
    rows = [row.split("\t") for row in page.locator("#scenarios .totals tr").all_inner_texts()]
    assert rows == [
        ["合計", "9,000", "4,500"],
        ["着手済み工事の後年度負担", "3,000", "1,500"],
        ["順番待ちで未着手の補修", "0", "6,000"],
        ["後年度負担と未着手分を含む合計", "12,000", "12,000"],
    ]
    moves = page.text_content("#scenarios details")
    assert all(text in moves for text in ("完了のみ遅れ 1件", "2030–2031", "2030–2032"))
    assert "後年度負担は3,000 千円" in page.inner_text("#programme")


def test_what_is_owed_is_known_where_the_plan_ends_with_the_programme(pier):
    settings = api.load_settings(pier, {"plan": {"target_year": 2031}, "scenarios": None})
    assessed = api.assess_decks(api.read_project(pier, settings), settings)
    tables = api.plan_maintenance(assessed, settings)
    assert tables["works"]["year"].max() == 2030
    assert tables["request"]["owed_cost"].tolist() == pytest.approx([3000])
    assert tables["plan_summary"]["programme_owed_cost"].tolist() == pytest.approx([3000])


def test_the_request_names_the_port_the_works_every_year_and_what_is_owed(book):
    rows = lines(book["予算要求"])
    assert ["青波港"] in rows and ["令和11年度 (2029)", "工事なし"] in rows
    header = next(row for row in rows if row[:1] == ["年度"])
    assert header[3:] == [
        "直接工事費",
        "諸経費",
        "合計",
        "補助率",
        "国費",
        "管理者負担",
        "後年度負担",
    ]
    work = next(row for row in rows if "中央桟橋" in row)
    assert work[:3] == ["令和12年度 (2030)", "中央桟橋", "ブロック1：杭の鋼板溶接（工事費の75%）"]
    assert work[3:] == pytest.approx([6000, 3000, 9000, 0, 0, 9000, 3000])


def test_the_works_sheet_reads_as_its_arithmetic_in_japanese(book):
    (work,) = named(book["工事内訳"])
    at = list(work).index("工事全体の数量")
    shown = [8, 0.75, 6, "本", "当年度分の按分", "6 本 × 1000", 6000, 9000]
    assert list(work.values())[at : at + 8] == shown
    assert work["決定済み"] == "いいえ"
    assert book["工事内訳"].print_options.gridLines and book["年度別計画"].print_options.gridLines
    assert "比較期間末の積み残し額" in named(book["LCC施設別"])[0]


def test_the_headline_allows_for_the_works_and_the_sum_needed_is_called_a_minimum(
    pier, open_report
):
    page = open_report(pier)
    lead = page.inner_text("h2.lead")
    assert "工事があるのは1施設" in lead and "0施設" not in lead
    assert "経過観察" not in page.inner_text("#states")
    for place in ("#money", "#plan"):
        assert "優先区分1・2を2030年度末までに終えるだけの額" in page.inner_text(place)
    text = page.text_content("#portfolio")
    assert text.count("必要額") == text.count("最低必要額") > 0
    assert "2か年" not in text and "鋼構造" not in page.inner_text("#summary")
    assert "ブロック・年" in page.inner_text("#verdict + p")
    assert "比較したどの予算でも" in page.inner_text("#plan")


def test_the_sum_needed_says_how_long_blocks_wait_on_it(port, open_report):
    plan = api.read_table(port / "results/plan_summary.csv").iloc[0]
    budgets = api.read_table(port / "results/budgets.csv").set_index("budget")
    waited = budgets["programme_block_years_past"][plan["least_budget"]]
    assert waited > 0
    assert f"延べ{waited}ブロック・年" in open_report(port).inner_text("#money")


@pytest.mark.parametrize(
    ("now", "soon", "said"),
    [
        (1, 0, "Wharves and quays to act on now: 1 of 4."),
        (0, 2, "Wharves and quays to act on by 2036: 2 of 4."),
        (0, 0, "No wharf or quay is urgent as a whole."),
    ],
)
def test_a_count_of_none_is_left_unsaid(now, soon, said):
    assert urgent(4, now, soon, 2036, translator("en")) == said


def test_a_life_by_grades_never_stands_alone_beside_an_earlier_wall(pier, book, open_report):
    piles = next(row for row in named(book["寿命"]) if row["部材"] == "杭")
    assert piles["測定した肉厚が必要肉厚に達する年"] == 2035 < piles["寿命到達年"]
    page = open_report(pier)
    page.click("#ranking-list a")
    assert "これより早く必要肉厚に達します" in page.inner_text("#uncharted")
    assert "点検期限は延びません" in page.inner_text("#inspections")
    assert "2035年に必要肉厚" in str(next(row for row in plan_lines(pier, 1) if row[:1] == ["杭"]))


def plan_lines(pier, sheet):
    plan = maintenance_plan(Results(pier, api.load_settings(pier)).of("中央桟橋"))
    return lines(openpyxl.load_workbook(io.BytesIO(plan)).worksheets[sheet])


def test_the_plan_has_the_counts_the_end_of_the_design_life_and_the_legal_interval(pier):
    rows = plan_lines(pier, 0)
    assert ["施設", "中央桟橋", "港湾", "青波港"] in rows
    assert any("2025（経過済み）" in row for row in rows)
    beams = next(row for row in rows if row[:3] == ["はり", "1", 2025])
    assert beams[3:] == pytest.approx([28, 2, 0, 0, 30])
    assert ["杭", 2024, 2027, 2027, 3] in [row[:5] for row in rows]


def test_a_date_that_is_another_members_is_said_to_be(tmp_path):
    repaired = {"data/repairs.csv": "facility,year,method\n中央桟橋,2026,section_repair\n"}
    settings = api.load_settings(write(tmp_path, FILES | repaired), {"scenarios": None})
    assessed = api.assess_decks(api.read_project(tmp_path, settings), settings)
    actions = api.plan_maintenance(assessed, settings)["actions"]
    # The deck was seen in 2025 and the piles in 2024, and each is due three years on.
    (reason,) = actions["reason"][actions["action"] == "inspection"]
    assert reason.endswith("For other members of the facility, the required year is 2027.")


def test_a_japanese_user_is_sent_to_the_workbook(pier, tmp_path):
    printed = wharfcast("run", shutil.copytree(pier, tmp_path / "pier")).stdout.replace("\n", "")
    assert "シート「対応一覧」" in printed and ".csv" not in printed
    assert "工事があるのは1施設" in printed
