"""A facility that is graded member by member and measured, and a quay, in the browser."""

import pandas as pd

from helpers.projects import wharfcast, write
from wharfcast.audit.manifest import Manifest
from wharfcast.core.tables.common import message_table
from wharfcast.project.tables import read_table
from wharfcast.report import facility_data
from wharfcast.report.contents import REPORT_TABLES
from wharfcast.report.page import render_report
from wharfcast.settings.schema import Settings


def opened(page, address):
    page.goto(page.url.split("#")[0] + address)
    page.wait_for_selector("#facility h2")
    return page


def rendered(harbour, folder, change=lambda tables: {}):
    paths = {name: harbour / f"results/{name}.csv" for name in REPORT_TABLES}
    tables = {name: read_table(path) for name, path in paths.items() if path.exists()}
    tables |= {"messages": message_table([])} | change(tables)
    text = render_report(tables, Manifest.read(harbour / "results/manifest.json"), Settings(), [])
    return write(folder, {"results/report.html": text})


def test_the_maps_put_each_member_in_its_place_at_each_survey(harbour, open_report):
    page = opened(open_report(harbour), "#facility=P%2F1")
    block = page.locator("#maps .block").first
    titles = block.locator("h4").all_inner_texts()
    assert titles == ["slabs S", "beams B", "beams G", "anodes E1–E12*"]
    assert block.locator("[data-id='S2-2'] text").all_text_contents() == ["c", "a"]
    assert block.locator("[data-id='G1-1'] text").all_text_contents() == ["d", "c"]
    corner, other = (block.locator(f"[data-id='{n}'] rect").first for n in ("S1-1", "S2-3"))
    cell = float(corner.get_attribute("width"))
    steps = [(float(other.get_attribute(a)) - float(corner.get_attribute(a))) / cell for a in "yx"]
    assert steps == [1, 2]
    assert block.locator(".worst").inner_text().endswith("slabs S2-2, S3-4 beams B1-1")
    assert "c→a: S2-2; b→a: S3-4; c→b: S2-1; d→c: S1-3" in block.locator(".worsened").inner_text()
    assert "laid out in order" in page.inner_text("#maps")
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_maps_that_are_left_out_for_size_are_said_to_be(
    harbour, open_report, monkeypatch, tmp_path
):
    monkeypatch.setattr(facility_data, "MOST_MAPPED", 10)
    page = opened(open_report(rendered(harbour, tmp_path)), "#facility=P%2F1")
    assert "left out, to keep the page small" in page.inner_text("#maps")


def test_measurements_are_shown_in_place_of_a_markov_chart(harbour, open_report):
    page = opened(open_report(harbour), "#facility=P%2F1")
    # 3.5 mm was lost in 45 years, and 1 mm is to spare. The anode loses 4 kg a year.
    walls = page.locator("#measurements table").first.locator("tbody tr").all_inner_texts()
    assert "0.078\t2037" in walls[0] and "after 2076" in walls[1]
    assert "4.0\t2030" in page.locator("#measurements table").nth(1).inner_text()
    headings = page.locator("#facility h2").all_inner_texts()
    assert "Slabs" in headings and not {"Anodes", "Beams"} & set(headings)
    assert "anodes\t2030\tFrom the anodes' measured mass" in page.inner_text("#uncharted")
    assert page.text_content("#basis").count("second-hand") == 2


def test_a_quay_is_no_deck_and_its_priority_is_an_assumption(harbour, open_report):
    page = open_report(harbour)
    assert page.inner_text("h2.lead").startswith("Wharves and quays to act on")
    quay = page.locator("#ranking-list tr:has-text('A quay')")
    assert "Act now" in quay.inner_text() and "assumed" in quay.locator("td").nth(7).inner_text()
    assert (
        quay.locator(".why").inner_text() == "Some sheet piles of block 1 were in grade a in 2025."
    )
    printed = wharfcast("run", harbour).stdout
    assert "to act on now" in printed and "* An assumption" in printed


def test_a_saved_link_outlives_a_new_ranking(harbour, open_report, tmp_path):
    address = open_report(harbour).get_attribute("#ranking-list a:text-is('A quay')", "href")
    turned = rendered(harbour, tmp_path, lambda tables: {"ranking": tables["ranking"][::-1]})
    page = opened(open_report(turned), address)
    assert page.inner_text("#facility h2") == "A quay Q"
    page.evaluate("location.hash = '#facility=gone'")
    page.wait_for_selector("#lost:has-text('no facility gone')")


def test_names_sort_by_name_and_blanks_sort_last(harbour, open_report, tmp_path):
    def renamed(tables):
        ranking = tables["ranking"].sort_values("facility", ignore_index=True)
        return {"ranking": ranking.assign(name=["Z", "B"], port=pd.Series(["", "N"], dtype=str))}

    page = open_report(rendered(harbour, tmp_path, renamed))
    for heading in ("Facility", "Port", "Port"):
        button = page.locator(f"#ranking-list th button:text-is('{heading}')")
        assert button.evaluate("one => getComputedStyle(one, '::after').content") != "none"
        button.click()
        assert page.locator("#ranking-list tbody a").all_inner_texts() == ["B", "Z"]


def test_the_budget_needed_never_hides_needs_with_no_price(harbour, open_report):
    page, plan = open_report(harbour), read_table(harbour / "results/plan_summary.csv")
    assert (count := plan["uncosted_needs"].item()) > 0
    for place in ("#money", "#plan"):
        assert f"nor the backlog includes: {count}." in page.inner_text(place)
    assert "needed leaves no block" not in page.inner_text("#money")
    page.select_option("#action-asset", "Q")
    assert "sheet piles" in page.locator("#action-list td.member").all_inner_texts()


def test_an_interval_with_no_named_end_is_open(port, open_report):
    ranking = read_table(port / "results/ranking.csv")
    lows = ranking.query("life_year_low <= 2076 < life_year_high")["life_year_low"]
    text = open_report(port).inner_text("#ranking-list")
    assert len(lows) and all(f"({year}年以降)" in text for year in lows)
