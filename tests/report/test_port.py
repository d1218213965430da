"""The synthetic port's page and workbook, as its owner reads them."""

import re

import openpyxl
import pytest

from helpers.projects import write
from wharfcast.audit.manifest import Manifest
from wharfcast.core.tables.common import message_table
from wharfcast.decks.ranking.tables import CHANGES
from wharfcast.project.tables import read_table
from wharfcast.report import page as report_page
from wharfcast.report.contents import REPORT_TABLES
from wharfcast.report.first_screen import first_screen
from wharfcast.report.wording import Wording
from wharfcast.settings.schema import Settings
from wharfcast.sheets.years import fiscal_year


def table(folder, name):
    return read_table(folder / f"results/{name}.csv")


def numbers(text):
    return [int(found.replace(",", "")) for found in re.findall(r"([\d,]+) 千円", text)]


@pytest.mark.parametrize(
    ("year", "words"),
    [(2026, "令和8年度 (2026)"), (2019, "令和元年度 (2019)"), (2008, "平成20年度 (2008)")],
)
def test_a_fiscal_year_has_its_era(year, words):
    assert (fiscal_year(year, "ja"), fiscal_year(year, "en")) == (words, str(year))


def test_the_first_screen_holds_the_decision(port, open_report):
    page, urgency = open_report(port), table(port, "ranking")["urgency"]
    page.set_viewport_size({"width": 1366, "height": 768})
    box = page.locator("#summary").bounding_box()
    assert box["y"] + box["height"] <= 768
    past = [
        sum(map(int, row.locator(".u1").all_inner_texts()))
        for row in page.locator("#states .state").all()
    ]
    life = table(port, "ranking")["life_year"]
    assert past[:2] == [(life <= 2026).sum(), (life <= 2036).sum()]
    headline = f"{(urgency == 1).sum()}施設は直ちに、さらに{(urgency == 2).sum()}施設は2036年までに"
    assert headline in page.inner_text("h2.lead")
    assert past[2] < past[1]
    now = table(port, "forecast").query("year == 2026").groupby("facility")["grade_a"].max()
    between = page.locator("#states .state").first.locator(".u2").inner_text()
    assert int(between) == now.between(0.3, 0.5, inclusive="left").sum()
    plan = table(port, "plan_summary").iloc[0]
    needed, total, backlog = plan[["least_budget", "least_budget_total", "programme_backlog_cost"]]
    unlimited = round(table(port, "spending")["need"].iloc[0])
    assert numbers(page.inner_text("#money")) == [
        needed,
        round(total),
        30_000,
        round(backlog),
        unlimited,
    ]
    assert "架空第" in page.inner_text(".attention")


def test_the_programme_adds_up_to_the_works_on_the_page_and_in_the_workbook(port, open_report):
    page, works = open_report(port), table(port, "works").query("year <= 2030")
    yearly = works.groupby("year")["cost"].sum().tolist()
    assert page.locator("#programme thead th").all_inner_texts()[1] == "令和8年度 (2026)"
    total, budget, _ = map(numbers, page.locator("#programme .totals tr").all_inner_texts())
    assert total == pytest.approx([*yearly, sum(yearly)], abs=0.5)
    assert budget == [30_000] * 5 + [150_000]
    committed = page.locator("#programme tr:has-text('P02') td").nth(2).inner_text()
    assert "ブロック1：断面修復（決定済み）" in committed

    rows = list(openpyxl.load_workbook(port / "results/assessment.xlsx")["年度別計画"].values)
    piers = rows[1 : 1 + works["facility"].nunique()]
    assert [sum(row[at] or 0 for row in piers) for at in range(4, 14, 2)] == pytest.approx(yearly)
    assert [*rows[-3][4::2], rows[-3][-1]] == pytest.approx([*yearly, sum(yearly)])
    totals = works.groupby("facility")["cost"].sum().to_dict()
    assert {row[0]: row[-1] for row in piers} == pytest.approx(totals)


def test_every_line_of_the_queue_is_on_the_page_with_its_reason(port, open_report):
    page, queue = open_report(port), table(port, "queue")
    assert page.locator("#queue td.why").all_text_contents() == queue["reason_ja"].tolist()
    page.click("#queue a")
    page.wait_for_selector("#facility-due")
    assert queue["reason_ja"][0] in page.inner_text("#facility-due")


def test_no_budgets_cost_is_shown_without_what_it_leaves_undone(port, open_report):
    rows = open_report(port).locator("#budgets tbody tr").all_inner_texts()
    columns = ["budget", "programme_cost", "programme_owed_cost", "programme_waiting_cost"]
    columns += ["programme_backlog_cost", "programme_block_years_past"]
    columns += ["discounted_cost", "backlog_cost", "block_years_past"]
    shown = [[int(cell.replace(",", "")) for cell in row.split()] for row in rows]
    assert shown == table(port, "budgets")[columns].round().to_numpy().tolist()


