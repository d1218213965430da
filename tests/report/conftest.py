import os
import shutil

import pytest

from helpers.projects import HEADER, finished_once, write

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


def prepare_hostile(folder):
    names = ["<img src=x onerror=alert(1)>", "</script><b>$x^$", "=1+1", "{year}第1桟橋"]
    register = (
        "facility,name,port,built\n" + "".join(f"{n},@{n},-{n},1970\n" for n in names) + "bare,,,\n"
    )
    surveys = HEADER + "".join(
        f"{n},{year},slab,2,8,20,35,25,{year - 2000}\n" for n in names for year in (2005, 2015)
    )
    write(
        folder,
        {
            "config.yaml": "language: ja\nplan: {budget: 0.1}",
            "data/facilities.csv": register,
            "data/surveys/s.csv": surveys,
        },
    )


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """A Japanese project whose names look like markup, formulas and mathematics."""
    return finished_once(tmp_path_factory, "hostile", prepare_hostile)


def prepare_harbour(folder):
    """A pier graded member by member and measured, under an awkward name; and a quay."""
    members = ["facility,surveyed,block,member,member_id,grade"]
    for year, slabs, beams in ((2020, "dddcccddddcb", "dc"), (2025, "ddccbaddddca", "ca")):
        for block in "12":
            grades = slabs if block == "1" else "d" * 11 + "c"
            members += [
                f"P/1,{year},{block},slab,S{n // 4 + 1}-{n % 4 + 1},{grade}"
                for n, grade in enumerate(grades)
            ]
        members += [f"P/1,{year},1,beam,{s}1-1,{g}" for s, g in zip("GB", beams, strict=True)]
        members += [f"P/1,{year},1,cathodic_protection,E{n},c" for n in range(1, 13)]
        members += [f"Q,{year},1,sheet_pile,Y{n},{g}" for n, g in enumerate("dca", 1)]
    write(
        folder,
        {
            "config.yaml": "as_of: 2026\nplan: {budget: 50000}",
            "data/facilities.csv": "facility,name,built,structure_type,area_m2,subsidy_rate\n"
            "P/1,=1+1 & <pier>,1980,,400,1/3\nQ,A quay,1976,矢板式,100,\n",
            "data/surveys/members.csv": "\n".join(members),
            "data/prices.csv": "method,grade,per,price (yen)\n"
            "crack_repair,c,m2,9\ncrack_repair,b,m2,16\n"
            "section_repair,a,m2,130\n",
            "data/repairs.csv": "facility,year,method,block\nP/1,2013,section_repair,2\n",
            "data/measurements/walls.csv": "facility,surveyed,block,member,original_mm,"
            "measured_mm,required_mm\nP/1,2025,1,pile,12,8.5,7.5\nP/1,2025,2,pile,12,11.9,7.5\n",
            "data/measurements/anodes.csv": "facility,surveyed,block,installed,initial_kg,"
            "remaining_kg\nP/1,2025,1,2001,118,22\n",
        },
    )


@pytest.fixture(scope="session")
def harbour(tmp_path_factory):
    return finished_once(tmp_path_factory, "harbour", prepare_harbour)


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        assert not os.getenv("CI"), "CI must install Chromium"
        pytest.skip("no Chromium on PATH, so the report was not tried in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def open_report(browser):
    """Opens a project's report offline. The test fails on any error, dialog or request."""
    context, trouble = browser.new_context(offline=True), []

    def open_page(folder):
        page, address = context.new_page(), (folder / "results/report.html").as_uri()
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(str(error)))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on(
            "request",
            lambda request: (
                request.url.startswith((address, "data:", "blob:")) or trouble.append(request.url)
            ),
        )
        page.goto(address)
        return page

    yield open_page
    context.close()
    assert trouble == []
