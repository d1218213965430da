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