def test_blocks_stand_in_order_with_their_years_and_a_repair_has_its_course(port, open_report):
    page = open_report(port)
    page.click("#ranking-list tr:has-text('P02') a")
    page.wait_for_selector("#blocks")
    assert page.locator("#blocks th").all_inner_texts()[1:] == list("12345")
    # Slabs and beams were graded three times, and piles twice.
    assert page.locator("#blocks .grades").count() == 5 * 8
    assert "令和9年度 (2027)" in page.locator("#blocks tr:last-child td").nth(1).inner_text()
    page.click("#facility .back a")
    page.click("#ranking-list tr:has-text('P03') a")
    page.wait_for_selector("#facility h2:has-text('P03')")
    assert page.locator("#facility svg text:text-is('補修後の経過')").count() == 2
    course = table(port, "repaired_course").merge(
        table(port, "evidence")
        .query("surveyed == 2019")
        .groupby(["facility", "member"])["grade_a"]
        .mean()
        .rename("before")
        .reset_index()
    )
    assert set(course["surveyed"]) == {2024}
    assert (course["grade_a"] < course["before"] / 2).all()


def test_charts_share_one_size_of_type_and_no_table_is_cut_in_print(port, open_report):
    page = open_report(port)
    scale = "all => all.map(one => one.getBoundingClientRect().width / one.viewBox.baseVal.width)"
    scales = page.eval_on_selector_all("figure > svg", scale)
    assert max(scales) == pytest.approx(min(scales), abs=0.002)
    assert page.locator("[data-charts=spending] figure").count() == 2
    page.emulate_media(media="print")
    # The printed widths of A4, in CSS pixels.
    for width, tables in (
        (1024, "#programme, #queue details[open], #ranking"),
        (695, "#decay, #actions"),
    ):
        page.set_viewport_size({"width": width, "height": 700})
        for found in page.locator(tables).locator("table").all():
            assert found.bounding_box()["width"] <= width
    page.set_viewport_size({"width": 1024, "height": 700})
    assert page.locator("#programme").bounding_box()["height"] <= 710


def test_the_page_has_no_english(port, open_report):
    page = open_report(port)
    text = " ".join(page.locator("header, #portfolio section:not(#appendix)").all_text_contents())
    page.click("#ranking-list a")
    page.wait_for_selector("#facility h2")
    text = re.sub(r"[\w/]+\.(csv|xlsx)", "", text + page.text_content("#facility"), flags=re.A)
    # A key's grades, and a row of ratings, run together in the text.
    assert set(re.findall("[A-Za-z]{4,}", re.sub("[A-D]{2,}", "", text))) == {"dcba"}


def test_a_page_that_cannot_hold_every_row_says_so_and_keeps_its_totals(
    port, open_report, monkeypatch, tmp_path
):
    monkeypatch.setattr(report_page, "_IN_PROGRAMME", 2)
    monkeypatch.setattr(report_page, "_MOST_ACTIONS", 3)
    names = [name for name in REPORT_TABLES if (port / f"results/{name}.csv").exists()]
    tables = {name: table(port, name) for name in names} | {"messages": message_table([])}
    manifest = Manifest.read(port / "results/manifest.json")
    text = report_page.render_report(tables, manifest, Settings(), [])
    page = open_report(write(tmp_path, {"results/report.html": text}))
    works = tables["works"].query("year <= 2030")
    assert f"include {works['facility'].nunique() - 2} more facilities" in page.inner_text("body")
    assert f"Only the first 3 of {len(tables['actions'])} are here" in page.inner_text("body")
    assert page.locator("#programme tbody:not(.totals) tr").count() == 2
    assert f"{works['cost'].sum():,.0f}" in page.inner_text("#programme .totals tr")


def test_failed_blocks_are_counted_under_the_headline_and_all_of_this_year_is_listed(
    port, open_report
):
    page = open_report(port)
    failed = table(port, "block_forecast").query("failed and year == 2026")
    blocks, piers = len(failed.groupby(["facility", "block"])), failed["facility"].nunique()
    assert f"{piers}施設の{blocks}ブロック" in page.inner_text("#failed")
    due = table(port, "actions").query("year == 2026")
    assert page.locator("#action-list tr:has-text('令和8年度 (2026)')").count() == len(due)
    others = sum(map(int, re.findall(r"このほか(\d+)施設", page.inner_text(".due"))))
    assert page.locator(".attention li").count() + others == due["asset"].nunique()


