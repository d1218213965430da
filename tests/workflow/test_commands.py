from datetime import date

import openpyxl
import pytest

from helpers.projects import REGISTER, contents, small_project, wharfcast, write
from wharfcast.audit.explain import find_facility
from wharfcast.audit.manifest import NotFoundError
from wharfcast.core.problems import BadInputError, Problems
from wharfcast.core.tables.common import message_table
from wharfcast.decks.surveys.cache import CachingReader
from wharfcast.project.reading import read_inputs
from wharfcast.project.tables import read_table
from wharfcast.report.workbook import write_workbook
from wharfcast.settings.loading import load_settings
from wharfcast.settings.schema import Settings
from wharfcast.sheets.discovery import find_inputs
from wharfcast.sheets.settings import Inputs


def read(folder):
    return read_inputs(folder, load_settings(folder))


def test_init_overwrites_nothing_and_check_writes_nothing(tmp_path):
    before = contents(
        write(small_project(tmp_path), {"config.yaml": "seed: 1", "data/surveys/photo.jpg": ""})
    )
    assert wharfcast("init", tmp_path).returncode == 0
    checked = wharfcast("check", tmp_path)
    assert (checked.returncode, "photo.jpg: was not read" in checked.stdout) == (0, True)
    assert "data/surveys/2010.csv: counts; rows: " in checked.stdout
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("language", "member"), [("en", "slab"), ("ja", "床版")])
def test_the_empty_templates_can_be_filled_in(tmp_path, language, member):
    wharfcast("init", tmp_path, "--empty", "--language", language)
    assert "lists no facilities" in wharfcast("check", tmp_path, "--language", "en").stderr
    for name, row in (
        ("facilities.csv", "第1桟橋"),
        ("surveys/counts_four_grades.csv", f"第1桟橋,R1,{member},1,4,3,2,1"),
        ("surveys/grid.csv", f"第1桟橋,R5,{member},S1,a,,d"),
    ):
        with (tmp_path / "data" / name).open("a", encoding="utf-8") as file:
            file.write(f"{row}\n")
    valid = read(tmp_path)
    assert valid.tables["surveys"][["surveyed", "members", "grade_a"]].to_numpy().tolist() == [
        [2019, 10, 0.1],
        [2023, 1, 1],
        [2023, 1, 0],
    ]
    assert (valid.tables["assessment"]["as_of"].item(), valid.warnings) == (date.today().year, [])


def test_a_folder_that_is_no_project_is_refused(tmp_path):
    assert wharfcast("run", tmp_path).returncode == 2
    assert not contents(tmp_path)


def test_system_files_are_passed_over(tmp_path):
    files = dict.fromkeys(
        [
            "data/surveys/~$2010.xlsx",
            "data/.DS_Store",
            "data/surveys/Thumbs.db",
            "data/surveys/a b/X.XLSX",
        ],
        "",
    )
    found = find_inputs(write(tmp_path, files))
    assert (found.read, found.unread) == (("data/surveys/a b/X.XLSX",), ())


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (
            {"data/repairs.csv": "facility,year,method\nA,2011,paint\n"},
            ["repairs.csv, row 2, column 'method'", "'paint'", "crack_repair"],
        ),
        (
            {"data/repairs.csv": "facility,year,method\nC,1980,renewal\n"},
            ["row 2", "before C was built"],
        ),
        ({"data/repairs.csv": "施設名,補修年,工法\nAA,H23,断面修復\n"}, ["row 2", "'AA'", "'A'"]),
        (
            {
                "config.yaml": "plan: {budget: 5}",
                "data/facilities.csv": "facility,replacement_cost\nA,100\nB,\nC,100\n",
            },
            ["row 3, column 'replacement_cost'", "every facility"],
        ),
        ({"config.yaml": "plan: {target_year: 2005}"}, ["2005", "from 2011"]),
        ({"config.yaml": "capacity: {source: load_tests}"}, ["no data/load_tests.csv"]),
        ({"config.yaml": "inputs: {column_aliases: {Pier: facilty}}"}, ["'facilty'", "facility"]),
        ({"data/facilities.tsv": REGISTER}, ["second table"]),
        (
            {"data/surveys/typo.csv": "facility,surveyed,member,d,c,b,a\nA,2191,slab,1,2,3,4\n"},
            ["typo.csv, row 2", "future"],
        ),
    ],
)
def test_faults_across_files_are_named(tmp_path, files, words):
    with pytest.raises(BadInputError) as raised:
        read(write(small_project(tmp_path), files))
    assert all(word in str(raised.value) for word in words), str(raised.value)


