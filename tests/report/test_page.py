import re

from wharfcast.project.tables import read_table


def listed(page):
    """The identifiers, which stand beside the names."""
    cells = page.locator("#ranking-list tbody td.name > :last-child")
    return [text.strip() for text in cells.all_text_contents()]


def visit(page, facility):
    page.evaluate("name => location.hash = '#facility=' + encodeURIComponent(name)", facility)
    page.wait_for_selector("#facility h2")
    text = page.inner_text("#facility")
    assert not re.search(r"undefined|NaN|null|false", page.inner_html("#facility"))
    page.click("#facility .back a")
    page.wait_for_selector("#ranking")
    return text


def test_the_ranking_sorts_searches_and_filters(example, open_report):
    page, ranking = open_report(example), read_table(example / "results/ranking.csv")
    assert f"{(ranking['urgency'] == 1).sum()} of 36" in page.inner_text("h2.lead")
    assert "years ago" in page.inner_text("#dated")
    assert listed(page) == ranking["facility"].tolist()
    for ascending in (True, False):
        page.click("#ranking-list th button:text-is('Priority')")
        assert (
            listed(page)[0]
            == ranking.sort_values("priority", ascending=ascending)["facility"].iloc[0]
        )
    page.fill("#search", "ｏ-A")
    assert listed(page) == ["O-a"]
    assert page.locator("#ranking-list tr.estimated").count() == 1
    page.fill("#search", "")
    page.select_option("#port", "J")
    assert sorted(listed(page)) == ["J-a", "J-b"]


def test_every_facility_opens_with_its_own_figures(example, open_report):
    page, ranking = open_report(example), read_table(example / "results/ranking.csv")
    for row in ranking.itertuples():
        text = visit(page, row.facility)
        assert row.reason in text
        assert "Next inspection" in text
        assert "cheapest" not in text
    page.click("#ranking-list tr:has-text('W-01') a")
    page.wait_for_selector("#facility figure")
    assert page.locator("#facility figure svg[role=img][aria-label]").count() == 8
    assert "Block 7 is the weakest of 9, at 0.56" in page.inner_text("#facility")


def test_the_page_fits_a_phone_and_every_chart_has_a_sentence(example, open_report):
    page = open_report(example)
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    captions = page.locator("figure figcaption").all_inner_texts()
    assert len(captions) == page.locator("figure").count() >= 9
    assert all(caption.endswith(".") for caption in captions)


def test_with_no_prices_and_no_budget_the_ranking_comes_first(example, open_report):
    page, ranking = open_report(example), read_table(example / "results/ranking.csv")
    order = page.eval_on_selector_all("#portfolio > section", "all => all.map(one => one.id)")
    assert order[:5] == ["summary", "ranking", "decay", "actions", "programme"]
    assert "construction cost" not in page.inner_text("#summary")
    assert page.locator("#programme tbody:not(.totals) tr").count() <= 5
    short = page.locator("#ranking-list td.why").all_inner_texts()
    for shown, whole in zip(short, ranking["reason"], strict=True):
        assert shown == whole.split(". ")[0].removesuffix(".") + "."


def test_the_other_branches_say_what_they_show(example, open_report):
    page = open_report(example)
    page.click("nav a:text-is('Load tests')")
    assert "Kato et al. (2010)" in page.inner_text("#load-tests")
    (year,) = set(read_table(example / "results/steel_schedule.csv")["risk_year"])
    assert f"Risk in {year}" in page.inner_text("#steel thead")
    page.select_option("#action-kind", label="girder")
    links = page.eval_on_selector_all("#action-list a", "all => all.map(one => one.hash)")
    assert set(links) == {"#girders"}


def test_going_back_finds_the_place_in_the_list(example, open_report):
    page = open_report(example)
    link = page.locator("#ranking-list tbody a").nth(30)
    for go_back in (page.go_back, lambda: page.click("#facility .back a")):
        link.scroll_into_view_if_needed()
        place = page.evaluate("scrollY")
        link.click()
        page.wait_for_selector("#facility h2")
        go_back()
        page.wait_for_selector("#ranking")
        assert page.evaluate("scrollY") == place > 1000


def test_users_text_stays_text_in_japanese(hostile, open_report):
    page, ranking = open_report(hostile), read_table(hostile / "results/ranking.csv")
    assert listed(page) == ranking["facility"].tolist()
    assert page.locator("img, #ranking-list b").count() == 0
    for name in ranking["facility"]:
        assert name in visit(page, name)
    text = page.inner_text("body")
    assert all(term in text for term in ("係留施設", "劣化度", "遷移率", "耐荷力比", "文献の手法"))


def test_the_girder_table_gives_the_years_of_the_actions(example, open_report):
    rows = open_report(example).locator("#girders tbody tr").all_inner_texts()
    earliest = [min(map(int, row.split()[-2:])) for row in rows]
    actions = read_table(example / "results/actions.csv").query("kind == 'girder'")
    assert earliest == actions["year"].tolist() != []


def test_a_backtest_that_speaks_against_the_forecast_is_on_the_page(hostile):
    # These decks hardly change in ten years, so assuming no change wins.
    assert "back-test" in set(read_table(hostile / "results/problems.csv")["kind"])
    page = (hostile / "results/report.html").read_text("utf-8")
    assert "<p><strong>伏せた点検結果4件では" in page
