"""The synthetic port's page and workbook, as its owner reads them."""

import re

import openpyxl
import pytest

from helpers.projects import write
from wharfcast.audit.manifest import Manifest
from wharfcast.core.tables.common import message_table
from wharfcast.project.tables import read_table
from wharfcast.report import page as report_page
from wharfcast.report.contents import REPORT_TABLES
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
    assert past[:2] == [(urgency == 1).sum(), (urgency <= 2).sum()]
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
    page.wait_for_selector("#facility-plan")
    assert queue["reason_ja"][0] in page.inner_text("#facility-plan")


def test_no_budgets_cost_is_shown_without_what_it_leaves_undone(port, open_report):
    rows = open_report(port).locator("#budgets tbody tr").all_inner_texts()
    columns = ["budget", "programme_cost", "programme_backlog_cost", "programme_block_years_past"]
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
    widths = {round(svg.bounding_box()["width"]) for svg in page.locator("figure > svg").all()}
    assert len(widths) == 1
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
    # A key's grades run together in the text.
    assert set(re.findall("[A-Za-z]{4,}", text)) == {"dcba"}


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
