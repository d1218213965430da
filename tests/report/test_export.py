"""`wharfcast export`, and the workbooks as their engineer opens them."""

import io
import shutil

import openpyxl
import pytest

from helpers.projects import contents, wharfcast
from wharfcast.audit.manifest import Manifest
from wharfcast.core.palette import GRADE_COLOURS
from wharfcast.export.file_names import file_names
from wharfcast.export.maintenance_plan import maintenance_plan
from wharfcast.export.results import Results
from wharfcast.project.tables import read_table
from wharfcast.settings.loading import load_settings

PIER = "P_1_=1+1 & _pier_.xlsx"


@pytest.fixture(scope="module")
def exported(harbour, tmp_path_factory):
    folder = tmp_path_factory.mktemp("export") / "計画"
    done = wharfcast("export", harbour, "--to", folder)
    assert done.returncode == 0, done.stderr
    return folder, done.stdout


def lines(sheet):
    return [[value for value in row if value is not None] for row in sheet.values]


def plan_of(results, facility):
    return openpyxl.load_workbook(io.BytesIO(maintenance_plan(results.of(facility))))


def test_each_facility_gets_a_workbook_with_its_facts_and_room_for_a_judgement(exported, harbour):
    folder, printed = exported
    assert sorted(path.name for path in folder.iterdir()) == [PIER, "Q_A quay.xlsx"]
    assert "[1/2]" in printed and "[2/2]" in printed
    book = openpyxl.load_workbook(folder / PIER)
    first = lines(book["Overview"])
    assert ["Identifier", "P/1", "Name", "=1+1 & <pier>"] in first
    assert first[first.index(["The engineer's overall judgement"]) + 1] == []
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert all(sheet.page_setup.paperSize == 9 and not sheet.protection.sheet for sheet in book)
    ratings = read_table(harbour / "results/ratings.csv").query("member == 'slab' and year == 2025")
    expected = ratings.set_index("block")["rating"][["1", "2", ""]].tolist()
    assert ["slabs", 2025, *expected] in [line[:5] for line in first]
    identity = Manifest.read(harbour / "results/manifest.json").identity
    assert ["Identity", identity, "Year", 2026] in lines(book["Repairs and basis"])


def test_the_maps_are_coloured_cells_and_the_forecasts_native_charts(exported):
    book = openpyxl.load_workbook(exported[0] / PIER)
    sheet = book["Maps of grades"]
    title = next(cell for row in sheet for cell in row if cell.value == "slabs S")
    grid = [sheet[title.row + 3 + row][:10] for row in range(3)]
    drawn = ["".join(str(cell.value) for cell in row) for row in grid]
    assert drawn == ["1dddc1ddcc", "2ccdd2badd", "3ddcb3ddca"]
    assert grid[1][7].fill.fgColor.rgb[2:].lower() == GRADE_COLOURS["a"][1:]
    assert ["In the worst grade: [slabs] S2-2, S3-4  [beams] B1-1"] in lines(sheet)
    forecasts = book["Forecasts and measurements"]
    # The two beams are too few for a chart, and the anodes were weighed.
    assert len(forecasts._charts) == 1
    assert ["2", 2025, "piles", 12, 11.9, 7.5, pytest.approx(0.1 / 45), "after 2076"] in [
        line[:8] for line in lines(forecasts)
    ]


def test_the_planned_work_adds_up_and_has_its_reasons_in_the_projects_language(port):
    book = plan_of(Results(port, load_settings(port)), "P02")
    works = read_table(port / "results/works.csv").query("facility == 'P02' and in_programme")
    rows = lines(book["補修計画と前提"])
    assert ["合計", "2030年度末まで", pytest.approx(works["cost"].sum())] in rows
    assert set(works["reason_ja"]) <= {row[-1] for row in rows if row}
    compared = read_table(port / "results/strategies.csv").query("facility == 'P02'")
    shown = rows[rows.index(["維持管理方針の比較"]) + 2 :][: len(compared)]
    assert [row[1] for row in shown] == pytest.approx(compared["total_cost"].tolist()) != []
    assert ["総合評価"] in lines(book.worksheets[0])


def test_a_facility_with_nothing_known_still_gets_a_plan(hostile):
    book = plan_of(Results(hostile, load_settings(hostile)), "bare")
    assert ["予測はありません。"] in lines(book["劣化予測と測定"])


def test_nothing_is_overwritten_and_one_facility_can_be_chosen(exported, harbour, tmp_path):
    (tmp_path / "Q_A quay.xlsx").write_text("signed")
    done = wharfcast("export", harbour, "--to", tmp_path)
    assert (done.returncode, contents(tmp_path)) == (2, {"Q_A quay.xlsx": b"signed"})
    assert "is already there" in done.stderr
    assert wharfcast("export", harbour, "--to", tmp_path, "--facility", "P/1").returncode == 0
    assert (tmp_path / PIER).read_bytes() == (exported[0] / PIER).read_bytes()
    assert wharfcast("export", harbour, "--to", tmp_path, "--facility", "R").returncode == 2


def test_stale_results_and_the_projects_own_folders_are_refused(harbour, tmp_path):
    project = shutil.copytree(harbour, tmp_path / "project")
    assert "choose another" in wharfcast("export", project, "--to", project / "data/surveys").stderr
    (project / "config.yaml").write_text("as_of: 2027")
    done = wharfcast("export", project, "--to", tmp_path / "plans")
    assert done.returncode == 1 and "out of date" in done.stderr
    assert not (tmp_path / "plans").exists()


def test_any_name_makes_a_safe_file_name_of_its_own():
    names = {"../a": "", "con": "", "Nul.x": "", "-7.5m": "", "a:b": "", "A*B": "", "..": ""}
    files = file_names(names | {"x\ny": "岸" * 200})
    assert files.pop("x\ny") == "x y_" + "岸" * 38 + ".xlsx"
    assert {name: file.removesuffix(".xlsx") for name, file in files.items()} == {
        "../a": "_a",
        "con": "_con",
        "Nul.x": "_Nul.x",
        "-7.5m": "_-7.5m",
        "A*B": "A_B",
        "a:b": "a_b (2)",
        "..": "_",
    }


def test_a_plan_states_only_the_scale_in_use_and_the_interval_that_the_law_allows(exported):
    book = openpyxl.load_workbook(exported[0] / PIER)
    basis = [line[0] for line in lines(book["Repairs and basis"]) if line]
    assert any(text.startswith("On grades d-a") for text in basis)
    assert not [text for text in basis if text.startswith(("On grades 0-V", "Grades 0-V"))]
    first = lines(book["Overview"])
    assert ["Block"] in first
    header = next(at for at, line in enumerate(first) if "Longest interval allowed (years)" in line)
    assert first[header + 1][4] == 5
