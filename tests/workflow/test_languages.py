"""The commands in Japanese."""

import os
import re
import shutil

import pytest

from helpers.projects import contents, small_project, wharfcast, write
from wharfcast import api
from wharfcast.cli.new_project import write_project
from wharfcast.settings.language import language_for

JAPANESE = os.environ | {"LC_MESSAGES": "ja_JP.UTF-8"}
# Paths, options, placeholders and quoted commands are the same in every language.
_NAMES = re.compile(
    r"[\w.-]*/[\w./-]*|\w+\.(csv|yaml)|--\w+|<.*?>|`.*?`|\b[A-Z]+\b|wharfcast \w*|Snakemake"
    r"|^  (init|check|run|explain|export|verify|restore) ",
    re.A | re.M,
)


def english_in(done):
    return re.findall("[A-Za-z]{4,}", _NAMES.sub("", done.stdout + done.stderr))


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["run"], 0),
        (["check"], 0),
        (["explain", "架空第3桟橋"], 0),
        (["verify"], 0),
        (["explain", "P99"], 2),
    ],
)
def test_a_japanese_project_is_answered_in_japanese(port, tmp_path, arguments, status):
    done = wharfcast(*arguments, shutil.copytree(port, tmp_path / "copy"))
    assert (done.returncode, english_in(done)) == (status, [])
    assert not (done.stdout + done.stderr).isascii()


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--help"], 0),
        (["init", "--help"], 0),
        (["check"], 2),
        (["run", "--cores", "x"], 2),
        (["explain", "--help"], 0),
    ],
)
def test_outside_a_project_the_system_decides(tmp_path, arguments, status):
    done = wharfcast(*arguments, cwd=tmp_path, env=JAPANESE)
    assert (done.returncode, set(english_in(done)) - {"facility", "FACILITY"}) == (status, set())


def test_the_flag_comes_first_and_then_the_project_if_it_can_be_read(tmp_path, monkeypatch):
    monkeypatch.setenv("LC_MESSAGES", "ja_JP.UTF-8")
    assert (language_for(tmp_path, None), language_for(tmp_path, "en")) == ("ja", "en")
    assert language_for(small_project(tmp_path), None) == "en"
    assert language_for(write(tmp_path, {"config.yaml": "a: [\n"}), None) == "ja"
    monkeypatch.setenv("LC_MESSAGES", "C")
    write(tmp_path, {"config.yaml": "language: ja\nseed: x"})
    assert "エラー" in wharfcast("check", tmp_path).stderr
    assert "error" in wharfcast("--language", "en", "check", tmp_path).stderr


def test_the_port_is_the_same_in_both_languages_and_says_that_it_is_invented(tmp_path):
    found = {}
    for language, label in (("en", "Synthetic"), ("ja", "架空")):
        list(write_project(folder := tmp_path / language, "port", language))
        inputs = api.read_project(folder, api.load_settings(folder))
        assert inputs["problems"].empty
        assert inputs["facilities"]["name"].str.startswith(label).all()
        assert all(label in text.decode() for text in contents(folder, "data/*.csv").values())
        # The port's own methods are named in its language.
        prices, usual = inputs["prices"], [*api.Settings().repair.names, "access"]
        prices = prices.assign(method=prices["method"].where(prices["method"].isin(usual), "own"))
        found[language] = [
            inputs["surveys"][["facility", "member", "block", "surveyed", "grade_a"]]
            .to_numpy()
            .tolist(),
            sorted(prices[["method", "member", "grade", "per", "price"]].to_numpy().tolist()),
        ]
    assert found["en"] == found["ja"]
    comments = re.findall("# (.*)", (tmp_path / "ja/config.yaml").read_text("utf-8"))
    assert [comment for comment in comments if comment.isascii()] == []


def test_check_gives_the_name_of_the_facility_that_a_warning_is_about(tmp_path):
    files = {
        "data/facilities.csv": "facility,name,built,area_m2\nA,North pier,1970,100\n"
        "B,,1980,100\nC,,1990,100\n",
        "data/blocks.csv": "facility,block,area_m2\nA,1,200\n",
    }
    done = wharfcast("check", write(small_project(tmp_path), files))
    assert "North pier (A): the blocks of A add up" in " ".join(done.stdout.split())
