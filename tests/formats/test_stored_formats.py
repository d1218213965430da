"""Files stored by earlier releases. Never edit them: add a folder for a new format."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from helpers.projects import HEADER, contents, run, wharfcast, write
from wharfcast.audit.history import History
from wharfcast.audit.manifest import Manifest, RecordError
from wharfcast.audit.verify import history_faults
from wharfcast.project.reading import read_project
from wharfcast.project.tables import read_table
from wharfcast.settings.loading import load_settings

FORMAT_1 = Path(__file__).with_name("1")


def test_a_history_of_format_1_opens_whole(tmp_path):
    history = History(FORMAT_1)
    assert history_faults(FORMAT_1) == []
    history.restore(history.find("1"), tmp_path)
    surveys = read_project(tmp_path, load_settings(tmp_path))["surveys"]
    assert surveys["grade_V"].tolist() == [0.1, 0, 0]
    assert read_table(history.find("1") / "ranking.csv")["facility"].tolist() == ["A", "B", "C"]


def test_a_later_format_is_refused_by_name(tmp_path):
    path = Path(shutil.copy(History(FORMAT_1).find("1") / "manifest.json", tmp_path))
    path.write_text(
        path.read_text("utf-8").replace('"format_version": 1', '"format_version": 2', 1), "utf-8"
    )
    with pytest.raises(RecordError, match="newer wharfcast"):
        Manifest.read(path)


def test_a_whole_project_of_format_1_opens_verifies_restores_and_goes_on(tmp_path):
    """Two assessments with every kind of input, as commit 4e6c544 stored them."""
    folder = shutil.copytree(FORMAT_1.with_name("1-project"), tmp_path / "project")
    stored = contents(folder / "history")
    assert wharfcast("check", folder).returncode == 0
    assert wharfcast("restore", "2", tmp_path / "restored", folder).returncode == 0
    assert contents(tmp_path / "restored/data") == contents(folder / "data")
    assert wharfcast("check", tmp_path / "restored").returncode == 0
    for path in folder.glob("history/0*/*.csv"):
        assert len(read_table(path)) == len(pd.read_csv(path))

    write(folder, {"data/surveys/2020.csv": HEADER + "C,2020,slab,0,0,10,20,30,40\n"})
    changes = {row["facility"]: row for row in run(folder)["changes"]}
    assert "new survey (2020)" in changes["C"]["cause"]
    assert stored.items() < contents(folder / "history").items()
    assert wharfcast("verify", folder).returncode == 0


def test_a_port_stored_by_the_second_release_keeps_its_meaning_and_goes_on(tmp_path):
    """With prices, blocks, a commitment and its own member types, as commit 322aa8f stored it."""
    folder = shutil.copytree(FORMAT_1.with_name("1-port"), tmp_path / "project")
    stored, (before,) = contents(folder / "history"), folder.glob("history/0*")
    for path in before.glob("*.csv"):
        assert len(read_table(path)) == len(pd.read_csv(path))
    assert wharfcast("restore", "1", tmp_path / "restored", folder).returncode == 0
    assert contents(tmp_path / "restored/data") == contents(folder / "data")

    changes = run(folder)["changes"]
    assert {row["cause"].split("; ")[0] for row in changes} == {"the software changed"}
    # The survey of February keeps its calendar year, and the bollards stay ignored.
    surveys = read_table(folder / "results/surveys.csv")
    pd.testing.assert_frame_equal(surveys, read_table(before / "surveys.csv"))
    # The project's own sheet piles do not govern, though one is in grade a.
    assert (
        read_table(folder / "results/ranking.csv").query("facility == 'B'")["urgency"].item() == 3
    )
    committed = read_table(folder / "results/works.csv").query("committed")
    assert committed[["year", "block", "cost"]].to_numpy().tolist() == [[2027, "2", 9000]]
    assert stored.items() < contents(folder / "history").items()
    assert wharfcast("verify", folder).returncode == 0