def test_the_actions_can_be_narrowed_and_lead_to_their_facility(port, open_report):
    page, actions = open_report(port), table(port, "actions")
    rows, facility = page.locator("#action-list tbody tr"), actions["asset"][0]
    own = actions[actions["asset"] == facility]
    page.select_option("#action-asset", facility)
    assert rows.count() == len(own) < len(actions)
    page.select_option("#action-year", "2026")
    assert rows.count() == (own["year"] == 2026).sum() < len(own)
    page.select_option("#action-kind", label="詳細点検診断")
    assert rows.count() == len(own.query("year == 2026 and action == 'detailed_inspection'")) > 0
    rows.first.locator("a").click()
    page.wait_for_selector(f"#facility h2:has-text('{facility}')")


def test_later_repairs_keep_their_blocks(port):
    works = table(port, "works").query("year > 2030 and member == '' and block != ''")
    later = table(port, "actions").query("year > 2030")
    named = {(r.asset, r.year, b) for r in later.itertuples() for b in r.block.split(";")}
    assert set() < set(works[["facility", "year", "block"]].itertuples(index=False)) <= named


def test_a_facility_shows_all_that_is_due_there(port, open_report):
    page, actions = open_report(port), table(port, "actions")
    failed = actions.query("action == 'detailed_inspection' and limit_passed and block != ''")
    facility = failed["asset"].iloc[0]
    page.click(f"#ranking-list tr:has-text('{facility}') a")
    page.wait_for_selector("#facility-due")
    text, own = page.inner_text("#facility"), actions[actions["asset"] == facility]
    assert all(reason in text for reason in own["reason_ja"])
    assert f"性能低下度 {table(port, 'ranking').set_index('facility')['rating'][facility]}" in text
    blocks = ", ".join(sorted(set(failed["block"][failed["asset"] == facility]), key=int))
    assert f"ブロック：{blocks}。" in page.inner_text("#facility-failed")
    assert "載荷制限" in page.inner_text("#facility-failed")
    assert page.inner_text("#inspections p").startswith("令和8年度 (2026) 詳細点検診断")


def test_sentences_allow_for_the_planned_work(port, open_report):
    page = open_report(port)
    assert "計画期間後" in page.locator("#states .state").last.inner_text()
    planned = table(port, "repair_forecast").query("option == 'planned' and year == 2036")
    both = planned.merge(table(port, "forecast"), on=["facility", "member", "year"])
    row = both.loc[(both["mean_grade_y"] - both["mean_grade_x"]).idxmax()]
    page.click(f"#ranking-list tr:has-text('{row['facility']}') a")
    page.wait_for_selector("#facility figure")
    said = re.findall(
        r"平均劣化度は([\d.]+).*計画どおり行えば([\d.]+)", page.inner_text("#facility")
    )
    expected = pytest.approx([row["mean_grade_y"], row["mean_grade_x"]], abs=0.055)
    assert any([float(figure) for figure in pair] == expected for pair in said)


def test_the_charts_of_money_follow_the_programme_and_mark_the_sum_needed(port, open_report):
    page, needed = open_report(port), table(port, "plan_summary")["least_budget"].item()
    labels = page.locator("#programme + #plan figure").first.locator(".note").all_text_contents()
    left = [str(blocks) for blocks in table(port, "budgets")["blocks_past"]]
    assert labels == [f"最低必要額 {needed:,.0f}", "設定額 30,000", *left]


def test_a_phone_keeps_names_and_actions_on_the_screen(port, open_report):
    page = open_report(port)
    page.set_viewport_size({"width": 375, "height": 700})
    page.eval_on_selector_all(".scroll", "all => all.forEach(one => one.scrollLeft = 9999)")
    for cells in ("#programme td.name", "#ranking-list td.name", "#action-list td.action"):
        box = page.locator(cells).first.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 375


def test_the_style_needs_no_selector_that_an_older_firefox_would_drop(port):
    assert ":has(" not in (port / "results/report.html").read_text("utf-8").split("</style>")[0]


def test_a_change_is_told_in_words(port):
    names = ("ranking", "limit_states", "actions", "spending", "plan", "plan_summary")
    tables = {name: table(port, name) for name in names}
    change = {"facility": "P01", "rank_before": 4, "rank_after": 4, "urgency_before": 3}
    change |= {"urgency_after": 1, "cause": "plan.budget importance"}
    tables["changes"] = CHANGES.from_rows([change])
    wording = Wording("ja", message_table([]))
    ((row, moves),) = first_screen(tables, wording, 2026, 2036)["changes"]
    assert "要注意 → 直ちに対応" in moves
    assert not re.search("[a-z]", row.cause)