def test_a_remembered_survey_file_is_not_opened_again(tmp_path):
    folder = small_project(tmp_path)
    settings, files = load_settings(folder), find_inputs(folder)

    def surveys():
        reader = CachingReader(
            settings.inputs, folder / "cache.json", {"data/surveys/2010.csv": "stamp"}
        )
        valid = read_inputs(folder, settings, files, reader)
        reader.save()
        return valid.tables

    first = surveys()
    (folder / "data/surveys/2010.csv").unlink()
    again = surveys()
    assert again["surveys"].equals(first["surveys"])
    assert again["reading"].equals(first["reading"])


def test_remembered_surveys_keep_their_ports_dates_and_members(tmp_path):
    rows = "港湾名: 青凪港\n施設名,点検日,部材,部材番号,前回(H30),今回\nA,R5.10.3,床版,S1,c,a\n"
    write(tmp_path, {"a.csv": rows})
    found = []
    for _ in range(2):
        reader = CachingReader(Inputs(), tmp_path / "cache.json", {"a.csv": "stamp"})
        found.append(reader.read(tmp_path, "a.csv", Problems()))
        reader.save()
    assert found[0] == found[1]
    assert [(s.port, s.member_ids, len(s.days), s.is_recalled) for s in found[1]] == [
        ("青凪港", {"s1": "c"}, 0, True),
        ("青凪港", {"s1": "a"}, 1, False),
    ]


def test_a_run_says_how_its_inputs_were_read(small):
    reading = read_table(small / "results/reading.csv")
    assert reading[["file", "shape"]].to_numpy().tolist() == [
        ["data/facilities.csv", "register"],
        ["data/surveys/2010.csv", "counts"],
    ]


def test_explain_tells_namesakes_apart_by_port(tmp_path):
    rows = [f"{port}/-7.5m岸壁,-7.5m岸壁,{port}" for port in ("青凪港", "白砂港")]
    write(tmp_path, {"results/facilities.csv": "\n".join(["facility,name,port", *rows])})
    assert find_facility(tmp_path, "-7.5m岸壁", "白砂") == "白砂港/-7.5m岸壁"
    assert find_facility(tmp_path, "青凪港 -7.5m岸壁") == "青凪港/-7.5m岸壁"
    with pytest.raises(NotFoundError, match=r"白砂港/-7\.5m岸壁 and 青凪港/-7\.5m岸壁"):
        find_facility(tmp_path, "-7.5m岸壁")


def test_text_too_long_for_a_workbook_is_cut_with_a_warning(tmp_path):
    name = "桟" * 40_000
    valid = read(
        write(small_project(tmp_path), {"data/facilities.csv": f"facility,name\nA,{name}\nB,\nC,"})
    )
    assert [(w.kind, w.place.row, w.place.column) for w in valid.warnings][:1] == [
        ("long text", 2, "name")
    ]
    tables = valid.tables | {"ranking": valid.tables["facilities"], "messages": message_table([])}
    write_workbook(tables, Settings(), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book["ranking"]["B2"].value == name[:32_766] + "…"
    assert sum("are cut" in note for (note,) in book["about"].values) == 1


@pytest.mark.parametrize(("total", "kinds"), [(3, []), (4, ["total disagrees"])])
def test_the_total_of_member_rows_is_compared(tmp_path, total, kinds):
    rows = "facility,surveyed,member,grade\nA,2015,beam,a\nA,2015,beam,c\nB,2015,beam,c\n"
    rows += f"合計,,,{total}\n"
    valid = read(write(small_project(tmp_path), {"data/surveys/m.csv": rows}))
    assert [w.kind for w in valid.warnings if w.place.file.endswith("m.csv")] == kinds
